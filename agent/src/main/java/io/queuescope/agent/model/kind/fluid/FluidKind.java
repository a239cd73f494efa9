package io.queuescope.agent.model.kind.fluid;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.ModelKind;
import io.queuescope.agent.model.kind.Sampled;
import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.fluid.Fluid;
import io.queuescope.models.fluid.Fluid.Method;
import io.queuescope.models.fluid.Fluid.Sizing;
import java.util.List;
import java.util.Optional;

/** How much do bursty sources lose in a buffer, and how large must it be? */
public final class FluidKind implements ModelKind {
  private static final String TWISTED = "importance-sampling";
  private static final String PLAIN = "monte-carlo";
  private static final String NOT_SIMULATED = "effective-bandwidth";

  @Override
  public Answer solve(Node scenario, Execution execution) {
    scenario.allowKeys(
        "model",
        "sources",
        "links",
        "route",
        "target_loss",
        "method",
        "relative_error",
        "seed",
        "effort");
    FluidScenario given = FluidScenario.read(scenario);
    String method =
        scenario.find("method").map(m -> m.choice(TWISTED, PLAIN, NOT_SIMULATED)).orElse(TWISTED);
    Precision precision = Sampled.precision(scenario);
    Fluid fluid = new Fluid(given.sources(), List.copyOf(given.capacitiesBps().values()));
    Optional<Sizing> sizing = Optional.empty();
    if (!method.equals(NOT_SIMULATED)) {
      Method sampling = method.equals(PLAIN) ? Method.MONTE_CARLO : Method.IMPORTANCE_SAMPLING;
      if (given.targetLoss().isPresent()) {
        sizing =
            Optional.of(fluid.bufferFor(given.targetLoss().get(), sampling, precision, execution));
      } else {
        double bytes = given.bufferBytes().orElseThrow(() -> noBuffer(scenario, given));
        sizing =
            Optional.of(
                new Sizing(
                    Interval.exactly(bytes), fluid.loss(bytes, sampling, precision, execution)));
      }
    }
    FluidCharts charts = new FluidCharts(given, fluid, precision, execution);
    return new FluidView(given, fluid, method, sizing).answer(charts);
  }

  private static RuntimeException noBuffer(Node scenario, FluidScenario given) {
    return scenario
        .get("links")
        .error(
            "link '"
                + given.lastLink()
                + "' needs a buffer, unless there is a target_loss or the method is "
                + NOT_SIMULATED);
  }
}
