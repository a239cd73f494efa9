package io.queuescope.agent.history;

import java.time.Duration;
import java.util.List;

/**
 * One resolution of the history. A tier drops a period only to make room for a new one, never for
 * its age, so a clock that is wrong for a while can neither erase the history nor make it grow.
 *
 * @param stepSeconds the length of a period; a multiple of the next finer tier's
 * @param periods how many are kept
 */
public record Tier(int stepSeconds, int periods) {
  /** An hour, a day and a week, each with a little to spare for a range that starts mid-period. */
  public static final List<Tier> AGENT =
      List.of(new Tier(10, 366), new Tier(300, 290), new Tier(3600, 170));

  private static final int LONGEST_FINEST_SECONDS = 86_400;

  /** For a file or a demo, which may last only seconds. At 1 s: an hour, a day and a year. */
  public static List<Tier> singleRun(Duration step) {
    int seconds = (int) Math.min(LONGEST_FINEST_SECONDS, Math.ceil(step.toMillis() / 1e3));
    return List.of(
        new Tier(seconds, 3600), new Tier(60 * seconds, 1440), new Tier(3600 * seconds, 8800));
  }

  /** The start of the period that holds this time. */
  long startOf(double timeSeconds) {
    return stepSeconds * (long) Math.floor(timeSeconds / stepSeconds);
  }
}
