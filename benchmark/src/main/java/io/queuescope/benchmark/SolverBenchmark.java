package io.queuescope.benchmark;

import io.queuescope.models.Precision;
import io.queuescope.models.lossnetwork.LossNetwork;
import io.queuescope.models.processorsharing.ProcessorSharing;
import io.queuescope.models.processorsharing.SharedLink;
import io.queuescope.models.queue.FiniteQueue;
import io.queuescope.models.queue.Observation;
import io.queuescope.models.queue.Scheme;
import io.queuescope.models.queue.Service;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** The solvers that every report runs, and two exact planning models. */
@State(Scope.Thread)
public class SolverBenchmark {
  private final FiniteQueue deterministic =
      new FiniteQueue(Service.DETERMINISTIC, 1000, 900, 100, 50);
  private final FiniteQueue.Metrics metrics =
      new FiniteQueue(Service.EXPONENTIAL, 1000, 950, 100, 20).metrics();
  private final LossNetwork star = SamplerSavings.star();
  private final SharedLink weighted = FlowModels.link(SharedLink.Discipline.DPS, 0.8);

  @Benchmark
  public FiniteQueue.Metrics deterministicQueue() {
    return deterministic.metrics();
  }

  @Benchmark
  public void allSchemes(Blackhole sink) {
    for (Scheme scheme : Scheme.values()) {
      Observation seen =
          new Observation(
              metrics.loss(),
              metrics.utilization(),
              metrics.responseTimeSeconds(),
              metrics.lossAfterLoss(),
              metrics.successAfterSuccess(),
              100,
              scheme.needsServiceRate() ? 1000.0 : null);
      sink.consume(scheme.solve(seen));
    }
  }

  @Benchmark
  public LossNetwork.Result exactLossNetwork() {
    return star.solve(LossNetwork.Method.EXACT, Precision.DEFAULT, SamplerSavings.ONE_THREAD);
  }

  @Benchmark
  public ProcessorSharing.Result exactWeightedSharing() {
    return ProcessorSharing.solve(weighted, ProcessorSharing.Method.EXACT);
  }
}
