package io.queuescope.models.lossnetwork;

import io.queuescope.models.Precision;
import io.queuescope.models.internal.occupancy.Occupancy;

/** Counts what a simulation will need before its first result, and refuses too much. */
final class Budget {
  private static final long MOST_CELLS = 8_000_000;

  /** A low effort shortens the sampling, but does not make a method inapplicable. */
  private final long mostSteps;

  private double steps;
  private long cells;

  Budget(Precision precision) {
    mostSteps = Math.max(precision.mostSteps(), Precision.DEFAULT.mostSteps());
  }

  void spendSteps(double more, String advice) {
    steps += more;
    if (steps > mostSteps) {
      throw new TooLargeException("the network is too large for this method; " + advice);
    }
  }

  /** Refuses one table of this size, without counting it as kept. */
  void allowTable(long size) {
    if (size >= Occupancy.MOST_UNITS || cells + size > MOST_CELLS) {
      throw new TooLargeException(
          "the links hold too many calls or units for this method's tables; use twisted");
    }
  }

  void keepTable(long size) {
    allowTable(size);
    cells += size;
  }
}
