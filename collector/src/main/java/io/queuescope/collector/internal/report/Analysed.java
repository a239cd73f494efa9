package io.queuescope.collector.internal.report;

import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.SizeLimit;
import io.queuescope.collector.internal.evidence.gaps.Train;
import io.queuescope.collector.internal.link.Link;
import io.queuescope.collector.internal.link.Reading;
import io.queuescope.collector.internal.link.Readings;
import io.queuescope.collector.internal.plan.DirectionPlan;
import io.queuescope.collector.internal.plan.TrainMemory;
import io.queuescope.collector.internal.plan.TrainPlanner;
import io.queuescope.collector.internal.timeline.Segment;
import java.util.List;

/**
 * One segment after all the stages.
 *
 * @param reading without the quantiles of {@code waits}
 * @param waits the samples' queueing delays, in seconds
 * @param floor the smallest probe's delay through the empty path if that was seen, else NaN
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too long to box.
record Analysed(Reading reading, double[] waits, double floor, DirectionPlan plan) {

  /**
   * @param reflected whether the far end is a reflector, and not just any host
   */
  static Analysed of(Segment whole, boolean reflected, TrainMemory memory, long nowNs) {
    SizeLimit sizeLimit = whole.sampling().probes() ? SizeLimit.find(whole.series()) : null;
    Segment segment = sizeLimit == null ? whole : sizeLimit.within(whole);
    List<Train> trains = Train.allOf(segment.series());
    Evidence evidence = Evidence.of(segment, trains);
    if (evidence == null) {
      return new Analysed(
          Readings.withoutDelays(segment, sizeLimit),
          new double[0],
          Double.NaN,
          TrainPlanner.withoutEvidence(trains, sizeLimit, memory, nowNs));
    }
    Link link = Link.of(evidence, memory.policer(nowNs));
    return new Analysed(
        Readings.of(evidence, link, sizeLimit),
        Readings.waits(evidence),
        Readings.floor(evidence),
        TrainPlanner.of(evidence, link, sizeLimit, reflected, memory, nowNs));
  }

  Reading wholeReading() {
    return reading.withWaits(Reading.WaitQuantiles.of(waits));
  }
}
