package io.queuescope.models.internal.occupancy;

import java.util.SplittableRandom;

/** Draws binomial counts by inversion outwards from the mode, in about one deviation of steps. */
public final class Binomial {
  private Binomial() {}

  public static long draw(SplittableRandom random, long trials, double chance) {
    if (trials == 0 || !(chance > 0)) {
      return 0;
    }
    if (chance >= 1) {
      return trials;
    }
    double odds = chance / (1 - chance);
    long mode = Math.min(trials, (long) ((trials + 1) * chance));
    double logWays = Logs.factorial(trials) - Logs.factorial(mode) - Logs.factorial(trials - mode);
    double above =
        Math.exp(logWays + mode * Math.log(chance) + (trials - mode) * Math.log(1 - chance));
    double below = above;
    double left = random.nextDouble() - above;
    for (long step = 1; left > 0 && above + below > 1e-18; step++) {
      above *= odds * Math.max(0, trials - mode - step + 1) / (mode + step);
      left -= above;
      if (left <= 0) {
        return mode + step;
      }
      below *= Math.max(0, mode - step + 1) / (odds * (trials - mode + step));
      left -= below;
      if (left <= 0) {
        return mode - step;
      }
    }
    return mode;
  }
}
