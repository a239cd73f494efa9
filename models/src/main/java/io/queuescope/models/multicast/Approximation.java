package io.queuescope.models.multicast;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.internal.sampling.Doubt;
import io.queuescope.models.multicast.Multicast.Blocking;
import io.queuescope.models.multicast.Multicast.Method;
import io.queuescope.models.multicast.Multicast.PopulationResult;
import io.queuescope.models.multicast.Multicast.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Gives the figures of {@link ReducedLoad} the ranges that {@link CrossCheck} allows them. */
final class Approximation {
  private final Tree tree;
  private final Symmetry symmetry;
  private final ReducedLoad figures;
  private final boolean exact;
  private final Optional<CrossCheck> check;

  Approximation(Tree tree, Precision precision, Execution execution) {
    this.tree = tree;
    symmetry = new Symmetry(tree);
    figures = new ReducedLoad(tree, symmetry, half(execution, 0));
    exact = figures.isExact();
    check =
        exact ? Optional.empty() : CrossCheck.run(tree, symmetry, precision, half(execution, 0.5));
  }

  private static Execution half(Execution whole, double from) {
    return new Execution(whole.threads(), done -> whole.advance(from + done / 2));
  }

  Result result(int[] reported) {
    List<PopulationResult> populations = new ArrayList<>();
    for (int p = 0; p < tree.populations(); p++) {
      int first = symmetry.population(p);
      populations.add(first < p ? populations.get(first) : population(p, reported));
    }
    return new Result(
        exact ? Method.EXACT : Method.REDUCED_LOAD,
        List.copyOf(populations),
        exact || figures.converged(),
        check.map(CrossCheck::samples).orElse(0L));
  }

  private PopulationResult population(int p, int[] reported) {
    Execution.checkCancelled();
    double average =
        IntStream.range(0, tree.channels())
            .mapToDouble(c -> tree.share(c) * figures.callBlocking(p, c))
            .sum();
    return new PopulationResult(
        Arrays.stream(reported).mapToObj(c -> channel(p, c)).toList(),
        Optional.of(ranged(Math.min(1, average), seen -> seen.callBlocking(p)))
            .filter(all -> reported.length == tree.channels()));
  }

  private Blocking channel(int p, int c) {
    return tree.neverFits(p, c)
        ? new Blocking(Interval.exactly(1), Interval.exactly(1))
        : new Blocking(
            ranged(figures.timeBlocking(p, c), seen -> seen.timeBlocking(p, c)),
            ranged(figures.callBlocking(p, c), seen -> seen.callBlocking(p, c)));
  }

  private Interval ranged(double value, Function<CrossCheck, Interval> simulated) {
    return exact ? Interval.exactly(value) : Doubt.around(value, check.map(simulated));
  }
}
