package io.queuescope.collector.internal.report;

import io.queuescope.collector.PathReport;
import io.queuescope.collector.internal.link.Reading;
import io.queuescope.collector.internal.timeline.Way;
import java.util.EnumMap;
import java.util.Map;

/** A whole run, summed up in constant space. */
final class RunTotals {
  private final Map<Way, DirectionTotals> directions = new EnumMap<>(Way.class);
  private final DelayHistogram roundTrips = new DelayHistogram();
  private long firstNs;
  private long probes;
  private double lateProbes;

  RunTotals copy() {
    RunTotals copy = new RunTotals();
    directions.forEach((way, totals) -> copy.directions.put(way, totals.copy()));
    copy.roundTrips.add(roundTrips);
    copy.firstNs = firstNs;
    copy.probes = probes;
    copy.lateProbes = lateProbes;
    return copy;
  }

  void add(Stretch stretch) {
    firstNs = probes == 0 ? stretch.firstNs() : firstNs;
    probes += stretch.probes();
    lateProbes += stretch.lateShare() * stretch.probes();
    roundTrips.record(stretch.roundTrips());
    for (Map<Way, Analysed> route : stretch.routes()) {
      route.forEach(
          (way, analysed) ->
              directions.computeIfAbsent(way, each -> new DirectionTotals()).add(analysed));
    }
  }

  /** The run up to the end of {@code latest}, which has been added. */
  Coverage coverage(Stretch latest) {
    Map<Way, Reading> readings = new EnumMap<>(Way.class);
    directions.forEach((way, totals) -> readings.put(way, totals.reading()));
    Reading roundTrip = readings.get(Way.ROUND_TRIP);
    Reading forward = readings.get(Way.FORWARD);
    if (roundTrip != null && forward != null) {
      // The far end gave its times for only a part of the run; the larger part decides.
      boolean mostlyRoundTrips = samples(roundTrip) > samples(forward);
      readings.keySet().removeIf(way -> (way == Way.ROUND_TRIP) != mostlyRoundTrips);
    }
    return new Coverage(
        new PathReport.Window(firstNs / 1e9, latest.lastNs() / 1e9, probes),
        readings,
        Coverage.RoundTrips.of(roundTrips.count(), roundTrips::quantile),
        probes == 0 ? 0 : lateProbes / probes);
  }

  private static long samples(Reading reading) {
    return reading.waits() == null ? 0 : reading.waits().samples();
  }
}
