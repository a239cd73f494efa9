package io.queuescope.collector;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The trains that would tell most about a path, for its sender to follow as far as its settings
 * allow. The Poisson instants go on beneath them unchanged.
 *
 * @param forward the trains to send
 * @param reverse the trains to ask of the reflector; empty if replies should mirror their probes
 * @param capacityBps the capacity that the probes must stay a small part of; null for no limit
 */
public record ProbePlan(List<Train> forward, List<Train> reverse, @Nullable Double capacityBps) {
  /** Whatever the settings say. */
  public static final ProbePlan USUAL = new ProbePlan(List.of(Train.USUAL), List.of(), null);

  public ProbePlan {
    forward = List.copyOf(forward);
    reverse = List.copyOf(reverse);
  }

  /**
   * One pattern of packets sent back to back.
   *
   * @param share its part of the bits that the settings spend on trains in this direction; the
   *     shares of a direction add up to at most 1
   * @param length how many packets; null for the settings' length
   * @param sizeBytes each packet's size as the link carries it, though never more than the
   *     settings' size; null for that size
   * @param chased whether a small probe from a second port follows at once, to see if it overtakes
   * @param grouped whether the link is so fast that the sender should hand the packets to its
   *     kernel several at a time, although they then share a send time
   */
  public record Train(
      double share,
      @Nullable Integer length,
      @Nullable Integer sizeBytes,
      boolean chased,
      boolean grouped) {
    public static final Train USUAL = new Train(1, null, null, false);

    /** At 1,442 bytes a packet this is 256 kB, which still fits 300 kbit/s over any minute. */
    public static final int LONGEST = 176;

    /** This many packets at its front compare with any other train's, so they are never grouped. */
    public static final int FRONT_PACKETS = 4;

    /** A train whose packets leave one by one. */
    public Train(
        double share, @Nullable Integer length, @Nullable Integer sizeBytes, boolean chased) {
      this(share, length, sizeBytes, chased, false);
    }

    public Train withShare(double newShare) {
      return new Train(newShare, length, sizeBytes, chased, grouped);
    }
  }
}
