package io.queuescope.agent.model.kind.red;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.ModelKind;
import io.queuescope.agent.model.kind.red.RedResult.OperatingPoint;
import io.queuescope.agent.model.kind.red.RedResult.Recommendation;
import io.queuescope.agent.model.kind.red.RedResult.Verdict;
import io.queuescope.agent.model.kind.red.RedResult.Windows;
import io.queuescope.models.Execution;
import io.queuescope.models.red.Equilibrium;
import io.queuescope.models.red.Linearisation;
import io.queuescope.models.red.OpenRed;
import io.queuescope.models.red.RedSettings;
import io.queuescope.models.red.RedSystem;
import io.queuescope.models.red.Region;
import io.queuescope.models.red.StableRanges;
import io.queuescope.models.red.TcpRed;
import io.queuescope.models.red.WindowRed;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** {@code model: red}: whether RED's settings hold the queue steady. */
public final class RedKind implements ModelKind {
  @Override
  public Answer solve(Node node, Execution execution) {
    RedScenario scenario = RedScenario.read(node);
    RedSystem system = scenario.system();
    Optional<Equilibrium> equilibrium = system.equilibrium();
    RedSystem.Course course = course(scenario, system, execution);
    Windows windows =
        system instanceof TcpRed tcp ? windows(scenario, new WindowRed(tcp), execution) : null;
    Verdict published = verdict(scenario, equilibrium, Linearisation.INSTANT_QUEUE);
    RedResult result =
        new RedResult(
            (windows == null ? published : windows.verdict()).stable(),
            scenario.recommended() ? recommendation(system.red()) : null,
            windows,
            equilibrium.map(Equilibrium::region).orElse(Region.SATURATED),
            equilibrium.map(RedKind::operatingPoint).orElse(null),
            published,
            system instanceof TcpRed
                ? verdict(scenario, equilibrium, Linearisation.QUEUE_LAG)
                : null,
            course == null ? null : course.samples(),
            course == null ? null : course.peakQueuePackets());
    RedView view = new RedView(scenario, result);
    return new Answer(
        view.words(),
        view.tables(),
        result,
        view.figures(),
        () -> RedCharts.of(scenario, result, execution));
  }

  private static RedSystem.@Nullable Course course(
      RedScenario scenario, RedSystem system, Execution execution) {
    return scenario.times().isEmpty()
        ? null
        : system.course(scenario.initial(), scenario.times(), execution);
  }

  private static Windows windows(RedScenario scenario, WindowRed system, Execution execution) {
    Optional<Equilibrium> equilibrium = system.equilibrium();
    Verdict verdict =
        Verdict.of(
            equilibrium.map(system::mode).orElse(null),
            stableRanges(scenario, system.flows(), tcp -> new WindowRed(tcp).stable()));
    RedSystem.Course course = course(scenario, system, execution);
    return new Windows(
        equilibrium.map(Equilibrium::region).orElse(Region.SATURATED),
        equilibrium.map(RedKind::operatingPoint).orElse(null),
        verdict,
        verdict.stable()
            ? null
            : equilibrium.flatMap(at -> system.swing(at, execution)).orElse(null),
        course == null ? null : course.samples(),
        course == null ? null : course.peakQueuePackets());
  }

  private static Recommendation recommendation(RedSettings red) {
    return new Recommendation(
        red.minThresholdPackets(),
        red.maxThresholdPackets(),
        red.maxProbability(),
        red.weight(),
        red.gentle());
  }

  private static OperatingPoint operatingPoint(Equilibrium at) {
    return new OperatingPoint(at.queuePackets(), at.dropProbability(), at.arrivalRatePps());
  }

  private static Verdict verdict(
      RedScenario scenario, Optional<Equilibrium> equilibrium, Linearisation kind) {
    if (scenario.system() instanceof OpenRed open) {
      return Verdict.of(equilibrium.map(open::mode).orElse(null), Map.of());
    }
    TcpRed tcp = (TcpRed) scenario.system();
    return Verdict.of(
        equilibrium.map(at -> tcp.mode(at, kind)).orElse(null),
        stableRanges(scenario, tcp, moved -> moved.stable(kind)));
  }

  private static Map<String, List<List<Double>>> stableRanges(
      RedScenario scenario, TcpRed tcp, Predicate<TcpRed> stable) {
    Map<String, List<List<Double>>> swept = new LinkedHashMap<>();
    scenario
        .sweeps()
        .forEach(
            (parameter, sweep) ->
                swept.put(
                    parameter.resultKey,
                    StableRanges.where(
                            value -> stable.test(parameter.set(tcp, value, scenario.packetBits())),
                            sweep)
                        .stream()
                        .map(range -> List.of(range.from(), range.to()))
                        .toList()));
    return swept;
  }
}
