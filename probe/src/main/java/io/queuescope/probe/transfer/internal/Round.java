package io.queuescope.probe.transfer.internal;

/**
 * A few round trips of a transfer: long enough to average its bursts, short enough to be of one
 * kind.
 */
final class Round {
  /** Rounds between two pauses of the sender. */
  static final class Spell {
    long durationNs;

    /** From its last segment passing the capture to the last acknowledgement. */
    long tailNs;
  }

  final Spell spell;

  /** The time for which the sender had nothing to send before it. */
  final long pauseNs;

  /** The time from the previous round's last segment, or the pause's end, to its own last. */
  long durationNs;

  long bytes;

  /** The rate at which it was delivered; 0 if a pause or the capture's end cut it short. */
  double rateBps;

  /** The longest time between two deliveries. */
  long longestGapNs;

  boolean lossy;
  boolean windowed;
  boolean partial;

  private int roundTrips;
  private long leastRoundTripNs = Long.MAX_VALUE;
  private long mostRoundTripNs;
  private double sumRoundTripNs;

  Round(Spell spell, long pauseNs) {
    this.spell = spell;
    this.pauseNs = pauseNs;
  }

  void onRoundTrip(long roundTripNs) {
    roundTrips++;
    leastRoundTripNs = Math.min(leastRoundTripNs, roundTripNs);
    mostRoundTripNs = Math.max(mostRoundTripNs, roundTripNs);
    sumRoundTripNs += (double) roundTripNs;
  }

  /** Whether no round trip was shorter than {@code levelNs}. */
  boolean stayedAbove(long levelNs) {
    return roundTrips > 0 && leastRoundTripNs >= levelNs;
  }

  boolean averagedAbove(long levelNs) {
    return roundTrips > 0 && sumRoundTripNs / roundTrips >= levelNs;
  }

  boolean reached(long levelNs) {
    return mostRoundTripNs >= levelNs;
  }
}
