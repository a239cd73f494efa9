package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.capacity.CapacitySet;
import io.queuescope.models.internal.capacity.FacetLearner;
import io.queuescope.models.internal.capacity.Hull;
import io.queuescope.models.internal.capacity.RoutedPolytope;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Stand-ins for a capacity set whose gauge is a linear programme, too slow for millions of states.
 * Each is made when first needed. Not thread-safe.
 */
final class FastSets {
  private static final int TEST_STATES = 300;
  private static final int MOST_TEST_FLOWS = 7;
  private static final double GOOD_ENOUGH = 1e-5;
  private static final double MOST_LEARNING_NANOS = 3e9;

  /**
   * A set to sum over.
   *
   * @param error null if it is the true set; see {@link Throughputs#capacitySetError}
   */
  record StandIn(CapacitySet set, @Nullable Double error) {}

  private final CapacitySet set;
  private final LoadLine line;
  private @Nullable CapacitySet exact;

  FastSets(CapacitySet set, LoadLine line) {
    this.set = set;
    this.line = line;
  }

  /** The true set, as a list of all its facets if those can be found. */
  CapacitySet exact() {
    if (exact == null) {
      exact =
          set instanceof RoutedPolytope slow
              ? Hull.of(slow, line.aloneBps()).<CapacitySet>map(Hull::facets).orElse(set)
              : set;
    }
    return exact;
  }

  /** The true set if it is fast, or else the facets that random states of a few flows meet. */
  StandIn forStatesOf(int flows) {
    if (!(exact() instanceof RoutedPolytope slow)) {
      return new StandIn(exact(), null);
    }
    FacetLearner learner = new FacetLearner(slow, line.aloneBps());
    ClassDraw draw = new ClassDraw(line, line.unhinderedFlows());
    SplittableRandom random = new SplittableRandom(0);
    int mostFlows = Math.max(2, Math.min(flows, MOST_TEST_FLOWS));
    double nanos = 0;
    double error = 1;
    while (error > GOOD_ENOUGH && nanos < MOST_LEARNING_NANOS) {
      error = 0;
      for (int test = 0; test < TEST_STATES; test++) {
        Execution.checkCancelled();
        int[] drawn = new int[Math.max(2, mostFlows - test % mostFlows)];
        draw.fill(drawn, random);
        // Rare classes need their throughput too.
        drawn[0] = random.nextInt(line.classes());
        FlowLattice lattice = new FlowLattice(learner.gauge(), draw.weightedBps(), drawn.length);
        nanos += slow.nanosPerGauge(drawn.length) + 1e3 * lattice.set(drawn);
        lattice.evaluate();
        error += lattice.measureTop(learner::learn) / TEST_STATES;
      }
    }
    return new StandIn(learner.facets(), error);
  }
}
