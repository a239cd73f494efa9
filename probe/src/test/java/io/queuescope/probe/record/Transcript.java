package io.queuescope.probe.record;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** A sink that keeps every call as a line. */
final class Transcript implements OutcomeSink {
  final List<String> lines = new ArrayList<>();

  /** Feeds a probe with any fate and any times, the extremes included, and an event. */
  static void feedAnything(OutcomeSink sink, Random random) {
    sink.onEvent(PathEvent.values()[random.nextInt(PathEvent.values().length)], time(random));
    sink.onOutcome(
        new ProbeOutcome()
            .reset(
                time(random),
                random.nextInt(70_000),
                Fate.values()[random.nextInt(Fate.values().length)])
            .arrivedAt(time(random))
            .repliedAt(time(random), time(random))
            .atTrainPosition(random.nextInt(9) - 1)
            .inRole(ProbeOutcome.Role.values()[random.nextInt(3)])
            .withReplySize(random.nextInt(70_000))
            .found(ProbeOutcome.Busy.values()[random.nextInt(3)]));
  }

  private static long time(Random random) {
    return switch (random.nextInt(6)) {
      case 0 -> ProbeOutcome.NO_TIME;
      case 1 -> Long.MAX_VALUE;
      case 2 -> random.nextLong();
      default -> 1_800_000_000_000_000_000L + random.nextInt();
    };
  }

  @Override
  public void onOutcome(ProbeOutcome probe) {
    boolean plain =
        probe.role() == ProbeOutcome.Role.PROBE && probe.replySizeBytes() == probe.sizeBytes();
    lines.add(
        (plain ? "" : probe.role() + " " + probe.replySizeBytes())
            + List.of(
                    probe.fate(),
                    probe.sendNs(),
                    probe.sizeBytes(),
                    probe.trainPosition(),
                    probe.busy(),
                    shown(probe.arrivalNs()),
                    shown(probe.replySendNs()),
                    shown(probe.replyArrivalNs()))
                .toString());
  }

  @Override
  public void onEvent(PathEvent event, long timeNs) {
    lines.add(event + " " + timeNs);
  }

  @Override
  public void onSource(PathSource source) {
    lines.add(
        List.of(source.protocol(), source.timestamps(), source.poisson(), source.details())
            .toString());
  }

  @Override
  public void onRemarks(Remarks remarks) {
    lines.add(remarks.toString());
  }

  private static String shown(long timeNs) {
    return timeNs == ProbeOutcome.NO_TIME ? "-" : Long.toString(timeNs);
  }
}
