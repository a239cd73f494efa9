package io.queuescope.models.loadbalancing;

import io.queuescope.models.internal.markov.Boundary;
import io.queuescope.models.internal.markov.Effort;
import io.queuescope.models.internal.markov.HowardEquations;
import io.queuescope.models.internal.markov.PolicyIteration;
import io.queuescope.models.internal.markov.Rates;
import io.queuescope.models.internal.markov.StateSpace;
import io.queuescope.models.internal.markov.StateWeights;
import io.queuescope.models.loadbalancing.ServerFarm.FlowClass;
import io.queuescope.models.loadbalancing.ServerFarm.Server;
import java.util.Comparator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The farm under a rule that looks at the flows in progress: a Markov chain whose coordinate server
 * * classes + class counts that class's flows at that server.
 */
final class RoutedChain {
  private static final double TIE = 1e-9;

  /** A routing rule: a new flow goes to the server of least cost. */
  @FunctionalInterface
  interface Rule {
    double cost(int[] state, int server, int k);
  }

  private final int classes;
  private final double load;
  private final double[] arrivalsPerSecond;
  private final double[][] weight;

  /** [server][class]: how long a flow of mean size would take with the server to itself. */
  private final double[][] aloneSeconds;

  /** The servers in the order in which they win ties. */
  private final int[] preferred;

  RoutedChain(ServerFarm farm) {
    classes = farm.classes().size();
    load = farm.load();
    int servers = farm.servers().size();
    arrivalsPerSecond = farm.classes().stream().mapToDouble(FlowClass::arrivalsPerSecond).toArray();
    weight = new double[servers][];
    aloneSeconds = new double[servers][];
    for (int s = 0; s < servers; s++) {
      Server server = farm.servers().get(s);
      weight[s] = farm.classes().stream().mapToDouble(server::weight).toArray();
      aloneSeconds[s] =
          farm.classes().stream()
              .mapToDouble(flows -> 8 * flows.meanBytes() / server.capacityBps())
              .toArray();
    }
    preferred =
        IntStream.range(0, servers)
            .boxed()
            .sorted(Comparator.comparingDouble(s -> -farm.servers().get(s).capacityBps()))
            .mapToInt(s -> s)
            .toArray();
  }

  Rule shortestQueue() {
    return (state, server, k) -> {
      int flows = 0;
      for (int j = 0; j < classes; j++) {
        flows += state[server * classes + j];
      }
      return flows;
    };
  }

  Rule leastWork() {
    return (state, server, k) -> sum(state, server, aloneSeconds[server]);
  }

  /** The highest rate for the new flow is the least time for a given size. */
  Rule maxCapacity() {
    return (state, server, k) ->
        aloneSeconds[server][k] * (1 + sum(state, server, weight[server]) / weight[server][k]);
  }

  Rule firstIteration(StaticSplit split) {
    return (state, server, k) -> split.server(server).valueRise(k, state, server * classes);
  }

  StateWeights solve(Rule rule, StateSpace space, Effort effort) {
    return new HowardEquations(space, Boundary.PLAIN, rates(rule), effort).weights();
  }

  /** Under the best of all rules, found by policy iteration from {@code first}. */
  StateWeights solveBest(Rule first, StateSpace space, Effort effort) {
    PolicyIteration.Control leastRise =
        (state, arrivalCosts, departureCosts, arrivals, departures) ->
            rates((flows, server, k) -> arrivalCosts[server * classes + k])
                .of(state, arrivals, departures);
    // If arrivals vanished for free at the limit, the optimiser would keep the farm full to be rid
    // of them. So they are charged what they would cost one pooled server.
    ToDoubleFunction<int[]> cost =
        state -> {
          int flows = StateSpace.flows(state);
          return space.hasRoom(state, 0) ? flows : flows + (flows + 1) * load / (1 - load);
        };
    return PolicyIteration.leastCost(space, Boundary.PLAIN, rates(first), leastRise, cost, effort);
  }

  double[] meanFlowsByClass(StateWeights weights) {
    double[] means = weights.meanFlows();
    double[] byClass = new double[classes];
    for (int axis = 0; axis < means.length; axis++) {
      byClass[axis % classes] += means[axis];
    }
    return byClass;
  }

  private Rates rates(Rule rule) {
    return (state, arrivals, departures) -> {
      for (int k = 0; k < classes; k++) {
        arrivals[choice(rule, state, k) * classes + k] = arrivalsPerSecond[k];
      }
      for (int server = 0; server < weight.length; server++) {
        double claims = sum(state, server, weight[server]);
        for (int k = 0, axis = server * classes; k < classes && claims > 0; k++, axis++) {
          departures[axis] = weight[server][k] * state[axis] / claims / aloneSeconds[server][k];
        }
      }
    };
  }

  private int choice(Rule rule, int[] state, int k) {
    int best = preferred[0];
    double least = rule.cost(state, best, k);
    for (int rank = 1; rank < preferred.length; rank++) {
      double cost = rule.cost(state, preferred[rank], k);
      if (cost < least - TIE * Math.abs(least)) {
        best = preferred[rank];
        least = cost;
      }
    }
    return best;
  }

  private double sum(int[] state, int server, double[] perFlow) {
    double sum = 0;
    for (int k = 0; k < classes; k++) {
      sum += state[server * classes + k] * perFlow[k];
    }
    return sum;
  }
}
