package io.queuescope.models.scheduling;

import io.queuescope.models.RefusedException;
import java.util.List;

/**
 * Levels served in strict priority. A flow starts in the first, and moves on when it has sent a
 * threshold's bytes and is not finished.
 *
 * @param thresholdsBytes rising, and one fewer than the levels
 */
public record Policy(List<Discipline> levels, List<Double> thresholdsBytes) {
  private static final int MOST_LEVELS = 64;

  /** How the flows of one level share what is left to it. */
  public enum Discipline {
    /** Processor sharing: all alike. */
    PS,
    /** Foreground-background, or least attained service: those that have sent least go first. */
    FB
  }

  public Policy {
    levels = List.copyOf(levels);
    thresholdsBytes = List.copyOf(thresholdsBytes);
    if (levels.isEmpty() || levels.size() > MOST_LEVELS) {
      throw new RefusedException("levels must list from 1 to " + MOST_LEVELS + " levels");
    }
    if (thresholdsBytes.size() != levels.size() - 1) {
      throw new RefusedException(
          "thresholds must be one fewer than levels: expected "
              + (levels.size() - 1)
              + ", found "
              + thresholdsBytes.size());
    }
    double previous = 0;
    for (double threshold : thresholdsBytes) {
      if (!(threshold > previous)) {
        throw new RefusedException("thresholds must be above 0 and rising");
      }
      ScheduledLink.checkSize(threshold, "thresholds");
      previous = threshold;
    }
  }

  /** One level. */
  public static Policy of(Discipline discipline) {
    return new Policy(List.of(discipline), List.of());
  }

  /** Two levels of processor sharing. */
  public static Policy twoLevels(double thresholdBytes) {
    return new Policy(List.of(Discipline.PS, Discipline.PS), List.of(thresholdBytes));
  }
}
