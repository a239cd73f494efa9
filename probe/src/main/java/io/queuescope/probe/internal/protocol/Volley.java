package io.queuescope.probe.internal.protocol;

/**
 * What leaves at one Poisson instant: a single probe, a train, or a probe that asks for a train.
 * Sizes are payloads.
 *
 * @param replies how many replies each packet asks for; 0 if it leaves the reflector to mirror it
 * @param replyBytes the size of each reply
 * @param chased whether a small probe from a second port follows
 * @param grouped whether the packets are handed to the kernel in groups, for speed
 */
public record Volley(
    int packets, int bytes, int replies, int replyBytes, boolean chased, boolean grouped) {
  public static Volley mirrored(int packets, int bytes, boolean chased) {
    return new Volley(packets, bytes, 0, bytes, chased, false);
  }

  /** The packets that cross the path back to back, in whichever direction has more. */
  public int length() {
    return Math.max(packets, replies);
  }
}
