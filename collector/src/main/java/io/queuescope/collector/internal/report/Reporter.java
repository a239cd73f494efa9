package io.queuescope.collector.internal.report;

import io.queuescope.collector.Hints;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbePlan;
import io.queuescope.collector.internal.link.MomentSums;
import io.queuescope.collector.internal.plan.DirectionPlan;
import io.queuescope.collector.internal.timeline.FarClock;
import io.queuescope.collector.internal.timeline.Timeline;
import io.queuescope.collector.internal.timeline.Way;
import io.queuescope.collector.internal.window.ProbeRing;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The reading side of a collector. It folds old probes, chunk by chunk, into what the run
 * remembers, and makes reports from that and the recent ones. Chunks end where the outcomes alone
 * decide, so a report does not depend on when the folding ran. The packet thread may call only what
 * is marked as cheap.
 */
public final class Reporter {

  /**
   * Ten minutes of default probing: long enough for any estimate, and a few megabytes to work on.
   */
  private static final int CHUNK_PROBES = 1 << 16;

  /** A window with more probes is cut to its latest, which bounds the memory of one report. */
  private static final int MOST_WINDOW_PROBES = 1 << 19;

  /** A shorter chunk would show no floor to remember. */
  private static final int LEAST_CHUNK_PROBES = 256;

  /** If folding falls this far behind, the oldest probes are left out of the run's moments. */
  private static final int MOST_KEPT_PROBES = 2 * MOST_WINDOW_PROBES;

  private final ProbeRing ring;
  private final Hints hints;

  /** 0 for the whole run. */
  private final long windowNs;

  private final @Nullable RunTotals totals;
  private PathMemory memory = PathMemory.NONE;
  private MomentSums foldedMoments = MomentSums.NONE;

  /** The number of the first outcome that has not been folded. */
  private volatile long folded;

  /** With a window, the next chunk is not complete before this. */
  private volatile long chunkEndNs = Long.MIN_VALUE;

  private volatile @Nullable Double restoredFloorSeconds;
  private volatile @Nullable Double floorSeconds;

  // The most that any report has said: a change found at the end of one window may be doubted in
  // the next.
  private long steps;
  private long routeChanges;
  private long outages;

  public Reporter(ProbeRing ring, Hints hints, long windowNs) {
    this.ring = ring;
    this.hints = hints;
    this.windowNs = windowNs;
    totals = windowNs == 0 ? new RunTotals() : null;
  }

  /** Whether {@link #fold} may have work, after an outcome sent at {@code nowNs}. Cheap. */
  public boolean foldIsDue(long nowNs) {
    long unfolded = ring.written() - folded;
    // Half a chunk stays of a whole run, so that the last one is never too short to estimate from.
    return windowNs == 0
        ? unfolded >= CHUNK_PROBES + CHUNK_PROBES / 2
        : unfolded > LEAST_CHUNK_PROBES && (nowNs >= chunkEndNs || unfolded > CHUNK_PROBES);
  }

  /** No outcome before this one will be read again. Cheap, and for the packet thread only. */
  public long firstNeeded(long nowNs) {
    long written = ring.written();
    long first = folded;
    if (windowNs > 0) {
      long inWindow =
          Math.max(ring.roughlyAt(nowNs - windowNs, first), written - MOST_WINDOW_PROBES);
      first = Math.min(first, inWindow);
    }
    return Math.max(first - Timeline.LEAD_PROBES, written - MOST_KEPT_PROBES);
  }

  public @Nullable Double floorSeconds() {
    return floorSeconds;
  }

  public void restoreFloor(double seconds) {
    if (seconds >= 0 && Double.isFinite(seconds)) {
      restoredFloorSeconds = seconds;
      floorSeconds = seconds;
    }
  }

  /**
   * Leaves what is fed meanwhile to the next call, so that whoever waits for it is not held long.
   */
  public synchronized void fold(PathSource source) {
    long written = ring.written();
    for (long end = chunkEnd(); end > folded && end <= written; end = chunkEnd()) {
      long start = folded;
      try {
        foldChunk(start, end, source);
      } finally {
        // A chunk that breaks an estimator is left out, or it would break every later report.
        folded = end;
      }
    }
  }

  private void foldChunk(long start, long end, PathSource source) {
    Excerpt excerpt = Excerpt.of(ring, start, end, hints, source);
    if (excerpt != null) {
      Stretch chunk = analyse(excerpt, start, memory);
      memory = chunk.memory();
      foldedMoments = foldedMoments.plus(chunk.moments());
      if (totals != null) {
        totals.add(chunk);
      }
    }
  }

  /** Where the next chunk ends, or {@code folded} if it is not complete. */
  private long chunkEnd() {
    if (!foldIsDue(Long.MAX_VALUE)) {
      return folded;
    }
    if (windowNs == 0) {
      return folded + CHUNK_PROBES;
    }
    long start = Math.max(folded, ring.oldest());
    long written = ring.written();
    chunkEndNs = ring.timeNs(start) + windowNs;
    long end =
        ring.firstAtOrAfter(
            chunkEndNs, start + LEAST_CHUNK_PROBES, Math.min(written, start + CHUNK_PROBES));
    return end < written ? end : folded;
  }

  public synchronized PathReport report(PathStatus status) {
    PathSource source = status.source();
    fold(source);
    long written = ring.written();
    boolean sliding = windowNs > 0;
    long start = sliding && written > 0 ? windowStart(written) : folded;
    Excerpt recent = Excerpt.of(ring, Math.min(start, folded), written, hints, source);
    boolean silent = !status.up() && status.failed();
    if (recent == null) {
      return new Assembly(
              status,
              Coverage.nothing(source, hints),
              clock(memory, FarClock.UNKNOWN),
              foldedMoments,
              new ProbePlan(ProbePlan.USUAL.forward(), List.of(), hints.capacityBps()),
              silent,
              sliding)
          .report(hints);
    }
    Stretch unfolded = analyse(recent, folded, memory);
    // Slow probing folds seldom, and its last train may have left the window since.
    PathMemory known = start > folded ? memory.withTrains(unfolded.memory().trains()) : memory;
    Stretch latest = start == folded ? unfolded : analyse(recent, start, known);
    floorSeconds = latest.memory().baseDelay(restoredFloorSeconds, latest.lastNs());
    // A window of a file is judged whole; one of our own probes, by whether they are answered now.
    boolean down =
        silent
            && (sliding
                ? status.probed()
                    || 2 * latest.silentSeconds() >= (latest.lastNs() - latest.firstNs()) / 1e9
                : status.counts().received() == 0);
    return new Assembly(
            status,
            coverage(latest),
            clock(latest.memory(), latest.clock()),
            foldedMoments.plus(unfolded.moments()),
            plan(latest),
            down,
            sliding)
        .report(hints);
  }

  private long windowStart(long written) {
    return ring.firstAtOrAfter(
        ring.timeNs(written - 1) - windowNs, written - MOST_WINDOW_PROBES, written);
  }

  private Coverage coverage(Stretch latest) {
    if (totals == null || (folded == 0 && latest.routes().size() == 1)) {
      return Coverage.of(latest);
    }
    RunTotals run = totals.copy();
    run.add(latest);
    return run.coverage(latest);
  }

  private static ProbePlan plan(Stretch latest) {
    Analysed back = latest.latest().get(Way.REVERSE);
    return DirectionPlan.combine(
        Stretch.main(latest.latest()).plan(), back == null ? null : back.plan());
  }

  private Stretch analyse(Excerpt excerpt, long from, PathMemory before) {
    Double baseDelay =
        hints.baseDelaySeconds() != null ? hints.baseDelaySeconds() : restoredFloorSeconds;
    return Stretch.of(excerpt, from, baseDelay, before);
  }

  private PathReport.Clock clock(PathMemory seen, FarClock far) {
    steps = Math.max(steps, seen.steps().count());
    routeChanges = Math.max(routeChanges, seen.routeChanges().count());
    outages = Math.max(outages, seen.outages().count());
    return new PathReport.Clock(
        orNull(far.offset()),
        orNull(far.offsetError()),
        orNull(1e6 * far.skew()),
        orNull(1e6 * far.skewError()),
        steps,
        routeChanges,
        outages);
  }

  private static @Nullable Double orNull(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
