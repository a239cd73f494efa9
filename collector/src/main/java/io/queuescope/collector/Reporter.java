package io.queuescope.collector;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The reading side of a collector. It folds old probes, chunk by chunk, into what the run
 * remembers, and makes reports from that and the recent ones. Chunks end where the outcomes alone
 * decide, so a report does not depend on when the folding ran. Any thread but the packet thread may
 * call it.
 */
final class Reporter {
  /** Probes before a stretch that are read with it, to recognise a change at its start. */
  static final int LEAD_PROBES = 6 * FloorLevels.BLOCK;

  static final int CHUNK_PROBES = 1 << 16;

  /** A window with more probes is cut to its latest, which bounds the memory of one report. */
  static final int MOST_WINDOW_PROBES = 1 << 19;

  private static final int LEAST_CHUNK_PROBES = 256;

  private final ProbeRing ring;
  private final Hints hints;

  /** 0 for the whole run. */
  private final long windowNs;

  private final @Nullable RunTotals totals;
  private PathMemory memory = PathMemory.NONE;
  private MomentSums foldedMoments = MomentSums.NONE;
  private long firstNs;
  private volatile long folded;

  // The most that any report has said: a change found at the end of one window may be doubted in
  // the next.
  private long steps;
  private long routeChanges;
  private long outages;

  Reporter(ProbeRing ring, Hints hints, long windowNs) {
    this.ring = ring;
    this.hints = hints;
    this.windowNs = windowNs;
    totals = windowNs == 0 ? new RunTotals() : null;
  }

  /** The number of the first outcome that has not been folded. */
  long folded() {
    return folded;
  }

  synchronized void fold(boolean poisson) {
    for (long end = chunkEnd(); end > folded; end = chunkEnd()) {
      Stretch chunk = analyse(folded, end, poisson);
      if (chunk != null) {
        firstNs = folded == 0 ? chunk.firstNs : firstNs;
        memory = chunk.memory;
        foldedMoments = foldedMoments.plus(moments(chunk));
        if (totals != null) {
          totals.add(chunk);
        }
      }
      folded = end;
    }
  }

  /** Where the next chunk ends, or {@code folded} if it is not complete. */
  private long chunkEnd() {
    long written = ring.written();
    if (windowNs == 0) {
      // Half a chunk stays, so that the last one is never too short to estimate from.
      return written - folded >= CHUNK_PROBES + CHUNK_PROBES / 2 ? folded + CHUNK_PROBES : folded;
    }
    long start = Math.max(folded, ring.oldest());
    if (written - start <= LEAST_CHUNK_PROBES) {
      return folded;
    }
    long end =
        ring.firstAtOrAfter(
            ring.timeNs(start) + windowNs,
            start + LEAST_CHUNK_PROBES,
            Math.min(written, start + CHUNK_PROBES));
    return end < written ? end : folded;
  }

  synchronized PathReport report(PathCollector path, PathSource source) {
    fold(source.poisson());
    long written = ring.written();
    Stretch unfolded = analyse(folded, written, source.poisson());
    if (unfolded == null) {
      Findings none =
          Findings.none("no probe has been answered or given up yet", MomentSums.NONE, hints);
      return assemble(
          path,
          source,
          null,
          none,
          delay(new double[0], none),
          new PathReport.Clock(null, null, null, null, 0, 0, 0),
          MomentSums.NONE);
    }
    MomentSums runMoments = foldedMoments.plus(moments(unfolded));
    if (totals == null) {
      return windowReport(path, source, unfolded, written, runMoments);
    }
    PathReport.Window all =
        window(folded == 0 ? unfolded.firstNs : firstNs, unfolded.lastNs, written);
    if (folded == 0 && unfolded.findings.size() == 1) {
      return assemble(
          path,
          source,
          all,
          unfolded.latest(),
          delay(unfolded.roundTrips, unfolded.latest()),
          clock(unfolded),
          runMoments);
    }
    RunTotals run = totals.copy();
    run.add(unfolded);
    return assemble(path, source, all, run.findings(), run.delay(), clock(unfolded), runMoments);
  }

  private PathReport windowReport(
      PathCollector path,
      PathSource source,
      Stretch unfolded,
      long written,
      MomentSums runMoments) {
    long start =
        ring.firstAtOrAfter(
            unfolded.lastNs - windowNs,
            Math.max(ring.oldest(), written - MOST_WINDOW_PROBES),
            written);
    Stretch window =
        start == folded
            ? unfolded
            : Objects.requireNonNullElse(analyse(start, written, source.poisson()), unfolded);
    Findings findings =
        path.up()
            ? window.latest()
            : Findings.none("the path is down", window.latest().moments(), hints);
    return assemble(
        path,
        source,
        window(window.firstNs, window.lastNs, window.count),
        findings,
        delay(window.roundTrips, findings),
        clock(window),
        runMoments);
  }

  private @Nullable Stretch analyse(long from, long to, boolean poisson) {
    Probes probes = ring.copy(Math.max(0, from - LEAD_PROBES), to);
    if (probes.count == 0 || from == to) {
      return null;
    }
    return new Stretch(
        probes, (int) Math.max(0, probes.count - (to - from)), hints, poisson, memory);
  }

  private PathReport assemble(
      PathCollector path,
      PathSource source,
      PathReport.@Nullable Window window,
      Findings findings,
      PathReport.Delay delay,
      PathReport.Clock clock,
      MomentSums runMoments) {
    List<String> notes = new ArrayList<>(findings.notes());
    note(notes, clock.steps(), "clock step", "taken out of the delays");
    note(
        notes,
        clock.routeChanges(),
        "route change",
        windowNs == 0
            ? "each route was estimated apart"
            : "the estimates are those of the latest route");
    note(notes, clock.outages(), "outage", "not counted as overflow");
    ProbeCounts counts = path.counts();
    boolean silent =
        !path.up()
            && counts.lost() + counts.sendErrors() + counts.sizeErrors() > 0
            && (windowNs > 0 || counts.received() == 0);
    String summary = silent ? Verdict.ofSilence(counts) : Verdict.of(findings, delay);
    return new PathReport(
        path.name(),
        summary,
        path.up(),
        source,
        window,
        counts,
        delay,
        clock,
        findings.moments().moments(),
        runMoments.moments(),
        findings.bottleneck(),
        Schemes.solve(findings.queueMoments(), findings.bottleneck()),
        findings.fit(),
        List.copyOf(notes));
  }

  private static void note(List<String> notes, long count, String what, String consequence) {
    if (count > 0) {
      notes.add(count + " " + what + (count == 1 ? "" : "s") + " since the start: " + consequence);
    }
  }

  private PathReport.Clock clock(Stretch latest) {
    steps = Math.max(steps, latest.memory.steps().count());
    routeChanges = Math.max(routeChanges, latest.memory.routeChanges().count());
    outages = Math.max(outages, latest.memory.outages().count());
    return new PathReport.Clock(
        orNull(latest.offset),
        orNull(latest.offsetError),
        orNull(1e6 * latest.skew),
        orNull(1e6 * latest.skewError),
        steps,
        routeChanges,
        outages);
  }

  private static MomentSums moments(Stretch stretch) {
    return stretch.findings.stream()
        .map(Findings::moments)
        .reduce(MomentSums.NONE, MomentSums::plus);
  }

  private static PathReport.Window window(long firstNs, long lastNs, long probes) {
    return new PathReport.Window(firstNs / 1e9, lastNs / 1e9, probes);
  }

  private static PathReport.Delay delay(double[] roundTrips, Findings findings) {
    double[] waits = findings.waits();
    return new PathReport.Delay(
        Math.max(roundTrips.length, waits.length),
        quantile(roundTrips, 0),
        quantile(roundTrips, 0.5),
        quantile(roundTrips, 0.99),
        quantile(waits, 0.5),
        quantile(waits, 0.99));
  }

  private static @Nullable Double quantile(double[] values, double share) {
    return values.length == 0 ? null : Stats.quantile(values, share);
  }

  private static @Nullable Double orNull(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
