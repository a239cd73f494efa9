package io.queuescope.collector.internal.report;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Bottleneck;
import io.queuescope.collector.internal.link.MomentSums;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.models.queue.Inference;
import io.queuescope.models.queue.Observation;
import io.queuescope.models.queue.Scheme;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Solves the 21 moment schemes for a report. */
final class Schemes {
  private static final int MOST_SHARED = 256;

  /** On most paths of a fleet no scheme has a solution, for the same few reasons. */
  private static final Map<List<String>, Map<String, PathReport.Scheme>> BY_REASONS =
      new ConcurrentHashMap<>();

  private Schemes() {}

  static Map<String, PathReport.Scheme> solve(MomentSums sums, Bottleneck found) {
    PathReport.Moments moments = sums.moments();
    Estimate missing =
        !found.capacityBps().known()
            ? found.capacityBps()
            : !found.packetSizeBytes().known() ? found.packetSizeBytes() : null;
    Double serviceRatePps =
        missing != null
            ? null
            : Intervals.value(found.capacityBps()) / (8 * Intervals.value(found.packetSizeBytes()));
    Observation seen =
        new Observation(
            moments.loss(),
            moments.utilization(),
            moments.responseSeconds(),
            moments.lossAfterLoss(),
            moments.successAfterSuccess(),
            sums.probeRatePps(),
            serviceRatePps);

    PathReport.Scheme withoutRate =
        missing == null
            ? null
            : unsolved("the service rate is unknown: " + Intervals.reason(missing));
    Map<String, PathReport.Scheme> schemes = new LinkedHashMap<>();
    for (Scheme scheme : Scheme.values()) {
      schemes.put(
          scheme.toString(),
          scheme.needsServiceRate() && withoutRate != null
              ? withoutRate
              : entry(scheme.solve(seen)));
    }
    return shared(schemes);
  }

  /** The schemes hold only for Poisson samples. */
  static Map<String, PathReport.Scheme> withoutPoisson() {
    PathReport.Scheme none = unsolved("the packets were not sent at random times");
    Map<String, PathReport.Scheme> schemes = new LinkedHashMap<>();
    for (Scheme scheme : Scheme.values()) {
      schemes.put(scheme.toString(), none);
    }
    return shared(schemes);
  }

  private static Map<String, PathReport.Scheme> shared(Map<String, PathReport.Scheme> schemes) {
    Map<String, PathReport.Scheme> fixed = Collections.unmodifiableMap(schemes);
    List<String> reasons = new ArrayList<>();
    for (PathReport.Scheme scheme : schemes.values()) {
      if (scheme.reason() == null) {
        return fixed;
      }
      reasons.add(scheme.reason());
    }
    if (BY_REASONS.size() >= MOST_SHARED) {
      BY_REASONS.clear();
    }
    return BY_REASONS.computeIfAbsent(reasons, first -> fixed);
  }

  private static PathReport.Scheme entry(Inference inference) {
    List<Inference.Solution> solutions = inference.solutions();
    if (solutions.isEmpty()) {
      return unsolved(inference.reason());
    }
    List<PathReport.Scheme> others =
        solutions.stream().skip(1).map(other -> solved(other, null)).toList();
    return solved(solutions.get(0), others.isEmpty() ? null : others);
  }

  private static PathReport.Scheme solved(
      Inference.Solution solution, @Nullable List<PathReport.Scheme> others) {
    return new PathReport.Scheme(
        solution.crossRatePps(),
        solution.serviceRatePps(),
        solution.bufferRealPackets(),
        others,
        null);
  }

  private static PathReport.Scheme unsolved(@Nullable String reason) {
    return new PathReport.Scheme(null, null, null, null, reason);
  }
}
