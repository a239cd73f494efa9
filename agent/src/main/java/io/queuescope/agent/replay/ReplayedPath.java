package io.queuescope.agent.replay;

import io.queuescope.collector.Hints;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeCounts;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import io.queuescope.collector.metrics.PathSnapshot;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One path's collectors: that of the final report and, where reports are wanted along the way, the
 * sliding one that a live agent would have.
 */
final class ReplayedPath implements OutcomeSink {
  /** A collector summarises older probes once it has about this many. */
  private static final int MOST_PROBES_KEPT = 100_000;

  private static final int PROBES_BETWEEN_CHECKS = 512;

  private final Background background;
  private final Runnable onGrowth;

  /** One thread feeds a sink, so it counts without the cost of a fence. */
  private final AtomicLong outcomes = new AtomicLong();

  private PathCollector whole;
  private @Nullable PathCollector sliding;
  private long outcomesAtReport = -1;
  private long outcomesAtStep;
  private long lastFedNs = Long.MIN_VALUE;
  private @Nullable PathReport latest;
  private @Nullable PathSnapshot ended;
  private ProbeCounts countsAtWindowStart;

  /** Calls {@code onGrowth} now and then for as long as the path takes more memory. */
  ReplayedPath(
      PathCollector whole,
      @Nullable PathCollector sliding,
      Background background,
      Runnable onGrowth) {
    this.background = background;
    this.whole = whole;
    this.sliding = sliding;
    this.onGrowth = onGrowth;
    countsAtWindowStart = whole.counts();
  }

  @Override
  public void onOutcome(ProbeOutcome outcome) {
    if (ended != null) {
      return;
    }
    whole.onOutcome(outcome);
    background.onOutcome();
    if (sliding != null) {
      sliding.onOutcome(outcome);
    }
    long fed = outcomes.getPlain() + 1;
    outcomes.setRelease(fed);
    if (fed % PROBES_BETWEEN_CHECKS == 0 && fed <= MOST_PROBES_KEPT) {
      onGrowth.run();
    }
  }

  @Override
  public void onEvent(PathEvent event, long timeNs) {
    whole.onEvent(event, timeNs);
    if (sliding != null) {
      sliding.onEvent(event, timeNs);
    }
  }

  @Override
  public void onSource(PathSource source) {
    if (outcomes.get() >= MOST_PROBES_KEPT / 2) {
      // Earlier probes may be waiting to be summarised, which the earlier source must govern.
      background.catchUp();
    }
    whole.onSource(source);
    if (sliding != null) {
      sliding.onSource(source);
    }
  }

  @Override
  public synchronized void onRemarks(Remarks remarks) {
    whole.onRemarks(remarks);
    if (sliding != null) {
      sliding.onRemarks(remarks);
    }
    outcomesAtReport = -1;
  }

  /** About how many probes its collectors hold, at most. */
  long probesKept() {
    return ended != null
        ? 0
        : Math.min(outcomes.get(), MOST_PROBES_KEPT) * (sliding == null ? 1 : 2);
  }

  /** Keeps the report so far, frees the collectors, and takes no more probes. */
  synchronized void endEarly() {
    ended = wholeRun();
    whole = PathCollector.wholeRun(ended.name(), Hints.NONE, Runnable::run);
    sliding = null;
  }

  PathSnapshot wholeRun() {
    return ended != null ? ended : PathSnapshot.of(whole, whole.report(), Map.of());
  }

  /** The path over its latest window. Any thread may ask; it solves again only after new probes. */
  synchronized PathSnapshot recent() {
    if (ended != null) {
      return ended;
    }
    PathCollector collector = sliding == null ? whole : sliding;
    long fed = outcomes.get();
    if (latest == null || fed != outcomesAtReport) {
      outcomesAtReport = fed;
      latest = collector.report();
    }
    return PathSnapshot.of(collector, latest, Map.of());
  }

  /** As {@link #recent}, but with the last report if there is one. */
  synchronized PathSnapshot lastEstimated() {
    return ended != null || latest == null || sliding == null
        ? recent()
        : PathSnapshot.of(sliding, latest, Map.of());
  }

  void endStep(long endNs) {
    if (outcomes.get() != outcomesAtStep) {
      outcomesAtStep = outcomes.get();
      lastFedNs = endNs;
    }
  }

  /** Whether it had a probe in a step that ended after {@code timeNs}. */
  boolean fedAfter(long timeNs) {
    return lastFedNs > timeNs;
  }

  /** The report on the window that ends now, with that window's counts; null if it had no probe. */
  @Nullable PathReport endWindow() {
    ProbeCounts now = whole.counts();
    ProbeCounts counts = difference(now, countsAtWindowStart);
    countsAtWindowStart = now;
    if (ended != null || counts.sent() == 0) {
      return null;
    }
    return recent().report().withProbes(counts);
  }

  /** A recording counts a probe as sent before its fate is known, so "sent" goes by the fates. */
  private static ProbeCounts difference(ProbeCounts now, ProbeCounts before) {
    long received = now.received() - before.received();
    long lost = now.lost() - before.lost();
    return new ProbeCounts(
        received + lost,
        received,
        lost,
        now.lostForward() - before.lostForward(),
        now.lostReverse() - before.lostReverse(),
        now.lostLocal() - before.lostLocal(),
        0,
        now.late() - before.late(),
        now.duplicates() - before.duplicates(),
        now.reordered() - before.reordered(),
        now.strays() - before.strays(),
        now.badTimestamps() - before.badTimestamps(),
        now.socketDrops() - before.socketDrops(),
        now.sendErrors() - before.sendErrors(),
        now.sizeErrors() - before.sizeErrors(),
        now.lateSends() - before.lateSends(),
        now.sentBytes() - before.sentBytes());
  }
}
