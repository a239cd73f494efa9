package io.queuescope.models.multicast;

import io.queuescope.models.Execution;
import java.util.function.BiConsumer;
import org.apache.commons.math3.complex.Complex;

/**
 * For each channel, the weights of a link's occupancies by all other channels. Halving the channels
 * again and again takes n log n convolutions, and never subtracts. Weights may be complex.
 */
final class LeaveOneOut {
  /** Weights by occupancy. {@code imaginary} is empty if they are real. */
  static final class Weights {
    final double[] real;
    final double[] imaginary;

    Weights(double[] real, double[] imaginary) {
      this.real = real;
      this.imaginary = imaginary;
    }

    /**
     * The sum from {@code from} to {@code to}, each times {@code decay} at its distance to that.
     */
    Complex sum(int from, int to, double[] decay) {
      double re = 0;
      double im = 0;
      for (int x = Math.max(0, from); x <= to; x++) {
        re += real[x] * decay[to - x];
        im += imaginary.length == 0 ? 0 : imaginary[x] * decay[to - x];
      }
      return new Complex(re, im);
    }
  }

  private final int[] widths;
  private final double[] off;
  private final Complex[] on;

  LeaveOneOut(int[] widths, double[] off, Complex[] on) {
    this.widths = widths;
    this.off = off;
    this.on = on;
  }

  /** Adds the other channels to {@code start}, which it uses up, for each channel in turn. */
  void forEach(Weights start, BiConsumer<Integer, Weights> use) {
    visit(0, widths.length, start, use);
  }

  private void visit(int from, int to, Weights others, BiConsumer<Integer, Weights> use) {
    if (to - from == 1) {
      use.accept(from, others);
      return;
    }
    Execution.checkCancelled();
    int middle = (from + to) / 2;
    Weights copy = new Weights(others.real.clone(), others.imaginary.clone());
    visit(from, middle, with(copy, middle, to), use);
    visit(middle, to, with(others, from, middle), use);
  }

  private Weights with(Weights weights, int from, int to) {
    double[] re = weights.real;
    double[] im = weights.imaginary;
    for (int channel = from; channel < to; channel++) {
      int width = widths[channel];
      double stay = off[channel];
      double a = on[channel].getReal();
      double b = on[channel].getImaginary();
      if (im.length == 0) {
        for (int x = re.length - 1; x >= width; x--) {
          re[x] = stay * re[x] + a * re[x - width];
        }
      } else {
        for (int x = re.length - 1; x >= width; x--) {
          re[x] = stay * re[x] + a * re[x - width] - b * im[x - width];
          im[x] = stay * im[x] + a * im[x - width] + b * re[x - width];
        }
      }
      for (int x = 0; x < Math.min(width, re.length); x++) {
        re[x] *= stay;
        if (im.length > 0) {
          im[x] *= stay;
        }
      }
    }
    return weights;
  }
}
