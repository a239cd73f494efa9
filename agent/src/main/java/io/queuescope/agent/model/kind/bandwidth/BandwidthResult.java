package io.queuescope.agent.model.kind.bandwidth;

import io.queuescope.agent.input.Node;
import io.queuescope.models.RefusedException;
import io.queuescope.models.bandwidth.BandwidthSharing;
import io.queuescope.models.bandwidth.Comparison;
import io.queuescope.models.bandwidth.FlowClass;
import io.queuescope.models.bandwidth.ThroughputBounds;
import io.queuescope.models.bandwidth.Throughputs;
import io.queuescope.models.bandwidth.Throughputs.Cubic;
import io.queuescope.models.bandwidth.Throughputs.Method;
import io.queuescope.models.bandwidth.Throughputs.OfClass;
import io.queuescope.models.bandwidth.Throughputs.Sampling;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The JSON document of {@code bandwidth-sharing}. The capacity limits are left out if there is no
 * traffic.
 */
record BandwidthResult(
    String method,
    double load,
    @Nullable Double capacityLimitBps,
    List<String> limitingLinks,
    @Nullable Double meanFlows,
    long states,
    @Nullable Integer maxFlows,
    @Nullable Long samples,
    @Nullable Double lastTermChange,
    @Nullable Boolean converged,
    @Nullable Double capacitySetError,
    Map<String, ClassResult> classes,
    @Nullable Map<String, PolicyResult> policies,
    @Nullable Map<String, String> omittedPolicies) {

  record ClassResult(
      double throughputBps,
      @Nullable List<Double> throughputBpsCi95,
      List<Double> throughputBpsBounds,
      @Nullable Double relativeError,
      @Nullable Double meanFlows,
      double zeroLoadThroughputBps,
      @Nullable Double capacityLimitBps,
      @Nullable Double meanTransferSeconds,
      @Nullable Double slopeBps,
      @Nullable Double curvatureBps,
      @Nullable Boolean saturated) {}

  record PolicyResult(
      double meanFlows, int states, double relativeError, Map<String, PolicyClass> classes) {}

  record PolicyClass(double meanFlows, double throughputBps) {}

  static BandwidthResult of(BandwidthScenario scenario, BandwidthSharing model, Throughputs found) {
    Sampling sampling = found.sampling();
    Map<String, ClassResult> classes = new LinkedHashMap<>();
    double trafficBps = 0;
    double meanFlows = 0;
    List<ThroughputBounds> bounds = model.bounds();
    for (int k = 0; k < scenario.classes().size(); k++) {
      FlowClass flows = scenario.classes().get(k);
      OfClass of = found.classes().get(k);
      classes.put(
          flows.name(), classResult(flows, of, bounds.get(k), model.load(), found.method()));
      trafficBps += flows.trafficBps();
      meanFlows += meanFlows(flows, of);
    }
    Map<String, PolicyResult> policies = new LinkedHashMap<>();
    Map<String, String> omitted = new LinkedHashMap<>();
    for (Comparison.Policy policy : scenario.compared()) {
      String name = Node.word(policy).replace('-', '_');
      try {
        policies.put(name, policyResult(scenario.classes(), model.compare(policy)));
      } catch (RefusedException tooLarge) {
        omitted.put(name, String.valueOf(tooLarge.getMessage()));
      }
    }
    return new BandwidthResult(
        Node.word(found.method()),
        model.load(),
        finite(trafficBps / model.load()),
        model.load() > 0 ? model.limitingLinks() : List.of(),
        finite(meanFlows),
        found.states(),
        sampling == null ? null : sampling.maxFlows(),
        sampling == null ? null : sampling.samples(),
        sampling == null ? null : sampling.lastTermChange(),
        sampling == null ? null : sampling.converged(),
        found.capacitySetError(),
        classes,
        policies.isEmpty() ? null : policies,
        omitted.isEmpty() ? null : omitted);
  }

  private static double meanFlows(FlowClass flows, OfClass of) {
    return flows.trafficBps() == 0 ? 0 : flows.trafficBps() / of.throughputBps();
  }

  private static ClassResult classResult(
      FlowClass flows, OfClass of, ThroughputBounds bounds, double load, Method method) {
    Double sizeBytes = flows.meanSizeBytes();
    Cubic cubic = of.cubic();
    return new ClassResult(
        of.throughputBps(),
        method == Method.MONTE_CARLO ? List.of(of.lowBps(), of.highBps()) : null,
        List.of(bounds.leastBps(), bounds.mostBps()),
        method == Method.EXACT || method == Method.MONTE_CARLO
            ? null
            : Math.max(of.highBps() / of.throughputBps() - 1, 1 - of.lowBps() / of.throughputBps()),
        finite(meanFlows(flows, of)),
        of.zeroLoadBps(),
        finite(flows.trafficBps() / load),
        sizeBytes == null ? null : finite(8 * sizeBytes / of.throughputBps()),
        cubic == null ? null : cubic.slopeBps(),
        cubic == null ? null : cubic.curvatureBps(),
        cubic == null ? null : cubic.saturated());
  }

  private static PolicyResult policyResult(List<FlowClass> given, Comparison found) {
    Map<String, PolicyClass> classes = new LinkedHashMap<>();
    for (int k = 0; k < given.size(); k++) {
      classes.put(
          given.get(k).name(),
          new PolicyClass(found.meanFlows().get(k), found.throughputsBps().get(k)));
    }
    return new PolicyResult(found.totalMeanFlows(), found.states(), found.relativeError(), classes);
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
