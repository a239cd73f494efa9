package io.queuescope.models.internal.sampling;

import io.queuescope.models.Execution;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Samples independent strata, in rounds, until some ratios are as precise as asked or a work limit
 * is spent. Each round goes to the strata where it removes the most variance for its work.
 *
 * <p>A stratum is drawn in {@link #LANES} independent lanes of equal length, whose means are the
 * batch means behind every interval. Seeds and round sizes depend only on the seed and on what was
 * observed, so neither the thread count nor the machine's speed changes a result. One thread calls.
 */
public final class Simulation {
  public static final int LANES = 64;

  /** Early variances are rough, so a stratum grows by at most this factor in a round. */
  private static final double MOST_GROWTH = 3;

  /**
   * Few, large steps leave the stopping rule few chances to pick a variance that is low by luck.
   */
  private static final double LEAST_GROWTH = 1.25;

  /** Rounds aim this far below the allowed variance, so that the last one seldom just misses. */
  private static final double AIM = 0.85;

  private final List<Stratum> strata = new ArrayList<>();
  private final SplittableRandom seeds;
  private final Execution execution;
  private double shareDone;

  public Simulation(long seed, Execution execution) {
    this.seeds = new SplittableRandom(seed);
    this.execution = execution;
  }

  /**
   * Adds a stratum, which the next {@link #run} starts. It holds {@code LANES * outputs} doubles.
   *
   * @param firstSamplesPerLane the first round, which is drawn whatever the work limit
   */
  public Stratum add(int outputs, int firstSamplesPerLane, Sampler sampler) {
    Stratum stratum = new Stratum(sampler, outputs, firstSamplesPerLane, seeds.split());
    strata.add(stratum);
    return stratum;
  }

  /**
   * Samples on from where the last run stopped.
   *
   * @param relativeError the 95 % half-width over the estimate that every target must reach
   * @param workLimit the most work of all runs together, in the unit that the samplers report
   * @return whether every target reached the precision; their intervals hold either way
   */
  public boolean run(List<Ratio> targets, double relativeError, long workLimit) {
    drawRound(shareDone);
    while (true) {
      Map<Stratum, Double> growth = new LinkedHashMap<>();
      for (Ratio target : targets) {
        Execution.checkCancelled();
        demand(target.relativeVariances(), relativeError, growth);
      }
      if (growth.isEmpty()) {
        return true;
      }
      double wanted = extraWork(growth);
      growth.replaceAll((stratum, factor) -> Math.max(LEAST_GROWTH, Math.min(MOST_GROWTH, factor)));
      double planned = extraWork(growth);
      double affordable = Math.min(1, (workLimit - work()) / planned);
      if (affordable < 0.05 || !order(growth, affordable)) {
        return false;
      }
      double expected = Math.min((double) workLimit, work() + Math.max(wanted, planned));
      drawRound((work() + affordable * planned) / expected);
    }
  }

  public long samples() {
    return strata.stream().mapToLong(Stratum::samples).sum();
  }

  public long work() {
    return strata.stream().mapToLong(Stratum::work).sum();
  }

  /** Neyman's allocation: a stratum's work should be proportional to sqrt(variance * work). */
  private static void demand(
      Map<Stratum, Double> variances, double relativeError, Map<Stratum, Double> growth) {
    if (Ratio.relativeError(variances) <= relativeError) {
      return;
    }
    double allowed = AIM * Math.pow(relativeError / Ratio.QUANTILE, 2);
    double total = 0;
    for (Map.Entry<Stratum, Double> part : variances.entrySet()) {
      total += Math.sqrt(part.getValue() * part.getKey().work());
    }
    for (Map.Entry<Stratum, Double> part : variances.entrySet()) {
      double factor = Math.sqrt(part.getValue() / part.getKey().work()) * total / allowed;
      if (Double.isFinite(total) ? factor > 1 : !Double.isFinite(part.getValue())) {
        growth.merge(part.getKey(), factor > 1 ? factor : MOST_GROWTH, Math::max);
      }
    }
  }

  private static double extraWork(Map<Stratum, Double> growth) {
    double extra = 0;
    for (Map.Entry<Stratum, Double> entry : growth.entrySet()) {
      extra += (entry.getValue() - 1) * entry.getKey().work();
    }
    return extra;
  }

  private static boolean order(Map<Stratum, Double> growth, double affordable) {
    boolean any = false;
    for (Map.Entry<Stratum, Double> entry : growth.entrySet()) {
      double more = affordable * (entry.getValue() - 1) * entry.getKey().samplesPerLane();
      entry.getKey().order((long) (affordable < 1 ? more : Math.ceil(more)));
      any |= entry.getKey().hasOrder();
    }
    return any;
  }

  private void drawRound(double shareAfter) {
    List<Stratum> ordered = strata.stream().filter(Stratum::hasOrder).toList();
    double before = shareDone;
    double step = Math.max(0, Math.min(0.99, shareAfter) - before);
    Workers.run(
        ordered.size() * LANES,
        new Execution(execution.threads(), done -> execution.advance(before + done * step)),
        task -> ordered.get(task / LANES).drawOrdered(task % LANES));
    ordered.forEach(Stratum::closeOrder);
    shareDone = before + step;
  }
}
