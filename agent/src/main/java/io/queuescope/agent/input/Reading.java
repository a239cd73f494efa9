package io.queuescope.agent.input;

/**
 * How a number in a file is read.
 *
 * @param whole whether it counts things
 */
public record Reading(Unit unit, boolean whole) {
  /** Ends the reading of a file at a node that is {@link Node#askingHowItIsRead}. */
  public static final class Told extends RuntimeException {
    private final Unit unit;
    private final boolean whole;

    Told(Unit unit, boolean whole) {
      super(null, null, false, false);
      this.unit = unit;
      this.whole = whole;
    }

    public Reading reading() {
      return new Reading(unit, whole);
    }
  }
}
