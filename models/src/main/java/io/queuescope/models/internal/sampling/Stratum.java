package io.queuescope.models.internal.sampling;

import io.queuescope.models.Execution;
import java.util.Arrays;
import java.util.SplittableRandom;

/** An independent part of a simulation, and what its lanes have observed so far. */
public final class Stratum {
  /** Keeps one call of the sampler short enough for cancellation to be prompt. */
  private static final int SAMPLES_PER_CALL = 256;

  private final Sampler sampler;
  private final SplittableRandom seeds;
  private final double[][] laneSums;
  private final long[] laneSeeds = new long[Simulation.LANES];
  private final long[] laneWork = new long[Simulation.LANES];
  private final double[] means;
  private long samplesPerLane;
  private long pendingPerLane;
  private long work;

  Stratum(Sampler sampler, int outputs, int firstSamplesPerLane, SplittableRandom seeds) {
    this.sampler = sampler;
    this.seeds = seeds;
    this.laneSums = new double[Simulation.LANES][outputs];
    this.means = new double[outputs];
    order(firstSamplesPerLane);
  }

  public long samples() {
    return samplesPerLane * Simulation.LANES;
  }

  public double mean(int output) {
    return means[output];
  }

  double laneMean(int lane, int output) {
    return laneSums[lane][output] / samplesPerLane;
  }

  long work() {
    return work;
  }

  long samplesPerLane() {
    return samplesPerLane;
  }

  boolean hasOrder() {
    return pendingPerLane > 0;
  }

  /** Fixes the next round's size and seeds, before any thread starts on it. */
  void order(long morePerLane) {
    pendingPerLane = morePerLane;
    Arrays.setAll(laneSeeds, lane -> seeds.nextLong());
  }

  void drawOrdered(int lane) {
    // The generator and the sums are made here so that no two threads write to one cache line.
    SplittableRandom random = new SplittableRandom(laneSeeds[lane]).split();
    double[] sums = laneSums[lane].clone();
    long spent = 0;
    for (long left = pendingPerLane; left > 0; left -= SAMPLES_PER_CALL) {
      Execution.checkCancelled();
      spent += sampler.draw(lane, random, (int) Math.min(left, SAMPLES_PER_CALL), sums);
    }
    laneSums[lane] = sums;
    laneWork[lane] += Math.max(spent, pendingPerLane);
  }

  void closeOrder() {
    samplesPerLane += pendingPerLane;
    pendingPerLane = 0;
    work = Arrays.stream(laneWork).sum();
    Arrays.fill(means, 0);
    for (double[] sums : laneSums) {
      for (int output = 0; output < means.length; output++) {
        means[output] += sums[output];
      }
    }
    Arrays.setAll(means, output -> means[output] / samples());
  }
}
