package io.queuescope.models.internal.capacity;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The vectors of class rates, in bit/s, that a network can carry at once. Whatever fits still fits
 * with any rate lowered. Implementations are immutable.
 */
public interface CapacitySet {
  /** Measures rate vectors against the set. It may own scratch space, so each thread needs one. */
  @FunctionalInterface
  interface Gauge {
    /**
     * The least factor by which the rates must be divided to fit. The first {@code count} entries
     * of the arrays name distinct classes and their rates; all other classes are silent.
     */
    double of(int[] classes, double[] rates, int count);
  }

  int classes();

  Gauge newGauge();

  /** About how long a gauge takes on one core. Work limits use this in place of a clock. */
  double nanosPerGauge(int activeClasses);

  /** The links that keep these rates from growing in proportion without end. */
  List<Integer> limitingLinks(double[] rates);

  /**
   * For rates on the boundary, which classes cannot grow alone.
   *
   * @param aloneRates the most that each class gets by itself
   */
  boolean[] saturated(double[] boundaryRates, double[] aloneRates);

  /** The gauge of one rate for each class. */
  default double load(double[] rates) {
    return newGauge().of(IntStream.range(0, rates.length).toArray(), rates, rates.length);
  }
}
