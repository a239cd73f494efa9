package io.queuescope.collector.internal.plan;

import io.queuescope.collector.ProbePlan;
import io.queuescope.collector.internal.evidence.SizeLimit;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The trains that one direction needs next.
 *
 * @param sizeLimit the size above which packets vanish; null if none do
 */
public record DirectionPlan(
    List<ProbePlan.Train> trains, @Nullable SizeLimit sizeLimit, TrainMemory memory) {

  /** One plan for the sender, from those of the directions that are seen. */
  public static ProbePlan combine(DirectionPlan out, @Nullable DirectionPlan back) {
    Double limitBps =
        Stream.of(out, back)
            .map(plan -> plan == null ? null : plan.memory.limitBps())
            .filter(Objects::nonNull)
            .min(Comparator.naturalOrder())
            .orElse(null);
    SizeLimit sizeLimit = out.sizeLimit != null || back == null ? out.sizeLimit : back.sizeLimit;
    if (sizeLimit != null) {
      // Without trains back, replies have their probes' size, which tries each size both ways.
      List<ProbePlan.Train> trainsBack =
          back != null && back.sizeLimit == null
              ? SizeSearch.trainsBack(sizeLimit, back.trains)
              : List.of();
      return new ProbePlan(SizeSearch.trains(sizeLimit, out.trains), trainsBack, limitBps);
    }
    return new ProbePlan(out.trains, back == null ? List.of() : back.trains, limitBps);
  }
}
