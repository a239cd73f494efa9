package io.queuescope.models.loadbalancing;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.flows.FlowChecks;
import io.queuescope.models.internal.markov.Effort;
import io.queuescope.models.internal.markov.Refinement;
import io.queuescope.models.internal.markov.StateSpace;
import io.queuescope.models.loadbalancing.ServerFarm.FlowClass;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Compares rules that spread flows over parallel DPS servers (Leino, Flow-Level Performance
 * Analysis of Data Networks Using Processor Sharing Models, section 4.3).
 */
public final class LoadBalancing {
  /** The relative error of any class's mean beyond which a result needs a warning. */
  public static final double TOLERANCE = 5e-3;

  /** Where it can be afforded, the truncation is raised well past the tolerance. */
  private static final double TARGET_ERROR = 2e-3;

  /** A policy whose error may be larger than this is refused, not answered with a warning. */
  private static final double LARGEST_ERROR = 0.1;

  private static final double EFFORT_SECONDS = 8;

  /** Where a new flow goes. Ties go to the higher capacity, then to the server listed first. */
  public enum Policy {
    /** To the fewest flows. */
    SHORTEST_QUEUE,
    /** To the least sum of mean sizes over capacity. */
    LEAST_WORK,
    /** To where it would get the highest rate. */
    MAX_CAPACITY,
    /** By the best fixed probabilities. */
    STATIC,
    /** By one step of policy iteration from the static policy. */
    FIRST_ITERATION,
    /** By the best of all rules that know the flows in progress. */
    OPTIMAL;

    /** The name in scenarios and results. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** What the flows of one class can expect. */
  public record Flows(double meanFlows, double meanTransferSeconds, double throughputBps) {}

  /**
   * The states that were solved.
   *
   * @param limit the most flows in all
   * @param relativeError an estimate of the worst error of any mean
   */
  public record Truncation(int limit, int states, double relativeError) {}

  /**
   * How one policy does.
   *
   * @param split for the static policy, the probabilities by class and server
   * @param truncation for the other policies
   */
  public record Outcome(
      double meanFlows,
      double meanTransferSeconds,
      Map<String, Flows> classes,
      @Nullable Map<String, Map<String, Double>> split,
      @Nullable Truncation truncation) {}

  /** The answer. */
  public record Result(double load, Map<Policy, Outcome> policies) {}

  private final ServerFarm farm;
  private final RoutedChain chain;
  private @Nullable StaticSplit split;

  private LoadBalancing(ServerFarm farm) {
    this.farm = farm;
    chain = new RoutedChain(farm);
  }

  /**
   * Evaluates the policies.
   *
   * @throws RefusedException if the farm is overloaded, or too large for one of them
   */
  public static Result solve(ServerFarm farm, Set<Policy> policies, Execution execution) {
    return solve(
        farm,
        policies,
        execution,
        (policy, tooLarge) -> {
          throw tooLarge;
        });
  }

  /**
   * Evaluates the policies for which the farm is not too large, and tells {@code omit} of the rest.
   *
   * @throws RefusedException if the farm is overloaded
   */
  public static Result solve(
      ServerFarm farm,
      Set<Policy> policies,
      Execution execution,
      BiConsumer<Policy, RefusedException> omit) {
    FlowChecks.notOverloaded(farm.load(), "all servers together");
    LoadBalancing model = new LoadBalancing(farm);
    Map<Policy, Outcome> outcomes = new EnumMap<>(Policy.class);
    Effort effort = Effort.seconds(EFFORT_SECONDS);
    double allWork = policies.stream().mapToDouble(LoadBalancing::work).sum();
    double workLeft = allWork;
    for (Policy policy : Policy.values()) {
      if (policies.contains(policy)) {
        execution.advance(1 - workLeft / allWork);
        Effort share = effort.share(work(policy) / workLeft);
        try {
          outcomes.put(
              policy, policy == Policy.STATIC ? model.fixed() : model.dynamic(policy, share));
        } catch (RefusedException tooLarge) {
          omit.accept(policy, tooLarge);
        }
        workLeft -= work(policy);
      }
    }
    return new Result(farm.load(), outcomes);
  }

  /** How long a policy takes beside the others. */
  private static double work(Policy policy) {
    return switch (policy) {
      case STATIC -> 0.25;
      case OPTIMAL -> 4;
      default -> 1;
    };
  }

  private StaticSplit split() {
    if (split == null) {
      split = new StaticSplit(farm);
    }
    return split;
  }

  private Outcome fixed() {
    Map<String, Map<String, Double>> byClass = new LinkedHashMap<>();
    for (int k = 0; k < farm.classes().size(); k++) {
      Map<String, Double> byServer = new LinkedHashMap<>();
      for (int server = 0; server < farm.servers().size(); server++) {
        byServer.put(farm.servers().get(server).name(), split().probability(k, server));
      }
      byClass.put(farm.classes().get(k).name(), byServer);
    }
    return outcome(split().meanFlowsByClass(), byClass, null);
  }

  private Outcome dynamic(Policy policy, Effort effort) {
    int coordinates = farm.servers().size() * farm.classes().size();
    if (!StateSpace.simplex(coordinates, leastUsefulTruncation()).isAffordable()) {
      throw tooLarge(policy);
    }
    RoutedChain.Rule rule =
        switch (policy) {
          case SHORTEST_QUEUE -> chain.shortestQueue();
          case LEAST_WORK -> chain.leastWork();
          case MAX_CAPACITY -> chain.maxCapacity();
          default -> chain.firstIteration(split());
        };
    Refinement refined =
        Refinement.onTotalFlows(
                TARGET_ERROR,
                coordinates,
                space ->
                    policy == Policy.OPTIMAL
                        ? chain.solveBest(rule, space, effort)
                        : chain.solve(rule, space, effort),
                chain::meanFlowsByClass,
                effort)
            .filter(found -> found.error() <= LARGEST_ERROR)
            .orElseThrow(() -> tooLarge(policy));
    return outcome(
        refined.results().toArray(),
        null,
        new Truncation(refined.limit(), refined.states(), refined.error()));
  }

  /** Even one pooled server would be beyond a lower truncation a fifth of the time. */
  private int leastUsefulTruncation() {
    return (int) Math.max(4, Math.min(1e9, Math.log(0.2) / Math.log(farm.load())));
  }

  private RefusedException tooLarge(Policy policy) {
    return new RefusedException(
        "the state space of policy "
            + policy
            + " is too large for these servers and classes at this load (static still works)");
  }

  private Outcome outcome(
      double[] meanFlows,
      @Nullable Map<String, Map<String, Double>> probabilities,
      @Nullable Truncation truncation) {
    Map<String, Flows> classes = new LinkedHashMap<>();
    double all = 0;
    double arrivals = 0;
    for (FlowClass flows : farm.classes()) {
      double mean = meanFlows[classes.size()];
      classes.put(
          flows.name(),
          new Flows(mean, mean / flows.arrivalsPerSecond(), flows.trafficBps() / mean));
      all += mean;
      arrivals += flows.arrivalsPerSecond();
    }
    return new Outcome(all, all / arrivals, classes, probabilities, truncation);
  }
}
