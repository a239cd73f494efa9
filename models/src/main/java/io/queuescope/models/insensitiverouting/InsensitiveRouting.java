package io.queuescope.models.insensitiverouting;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.insensitiverouting.ParallelLinks.FlowClass;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How many flows parallel links turn away when each is promised a minimum rate (Leino, Flow-Level
 * Performance Analysis of Data Networks Using Processor Sharing Models, section 4.4).
 */
public final class InsensitiveRouting {
  /** The relative error that the optimised policies are meant to stay within. */
  public static final double TOLERANCE = 1e-4;

  /** How flows are routed. All but the last give the same results for any size distribution. */
  public enum Policy {
    /** By the best fixed probabilities. */
    STATIC,
    /** By the best state-dependent probabilities that keep detailed balance; equal shares. */
    SEPARATE,
    /** The same, with the rates inside each link optimised as well. */
    JOINT,
    /** Over all of a class's links at once, under balanced fairness. */
    PACKET,
    /** To the link with room that offers the highest rate; for exponential sizes. */
    SENSITIVE;

    /** The name in scenarios and results. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The share of one class's flows that is lost. */
  public record Loss(double blocking) {}

  /**
   * How one policy does.
   *
   * @param blocking lost flows over offered flows
   * @param blockingError for the separate and joint policies, how much lower the optimum may be
   * @param classes for the other policies; for those two it is not unique
   * @param split for the static policy, the probabilities by class and link
   */
  public record Outcome(
      double blocking,
      @Nullable Double blockingError,
      @Nullable Map<String, Loss> classes,
      @Nullable Map<String, Map<String, Double>> split) {}

  /** The answer. */
  public record Result(double load, Map<Policy, Outcome> policies) {}

  private final ParallelLinks network;
  private @Nullable StaticRouting staticRouting;

  private InsensitiveRouting(ParallelLinks network) {
    this.network = network;
  }

  /**
   * Evaluates the policies.
   *
   * @throws RefusedException if the network is too large for one of them, before any is solved
   */
  public static Result solve(ParallelLinks network, Set<Policy> policies, Execution execution) {
    return solve(
        network,
        policies,
        execution,
        (policy, tooLarge) -> {
          throw tooLarge;
        });
  }

  /**
   * Evaluates the policies for which the network is not too large, and tells {@code omit} of the
   * rest.
   */
  public static Result solve(
      ParallelLinks network,
      Set<Policy> policies,
      Execution execution,
      BiConsumer<Policy, RefusedException> omit) {
    InsensitiveRouting model = new InsensitiveRouting(network);
    Map<Policy, Supplier<Outcome>> prepared = new EnumMap<>(Policy.class);
    for (Policy policy : policies.stream().sorted().toList()) {
      try {
        prepared.put(policy, model.prepare(policy));
      } catch (RefusedException tooLarge) {
        omit.accept(policy, tooLarge);
      }
    }
    Map<Policy, Outcome> outcomes = new EnumMap<>(Policy.class);
    prepared.forEach(
        (policy, solver) -> {
          execution.advance(outcomes.size() / (double) prepared.size());
          try {
            outcomes.put(policy, solver.get());
          } catch (RefusedException tooLarge) {
            omit.accept(policy, tooLarge);
          }
        });
    return new Result(network.load(), outcomes);
  }

  static RefusedException tooLarge(Policy policy) {
    return new RefusedException(
        "the state space of policy "
            + policy
            + " is too large; a higher min_rate shrinks it (static always works)");
  }

  private Supplier<Outcome> prepare(Policy policy) {
    return switch (policy) {
      case STATIC -> this::fixed;
      case SEPARATE, JOINT -> {
        ConeProgramme programme = new BalancedRouting(network, policy).programme();
        if (!programme.isAffordable()) {
          throw tooLarge(policy);
        }
        yield () -> {
          // The static policy keeps detailed balance too, so it bounds these.
          ConeProgramme.Optimum optimum = programme.solve(fixed().blocking());
          return new Outcome(optimum.value(), optimum.error(), null, null);
        };
      }
      case PACKET -> {
        PacketRouting routing = new PacketRouting(network);
        yield () -> outcome(routing.blockingByClass(), null);
      }
      case SENSITIVE -> {
        GreedyRouting routing = new GreedyRouting(network);
        yield () -> outcome(routing.blockingByClass(), null);
      }
    };
  }

  private Outcome fixed() {
    if (staticRouting == null) {
      staticRouting = new StaticRouting(network);
    }
    StaticRouting routing = staticRouting;
    Map<String, Map<String, Double>> byClass = new LinkedHashMap<>();
    for (int k = 0; k < network.classes().size(); k++) {
      List<String> links = network.classes().get(k).links();
      Map<String, Double> byLink = new LinkedHashMap<>();
      for (int choice = 0; choice < links.size(); choice++) {
        byLink.put(links.get(choice), routing.probability(k, choice));
      }
      byClass.put(network.classes().get(k).name(), byLink);
    }
    return outcome(routing.blockingByClass(), byClass);
  }

  private Outcome outcome(double[] blocking, @Nullable Map<String, Map<String, Double>> split) {
    Map<String, Loss> classes = new LinkedHashMap<>();
    double lostPerSecond = 0;
    for (int k = 0; k < blocking.length; k++) {
      FlowClass flows = network.classes().get(k);
      classes.put(flows.name(), new Loss(blocking[k]));
      lostPerSecond += flows.arrivalsPerSecond() * blocking[k];
    }
    return new Outcome(lostPerSecond / network.arrivalsPerSecond(), null, classes, split);
  }
}
