package io.queuescope.models.scheduling;

import io.queuescope.models.RefusedException;

/**
 * RuN2C's division of the 32-bit TCP sequence number, which lets a router tell young flows from old
 * ones without keeping state. From the top: the random bits of the initial number, the level bits,
 * and the threshold bits. A packet has high priority while its level bits are all zero.
 */
public record Run2cLayout(int randomBits, int thresholdBits) {
  private static final int SEQUENCE_BITS = 32;

  public Run2cLayout {
    if (randomBits < 0 || thresholdBits < 0) {
      throw new RefusedException("random_bits and the threshold's bits must not be negative");
    }
    if ((long) randomBits + thresholdBits >= SEQUENCE_BITS) {
      throw new RefusedException(
          "random_bits ("
              + randomBits
              + ") and the threshold's "
              + thresholdBits
              + " bits leave no level bit among the 32 of a sequence number");
    }
  }

  /** The layout for a threshold, which is rounded up to a power of two. */
  public static Run2cLayout of(double thresholdBytes, int randomBits) {
    if (!(thresholdBytes >= 1)) {
      throw new RefusedException("threshold must be at least 1 byte");
    }
    long lastYoungByte = (long) Math.ceil(thresholdBytes) - 1;
    return new Run2cLayout(randomBits, Long.SIZE - Long.numberOfLeadingZeros(lastYoungByte));
  }

  public long thresholdBytes() {
    return 1L << thresholdBits;
  }

  public int levelBits() {
    return SEQUENCE_BITS - randomBits - thresholdBits;
  }

  /** The level bits, in place. */
  public long mask() {
    return wrapBytes() - thresholdBytes();
  }

  /** After this many bytes a flow looks young again. */
  public long wrapBytes() {
    return 1L << (SEQUENCE_BITS - randomBits);
  }

  public boolean isHighPriority(long sequenceNumber) {
    if (sequenceNumber >>> SEQUENCE_BITS != 0) {
      throw new RefusedException("a sequence number must be from 0 to 4294967295");
    }
    return (sequenceNumber & mask()) == 0;
  }
}
