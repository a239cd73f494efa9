package io.queuescope.agent.model;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.ModelKind;
import io.queuescope.agent.model.kind.bandwidth.BandwidthSharingKind;
import io.queuescope.agent.model.kind.diffserv.DiffservKind;
import io.queuescope.agent.model.kind.fluid.FluidKind;
import io.queuescope.agent.model.kind.insensitiverouting.InsensitiveRoutingKind;
import io.queuescope.agent.model.kind.loadbalancing.LoadBalancingKind;
import io.queuescope.agent.model.kind.lossnetwork.LossNetworkKind;
import io.queuescope.agent.model.kind.multicast.MulticastKind;
import io.queuescope.agent.model.kind.processorsharing.ProcessorSharingKind;
import io.queuescope.agent.model.kind.queue.QueueKind;
import io.queuescope.agent.model.kind.red.RedKind;
import io.queuescope.agent.model.kind.scheduling.SchedulingKind;
import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import java.util.function.Supplier;

/** The planning models, under the names that a scenario's {@code model} key takes. */
enum ModelKinds {
  QUEUE(QueueKind::new),
  RED(RedKind::new),
  LOSS_NETWORK(LossNetworkKind::new),
  MULTICAST(MulticastKind::new),
  FLUID(FluidKind::new),
  BANDWIDTH_SHARING(BandwidthSharingKind::new),
  PROCESSOR_SHARING(ProcessorSharingKind::new),
  LOAD_BALANCING(LoadBalancingKind::new),
  INSENSITIVE_ROUTING(InsensitiveRoutingKind::new),
  SCHEDULING(SchedulingKind::new),
  DIFFSERV(DiffservKind::new);

  @SuppressWarnings("ImmutableEnumChecker") // Constructor references hold no state.
  private final Supplier<ModelKind> kind;

  ModelKinds(Supplier<ModelKind> kind) {
    this.kind = kind;
  }

  static ModelKinds of(Node scenario) {
    return scenario.get("model").choice(ModelKinds.class);
  }

  /** Solves a scenario with the model that it names. A model's refusal gains the file's name. */
  static Answer solve(Node scenario, Execution execution) {
    ModelKind kind = of(scenario).kind.get();
    try {
      return kind.solve(scenario, execution);
    } catch (RefusedException e) {
      throw scenario.error(String.valueOf(e.getMessage()));
    }
  }
}
