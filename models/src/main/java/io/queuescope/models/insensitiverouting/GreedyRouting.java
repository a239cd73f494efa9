package io.queuescope.models.insensitiverouting;

import io.queuescope.models.insensitiverouting.InsensitiveRouting.Policy;
import io.queuescope.models.insensitiverouting.ParallelLinks.FlowClass;
import io.queuescope.models.internal.markov.Boundary;
import io.queuescope.models.internal.markov.Effort;
import io.queuescope.models.internal.markov.HowardEquations;
import io.queuescope.models.internal.markov.NotSolvedException;
import io.queuescope.models.internal.markov.StateWeights;
import java.util.stream.IntStream;

/** The sensitive policy: a new flow takes the link with room where it would get the most. */
final class GreedyRouting {
  private static final double EFFORT_SECONDS = 5;

  private final ParallelLinks network;
  private final LinkStates states;

  /** Finds the size of the problem, and refuses it if it is too large. */
  GreedyRouting(ParallelLinks network) {
    this.network = network;
    // Once on a link, flows differ only in size.
    states = new LinkStates(network, FlowClass::meanBytes);
    if (!states.space().isAffordable()) {
      throw InsensitiveRouting.tooLarge(Policy.SENSITIVE);
    }
  }

  double[] blockingByClass() {
    StateWeights probabilities;
    try {
      probabilities =
          new HowardEquations(
                  states.space(), Boundary.PLAIN, this::rates, Effort.seconds(EFFORT_SECONDS))
              .probabilities();
    } catch (NotSolvedException e) {
      throw InsensitiveRouting.tooLarge(Policy.SENSITIVE);
    }
    return IntStream.range(0, network.classes().size())
        .mapToDouble(k -> probabilities.mean(state -> isBlocked(k, state) ? 1 : 0))
        .toArray();
  }

  private boolean isBlocked(int k, int[] state) {
    for (int axis : states.axes(k)) {
      if (states.space().hasRoom(state, axis)) {
        return false;
      }
    }
    return true;
  }

  private void rates(int[] state, double[] arrivals, double[] departures) {
    int[] flows = states.flowsByLink(state);
    double[] offerBps = new double[state.length];
    for (int axis = 0; axis < state.length; axis++) {
      int link = states.link(axis);
      double capacityBps = states.capacityBps(axis);
      offerBps[axis] = flows[link] < network.room(link) ? capacityBps / (flows[link] + 1) : 0;
      departures[axis] =
          capacityBps * state[axis] / Math.max(1, flows[link]) / (8 * states.meanBytes(axis));
    }
    for (int k = 0; k < network.classes().size(); k++) {
      double enough = 0;
      for (int axis : states.axes(k)) {
        enough = Math.max(enough, offerBps[axis] * (1 - ParallelLinks.MARGIN));
      }
      int ties = 0;
      for (int axis : states.axes(k)) {
        ties += offerBps[axis] > enough ? 1 : 0;
      }
      for (int axis : states.axes(k)) {
        if (offerBps[axis] > enough) {
          arrivals[axis] += network.classes().get(k).arrivalsPerSecond() / ties;
        }
      }
    }
  }
}
