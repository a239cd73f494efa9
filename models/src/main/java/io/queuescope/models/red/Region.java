package io.queuescope.models.red;

import java.util.Locale;

/** A part of RED's drop curve. Prints as in results. */
public enum Region {
  BELOW,
  LINEAR,
  GENTLE,
  /** Only the jump to dropping everything holds the traffic back, so there is no equilibrium. */
  SATURATED;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
