package io.queuescope.collector.internal.report;

import io.queuescope.collector.Hints;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Bottleneck;
import io.queuescope.collector.PathReport.Direction;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbePlan;
import io.queuescope.collector.Remarks;
import io.queuescope.collector.internal.diagnosis.Diagnosis;
import io.queuescope.collector.internal.link.MomentSums;
import io.queuescope.collector.internal.link.Reading;
import io.queuescope.collector.internal.timeline.Sampling;
import io.queuescope.collector.internal.timeline.Way;
import java.util.ArrayList;
import java.util.List;

/**
 * The parts of a report, and how they are put together.
 *
 * @param down whether nothing comes back
 * @param sliding whether the report covers a window, and not the whole run
 */
record Assembly(
    PathStatus status,
    Coverage coverage,
    PathReport.Clock clock,
    MomentSums runMoments,
    ProbePlan plan,
    boolean down,
    boolean sliding) {

  PathReport report(Hints hints) {
    Remarks remarks = status.remarks();
    Bottleneck measured = remarks.bottleneck();
    Coverage shown = coverage;
    if (down && coverage.window() != null) {
      shown =
          coverage.map(
              (way, old) ->
                  Reading.none(
                      "the path is down",
                      way.share(hints),
                      old.moments(),
                      old.loss(),
                      Reading.Instruments.FINE));
    } else if (measured != null) {
      shown = coverage.map((way, old) -> old.withLink(measured, remarks.discipline()));
    }
    Coverage.RoundTrips roundTrips = shown.roundTrips();
    Diagnosis diagnosis =
        Diagnosis.of(
            shown.readings(),
            new Diagnosis.Circumstances(
                remarks,
                down ? status.whySilent() : null,
                down ? 0 : shown.lateShare(),
                sliding,
                roundTrips.median()));
    Reading main = Stretch.main(shown.readings());
    Direction direction = Stretch.main(diagnosis.directions());
    PathSource source = source();
    return new PathReport(
        status.name(),
        diagnosis.summary(),
        status.up(),
        source,
        shown.window(),
        status.counts(),
        new PathReport.Delay(
            Math.max(roundTrips.samples(), main.waits() == null ? 0 : main.waits().samples()),
            roundTrips.least(),
            roundTrips.median(),
            roundTrips.p99(),
            direction.queueingP50Seconds(),
            direction.queueingP99Seconds()),
        clock,
        main.moments().moments(),
        runMoments.moments(),
        main.bottleneck(),
        source.poisson()
            ? Schemes.solve(main.queueMoments(), main.bottleneck())
            : Schemes.withoutPoisson(),
        main.fit(),
        notes(diagnosis, source),
        diagnosis.state(),
        diagnosis.findings(),
        diagnosis.directions().get(Way.FORWARD),
        diagnosis.directions().get(Way.REVERSE),
        diagnosis.directions().get(Way.ROUND_TRIP),
        remarks.transfer(),
        plan);
  }

  /** A sender that is mostly late sends no Poisson process, whatever it meant to. */
  private PathSource source() {
    PathSource meant = status.source();
    return coverage.lateShare() > 0
        ? new PathSource(meant.protocol(), meant.timestamps(), false, meant.details())
        : meant;
  }

  private List<String> notes(Diagnosis diagnosis, PathSource source) {
    List<String> notes = new ArrayList<>(diagnosis.notes());
    Sampling sampling = Sampling.of(source);
    if (sampling == Sampling.STREAM) {
      notes.add(
          "the packets were not sent at random times, and the sender's own jitter counts as queueing");
    } else if (sampling == Sampling.PERIODIC && coverage.lateShare() == 0) {
      notes.add(
          "the probes were not sent at random times, so they show delay and loss, but the load only roughly");
    }
    if (sampling.probes() && diagnosis.directions().containsKey(Way.ROUND_TRIP)) {
      notes.add(
          "the far end gives no times of its own, so the figures are of the round trip and their direction is unknown");
    }
    note(notes, clock.steps(), "clock step", "taken out of the delays");
    note(
        notes,
        clock.routeChanges(),
        "route change",
        sliding ? "the estimates are those of the latest route" : "each route was estimated apart");
    note(notes, clock.outages(), "outage", "not counted as overflow");
    return List.copyOf(notes);
  }

  private static void note(List<String> notes, long count, String what, String consequence) {
    if (count > 0) {
      notes.add(count + " " + what + (count == 1 ? "" : "s") + " since the start: " + consequence);
    }
  }
}
