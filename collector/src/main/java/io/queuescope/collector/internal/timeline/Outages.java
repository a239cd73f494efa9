package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.Fate;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.window.Probes;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the runs of unanswered probes that are too long to be overflow: a full queue still lets
 * some through.
 */
public final class Outages {
  /** A burst can keep a buffer full for a few round trips, but not for this long. */
  private static final double LEAST_SECONDS = 0.4;

  /** A run is an outage if chance would give it less than once in e to the power of this. */
  private static final double LEAST_SURPRISE = 14;

  /** Losses come in runs, so even a clean path is assumed to lose between these shares. */
  private static final double LEAST_ASSUMED_LOSS = 0.05;

  private static final double MOST_ASSUMED_LOSS = 0.9;

  /** The probes [from, to). */
  public record Outage(int from, int to) {}

  private Outages() {}

  static List<Outage> find(Probes probes) {
    List<Outage> longRuns = new ArrayList<>();
    int inLongRuns = 0;
    int inShortRuns = 0;
    int from = 0;
    for (int i = 0; i <= probes.count; i++) {
      if (i < probes.count && probes.fate[i] != Fate.RECEIVED) {
        continue;
      }
      if (i > from && probes.time[i - 1] - probes.time[from] >= LEAST_SECONDS) {
        longRuns.add(new Outage(from, i));
        inLongRuns += i - from;
      } else {
        inShortRuns += i - from;
      }
      from = i + 1;
    }
    double usualLoss =
        (double) (inShortRuns + longRuns.size())
            / Math.max(1, probes.count - inLongRuns + longRuns.size());
    double surprise =
        inLongRuns == probes.count
            ? LEAST_SURPRISE
            : -Math.log(Stats.clamp(usualLoss, LEAST_ASSUMED_LOSS, MOST_ASSUMED_LOSS));
    longRuns.removeIf(run -> (run.to - run.from) * surprise < LEAST_SURPRISE);
    return longRuns;
  }
}
