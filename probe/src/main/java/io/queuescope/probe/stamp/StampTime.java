package io.queuescope.probe.stamp;

import io.queuescope.collector.ProbeOutcome;

/** Converts between nanoseconds since 1970 and the 64-bit NTP and PTP formats (RFC 8877). */
public final class StampTime {
  /** The error estimate of a clock that nothing is known to steer: 16 s, as in RFC 5905. */
  public static final int UNSYNCHRONISED = errorEstimate(false, 16_000_000_000L);

  private static final long SECOND_NS = 1_000_000_000L;
  private static final long NTP_SECONDS_AT_1970 = 2_208_988_800L;
  private static final long LOW_WORD = 0xFFFF_FFFFL;
  private static final int PTP_FLAG = 0x4000;

  /** The formats' epochs are 70 years apart, so a reading this near is no coincidence. */
  private static final long PLAUSIBLE_OFFSET_NS = 366 * 86_400 * SECOND_NS;

  private StampTime() {}

  public static long toNtp(long epochNs) {
    long seconds = Math.floorDiv(epochNs, SECOND_NS) + NTP_SECONDS_AT_1970;
    // Rounded up, so that a peer that truncates reads the same nanosecond.
    long fraction = ((Math.floorMod(epochNs, SECOND_NS) << 32) + SECOND_NS - 1) / SECOND_NS;
    return (seconds << 32) | fraction;
  }

  /**
   * Reads a timestamp in the era nearest {@code nearNs}. The format is the one that the Z bit of
   * {@code errorEstimate} names, unless only the other gives a time near {@code nearNs}: some
   * reflectors copy the sender's bit. PTP times are not corrected from TAI, since peers disagree.
   *
   * @return nanoseconds since 1970, or {@link ProbeOutcome#NO_TIME} for a zero or malformed stamp
   */
  public static long decode(long stamp, int errorEstimate, long nearNs) {
    if (stamp == 0) {
      return ProbeOutcome.NO_TIME;
    }
    boolean ptp = (errorEstimate & PTP_FLAG) != 0;
    long claimedNs = ptp ? fromPtp(stamp, nearNs) : fromNtp(stamp, nearNs);
    if (plausible(claimedNs, nearNs)) {
      return claimedNs;
    }
    long otherNs = ptp ? fromNtp(stamp, nearNs) : fromPtp(stamp, nearNs);
    return plausible(otherNs, nearNs) ? otherNs : claimedNs;
  }

  /**
   * The error estimate field (RFC 4656 4.1.2) for NTP timestamps that are off by at most {@code
   * errorNs}.
   */
  public static int errorEstimate(boolean synchronised, long errorNs) {
    double multiplier = Math.max(1, errorNs * 0x1p32 / SECOND_NS);
    int scale = 0;
    while (multiplier > 255) {
      multiplier /= 2;
      scale++;
    }
    return (synchronised ? 0x8000 : 0) | (scale << 8) | (int) Math.ceil(multiplier);
  }

  private static boolean plausible(long timeNs, long nearNs) {
    return timeNs != ProbeOutcome.NO_TIME && Math.abs(timeNs - nearNs) < PLAUSIBLE_OFFSET_NS;
  }

  private static long fromNtp(long stamp, long nearNs) {
    long nanos = ((stamp & LOW_WORD) * SECOND_NS + (1L << 31)) >>> 32;
    return nearestEraNs((stamp >>> 32) - NTP_SECONDS_AT_1970, nearNs) + nanos;
  }

  private static long fromPtp(long stamp, long nearNs) {
    long nanos = stamp & LOW_WORD;
    return nanos < SECOND_NS ? nearestEraNs(stamp >>> 32, nearNs) + nanos : ProbeOutcome.NO_TIME;
  }

  private static long nearestEraNs(long wrappedSeconds, long nearNs) {
    long nearSeconds = nearNs / SECOND_NS;
    return (nearSeconds + (int) (wrappedSeconds - nearSeconds)) * SECOND_NS;
  }
}
