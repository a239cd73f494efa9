package io.queuescope.models;

import java.util.SplittableRandom;
import java.util.function.Consumer;

/** Random scenarios for property tests. Each trial has its own seed, which a failure names. */
public final class Draws {
  private Draws() {}

  public static void trials(int count, Consumer<SplittableRandom> trial) {
    for (int seed = 0; seed < count; seed++) {
      try {
        trial.accept(new SplittableRandom(seed));
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("with seed " + seed + ": " + e, e);
      }
    }
  }

  /** Uniform in the logarithm, so that every order of magnitude is tried. */
  public static double between(SplittableRandom random, double least, double most) {
    return least * Math.pow(most / least, random.nextDouble());
  }
}
