package io.queuescope.models.internal.occupancy;

import io.queuescope.models.RefusedException;
import java.util.stream.LongStream;
import org.apache.commons.math3.util.ArithmeticUtils;

/** Checks bit rates and loads, and turns bit rates into whole numbers. */
public final class Units {
  private static final double MOST_BITS_PER_SECOND = 1e15;
  private static final double MOST_ERLANGS = 1e9;

  private Units() {}

  /** The nearest whole bit/s, which must be at least 1. */
  public static long bandwidth(String owner, double bitsPerSecond) {
    if (!(bitsPerSecond >= 0.5 && bitsPerSecond <= MOST_BITS_PER_SECOND)) {
      throw new RefusedException(owner + ": bandwidth must be from 1 to 1e15 bit/s");
    }
    return Math.round(bitsPerSecond);
  }

  /** Whole bit/s, rounded down. */
  public static long capacity(String owner, double bitsPerSecond) {
    if (!(bitsPerSecond >= 0 && bitsPerSecond <= MOST_BITS_PER_SECOND)) {
      throw new RefusedException(owner + ": capacity must be from 0 to 1e15 bit/s");
    }
    return (long) bitsPerSecond;
  }

  public static double load(String owner, double erlangs) {
    if (!(erlangs >= 0 && erlangs <= MOST_ERLANGS)) {
      throw new RefusedException(owner + ": load must be from 0 to 1e9 erlangs");
    }
    return erlangs;
  }

  /** The greatest common divisor; 1 if there are no values. */
  public static long divisor(LongStream values) {
    return Math.max(1, values.reduce(0, ArithmeticUtils::gcd));
  }
}
