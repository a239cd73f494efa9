package io.queuescope.agent.model.kind.queue;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.LinkKeys;
import io.queuescope.agent.model.kind.ModelKind;
import io.queuescope.models.Execution;
import io.queuescope.models.queue.FiniteQueue;
import io.queuescope.models.queue.Inference;
import io.queuescope.models.queue.Observation;
import io.queuescope.models.queue.Scheme;
import io.queuescope.models.queue.Service;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** {@code model: queue}: what probes see at a finite queue, or the queue behind what they saw. */
public final class QueueKind implements ModelKind {
  @Override
  public Answer solve(Node scenario, Execution execution) {
    scenario.allowKeys(
        "model",
        "service",
        "capacity",
        "packet_size",
        "service_rate",
        "probe_rate",
        "cross_rate",
        "buffer",
        "observed",
        "scheme");
    Optional<Service> service = scenario.find("service").map(node -> node.choice(Service.class));
    double probeRatePps =
        scenario.find("probe_rate").map(rate -> rate.nonNegative(Unit.PER_SECOND)).orElse(0.0);
    if (scenario.has("observed")) {
      return inverse(scenario, service, probeRatePps);
    }
    if (scenario.has("scheme")) {
      throw scenario.get("scheme").error("a scheme needs 'observed' metrics");
    }
    return QueueView.forward(
        new FiniteQueue(
            service.orElse(Service.EXPONENTIAL),
            LinkKeys.read(scenario).serviceRatePps(),
            scenario.get("cross_rate").nonNegative(Unit.PER_SECOND),
            probeRatePps,
            scenario.get("buffer").integer(1, Integer.MAX_VALUE)));
  }

  private static Answer inverse(Node scenario, Optional<Service> service, double probeRatePps) {
    for (String key : List.of("cross_rate", "buffer")) {
      if (scenario.has(key)) {
        throw scenario.get(key).error("is inferred from 'observed': give one or the other");
      }
    }
    Node observed =
        scenario
            .get("observed")
            .allowKeys(
                "loss", "utilization", "response_time", "loss_after_loss", "success_after_success");
    Observation seen =
        new Observation(
            probability(observed, "loss"),
            probability(observed, "utilization"),
            observed.find("response_time").map(time -> time.nonNegative(Unit.SECONDS)).orElse(null),
            probability(observed, "loss_after_loss"),
            probability(observed, "success_after_success"),
            probeRatePps,
            LinkKeys.given(scenario) ? LinkKeys.read(scenario).serviceRatePps() : null);
    Scheme scheme =
        scenario
            .find("scheme")
            .map(name -> namedScheme(name, service))
            .or(() -> Scheme.firstFor(service.orElse(Service.EXPONENTIAL), seen))
            .orElseThrow(() -> observed.error("not identifiable: " + whatSchemesNeed(service)));
    Inference inference = scheme.solve(seen);
    if (inference.reason() != null) {
      throw observed.error("scheme " + scheme + ": " + inference.reason());
    }
    return QueueView.inverse(scheme, inference.solutions(), probeRatePps);
  }

  private static @Nullable Double probability(Node observed, String key) {
    return observed.find(key).map(Node::probability).orElse(null);
  }

  private static Scheme namedScheme(Node name, Optional<Service> service) {
    List<Scheme> schemes = List.of(Scheme.values());
    List<String> names = schemes.stream().map(Scheme::toString).toList();
    Scheme scheme = schemes.get(names.indexOf(name.choice(names.toArray(String[]::new))));
    if (service.isPresent() && service.get() != scheme.service()) {
      throw name.error("scheme " + scheme + " is for " + Node.word(scheme.service()) + " service");
    }
    return scheme;
  }

  private static String whatSchemesNeed(Optional<Service> service) {
    return service.equals(Optional.of(Service.DETERMINISTIC))
        ? "deterministic service needs loss and utilization, with response_time or the service rate"
        : "give two metrics and the service rate, or three metrics that include utilization or"
            + " response_time";
  }
}
