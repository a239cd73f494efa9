package io.queuescope.models.multicast;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.occupancy.Logs;
import java.util.Arrays;

/**
 * Products of weights over sets of channels, each set indexed by its bits, in 3^channels steps. The
 * fast subset transform would subtract and lose small weights; splitting on one channel only adds.
 * Weights come and go as logarithms, and are worked on as plain numbers where their range allows.
 */
final class SetSums {
  /** The widest ratio among products, as a logarithm, that doubles hold with room for sums. */
  private static final double PLAIN_RANGE = 1300;

  private static final int BLOCK = 4;

  private final boolean inLogs;
  private final double zero;
  private final boolean correlating;
  private final double[] out;

  /** The sum of two halves of length n is kept at n, so each depth has its own place. */
  private final double[] halves;

  private SetSums(int size, boolean inLogs, boolean correlating) {
    this.inLogs = inLogs;
    this.correlating = correlating;
    zero = inLogs ? Logs.ZERO : 0;
    out = new double[size];
    Arrays.fill(out, zero);
    halves = new double[size];
  }

  /** The OR-convolution: for each set, the sum of f(x) g(y) over x and y with that union. */
  static double[] convolve(double[] f, double[] g) {
    return combine(f, g, false);
  }

  /** Its adjoint: for each set x, the sum over y of f(x or y) g(y). */
  static double[] correlate(double[] f, double[] g) {
    return combine(f, g, true);
  }

  /** The weights of the sets without one channel, indexed by the other channels' bits. */
  static double[] without(double[] weights, int channel) {
    double[] kept = new double[weights.length / 2];
    Arrays.setAll(kept, index -> weights[setWithout(index, channel)]);
    return kept;
  }

  /** The set that an index of {@link #without} stands for. */
  static int setWithout(int index, int channel) {
    int low = index & ((1 << channel) - 1);
    return ((index - low) << 1) + low;
  }

  /** The sum over all sets of f times g. */
  static double dot(double[] f, double[] g) {
    double sum = Logs.ZERO;
    for (int set = 0; set < f.length; set++) {
      sum = Logs.add(sum, f[set] + g[set]);
    }
    return sum;
  }

  private record Span(double middle, double width) {
    static Span of(double[] logs) {
      double least = Double.POSITIVE_INFINITY;
      double most = Logs.ZERO;
      for (double log : logs) {
        least = log > Logs.ZERO ? Math.min(least, log) : least;
        most = Math.max(most, log);
      }
      return most > Logs.ZERO ? new Span((least + most) / 2, most - least) : new Span(0, 0);
    }

    double[] plain(double[] logs) {
      return Arrays.stream(logs).map(log -> Math.exp(log - middle)).toArray();
    }
  }

  private static double[] combine(double[] f, double[] g, boolean correlating) {
    Span ofF = Span.of(f);
    Span ofG = Span.of(g);
    boolean inLogs = f.length < BLOCK || ofF.width() + ofG.width() > PLAIN_RANGE;
    SetSums sums = new SetSums(f.length, inLogs, correlating);
    if (inLogs) {
      sums.split(f, 0, g, 0, 0, f.length);
      return sums.out;
    }
    sums.split(ofF.plain(f), 0, ofG.plain(g), 0, 0, f.length);
    return Arrays.stream(sums.out)
        .map(sum -> Math.log(sum) + ofF.middle() + ofG.middle())
        .toArray();
  }

  /** Adds the product of {@code size} weights of f and of g, from the given places, to out. */
  private void split(double[] f, int atF, double[] g, int atG, int atOut, int size) {
    if (inLogs && size == 1) {
      out[atOut] = Logs.add(out[atOut], f[atF] + g[atG]);
      return;
    }
    if (!inLogs && size == BLOCK) {
      block(f, atF, g, atG, atOut);
      return;
    }
    // Truncation leaves most large sets without weight.
    if (isZero(f, atF, size) || isZero(g, atG, size)) {
      return;
    }
    if (size >= 1024) {
      Execution.checkCancelled();
    }
    int half = size / 2;
    split(f, atF, g, atG, atOut, half);
    if (correlating) {
      split(f, atF + half, g, atG + half, atOut, half);
    } else {
      split(f, atF, g, atG + half, atOut + half, half);
    }
    for (int i = 0; i < half; i++) {
      double off = g[atG + i];
      double on = g[atG + half + i];
      halves[half + i] = inLogs ? Logs.add(off, on) : off + on;
    }
    split(f, atF + half, halves, half, atOut + half, half);
  }

  private boolean isZero(double[] weights, int from, int size) {
    for (int i = from; i < from + size; i++) {
      if (weights[i] != zero) {
        return false;
      }
    }
    return true;
  }

  /** Two channels written out, since most of the time is spent here. */
  private void block(double[] f, int atF, double[] g, int atG, int at) {
    double f0 = f[atF];
    double f1 = f[atF + 1];
    double f2 = f[atF + 2];
    double f3 = f[atF + 3];
    double g0 = g[atG];
    double g1 = g[atG + 1];
    double g2 = g[atG + 2];
    double g3 = g[atG + 3];
    if (correlating) {
      out[at] += f0 * g0 + f1 * g1 + f2 * g2 + f3 * g3;
      out[at + 1] += f1 * (g0 + g1) + f3 * (g2 + g3);
      out[at + 2] += f2 * (g0 + g2) + f3 * (g1 + g3);
      out[at + 3] += f3 * (g0 + g1 + g2 + g3);
    } else {
      out[at] += f0 * g0;
      out[at + 1] += f1 * (g0 + g1) + f0 * g1;
      out[at + 2] += f2 * (g0 + g2) + f0 * g2;
      out[at + 3] += f3 * (g0 + g1 + g2 + g3) + f2 * (g1 + g3) + f1 * (g2 + g3) + f0 * g3;
    }
  }
}
