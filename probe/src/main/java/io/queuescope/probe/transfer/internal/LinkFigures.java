package io.queuescope.probe.transfer.internal;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.PathReport;
import java.util.Objects;

/** Derives the rest of a bottleneck's figures from its capacity and its buffer. */
final class LinkFigures {
  private static final Estimate NEEDS_PROBES =
      Estimate.unknown(
          "a transfer does not show what others offer the link; 'probe' measures that");

  private static final String OTHERS_UNSEEN = "others' traffic does not show in a transfer";

  /** A transfer with this share of a link leaves little room for doubt about the rest. */
  private static final double NEARLY_ALL = 0.9;

  private LinkFigures() {}

  static PathReport.Bottleneck of(
      Diagnosis diagnosis, Limit limit, Capacity capacity, Estimate bufferSeconds) {
    Estimate capacityBps = capacity.bps;
    Estimate utilization = utilization(diagnosis, limit, capacityBps);
    Estimate bufferBytes = product(bufferSeconds, capacityBps, 1.0 / 8);
    return new PathReport.Bottleneck(
        capacityBps,
        NEEDS_PROBES,
        available(utilization, capacityBps),
        utilization.value() == null
            ? utilization
            : Estimate.lowerBound(
                low(utilization), "the link was offered at least what it carried"),
        utilization,
        bufferSeconds,
        bufferBytes,
        capacity.shared
            ? NEEDS_PROBES
            : product(
                bufferSeconds,
                capacityBps,
                1 / (8 * Math.max(1, diagnosis.evidence.meanSizeBytes()))),
        NEEDS_PROBES,
        NEEDS_PROBES,
        NEEDS_PROBES,
        NEEDS_PROBES);
  }

  /** While the data flowed, unless the sender's pauses are what limited it. */
  private static Estimate utilization(Diagnosis diagnosis, Limit limit, Estimate capacityBps) {
    Activity activity = diagnosis.activity;
    long queuedFromNs = diagnosis.queue.fromNs;
    double standing =
        limit == Limit.BOTTLENECK ? activity.share(round -> round.stayedAbove(queuedFromNs)) : 0;
    if (!capacityBps.known()) {
      return standing > 0
          ? Estimate.lowerBound(standing, "a queue stood for this share of the time")
          : Estimate.unknown("it takes the capacity, which --capacity can give");
    }
    double rateBps = activity.sustained ? activity.rateBps : diagnosis.meanRateBps();
    double least = Math.min(1, Math.max(standing, rateBps / high(capacityBps)));
    return least >= NEARLY_ALL
        ? Estimate.estimated(
            Math.min(1, Math.max(standing, rateBps / value(capacityBps))), least * (1 - 0.02), 1)
        : Estimate.lowerBound(least, OTHERS_UNSEEN);
  }

  private static Estimate available(Estimate utilization, Estimate capacityBps) {
    return utilization.known()
        ? Estimate.estimated(
            (1 - value(utilization)) * value(capacityBps),
            0,
            (1 - low(utilization)) * high(capacityBps))
        : NEEDS_PROBES;
  }

  private static Estimate product(Estimate one, Estimate other, double factor) {
    if (one.value() == null || other.value() == null) {
      return one.value() == null ? one : other;
    }
    double least = factor * low(one) * low(other);
    if (one.known() && other.known()) {
      return Estimate.estimated(
          factor * value(one) * value(other), least, factor * high(one) * high(other));
    }
    return Estimate.lowerBound(least, String.valueOf(one.known() ? other.reason() : one.reason()));
  }

  private static double value(Estimate figure) {
    return Objects.requireNonNull(figure.value());
  }

  private static double low(Estimate figure) {
    return Objects.requireNonNullElse(figure.low(), value(figure));
  }

  private static double high(Estimate figure) {
    return Objects.requireNonNullElse(figure.high(), value(figure));
  }
}
