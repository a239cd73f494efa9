package io.queuescope.models.red;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.complex.Complex;

/**
 * The characteristic equation P(z) + gain exp(-z delay) = 0, where P is the product of (z - pole)
 * over two or three poles in the left half-plane, and the gain is positive.
 *
 * <p>It has infinitely many roots, so none is guessed at. Nyquist's criterion counts exactly those
 * to the right of any vertical line, from the phase at the few frequencies where the two terms are
 * equally large; bisection then moves the line onto the rightmost.
 */
record DelayedLoop(List<Complex> poles, double gain, double delay) {
  private static final double LEAST_FREQUENCY = 1e-140;

  /** The roots of z^2 + sum z + product, both positive, with the rightmost first. */
  static List<Complex> quadraticRoots(double sum, double product) {
    double discriminant = sum * sum / 4 - product;
    double spread = Math.sqrt(Math.abs(discriminant));
    return discriminant < 0
        ? List.of(new Complex(-sum / 2, spread), new Complex(-sum / 2, -spread))
        : List.of(new Complex(-product / (sum / 2 + spread)), new Complex(-sum / 2 - spread));
  }

  boolean stable() {
    return rootsRightOf(0) == 0;
  }

  Mode rightmost() {
    double left = 0;
    double right = Math.pow(gain, 1.0 / poles.size());
    if (stable()) {
      double slowest = poles.stream().mapToDouble(pole -> -pole.getReal()).min().orElseThrow();
      right = 0;
      left = -0.7 * Math.max(LEAST_FREQUENCY, Math.min(slowest, 1 / delay));
      while (rootsRightOf(left) == 0 && Double.isFinite(left)) {
        right = left;
        left *= 2;
      }
    }
    for (int i = 0; i < 200 && right - left > 1e-13 * Math.abs(left); i++) {
      double middle = (left + right) / 2;
      if (rootsRightOf(middle) == 0) {
        right = middle;
      } else {
        left = middle;
      }
    }
    return new Mode(left, rootsRightOf(left) % 2 == 1 ? 0 : frequencyOfRootNear(left));
  }

  int rootsRightOf(double line) {
    int roots = 0;
    int realPoles = 0;
    for (Complex pole : poles) {
      if (pole.getReal() > line) {
        roots++;
        realPoles += pole.getImaginary() == 0 ? 1 : 0;
      }
    }
    // Where the delayed term is the larger, each passage of the phase through an odd multiple of pi
    // is a pair of roots. At frequency 0 the phase is pi for each real pole to the right.
    boolean delayedLarger = logExcess(line, LEAST_FREQUENCY) < 0;
    roots -= delayedLarger ? realPoles : 0;
    for (double frequency : crossovers(line)) {
      double phase = Math.PI * realPoles + phaseGain(line, frequency);
      double turns = Math.min(1e8, Math.floor((phase + Math.PI) / (2 * Math.PI)));
      roots += (int) (delayedLarger ? 2 * turns : -2 * turns);
      delayedLarger = !delayedLarger;
    }
    return roots;
  }

  /** How far the phase of P over the delayed term has turned since frequency 0. */
  private double phaseGain(double line, double frequency) {
    double phase = frequency * delay;
    for (Complex pole : poles) {
      double across = Math.abs(line - pole.getReal());
      double turn =
          Math.atan2(frequency - pole.getImaginary(), across)
              + Math.atan2(pole.getImaginary(), across);
      phase += pole.getReal() > line ? -turn : turn;
    }
    return phase;
  }

  /** The logarithm of the size of P over that of the delayed term. */
  private double logExcess(double line, double frequency) {
    double log = line * delay - Math.log(gain);
    for (Complex pole : poles) {
      double across = line - pole.getReal();
      double along = frequency - pole.getImaginary();
      log += Math.log(Math.max(Double.MIN_NORMAL, across * across + along * along)) / 2;
    }
    return log;
  }

  /** The rising frequencies at which both terms are equally large. */
  private List<Double> crossovers(double line) {
    List<Double> bounds = new ArrayList<>(List.of(LEAST_FREQUENCY));
    bounds.addAll(turningFrequencies(line));
    double equalSize = Math.exp((Math.log(gain) - line * delay) / poles.size());
    double resonance = Math.abs(poles.get(0).getImaginary());
    bounds.add(2 * (LEAST_FREQUENCY + resonance + equalSize));
    List<Double> crossovers = new ArrayList<>();
    for (int i = 1; i < bounds.size(); i++) {
      double low = bounds.get(i - 1);
      double high = bounds.get(i);
      if (low < high && (logExcess(line, low) < 0) != (logExcess(line, high) < 0)) {
        crossovers.add(crossover(line, low, high));
      }
    }
    return crossovers;
  }

  private double crossover(double line, double low, double high) {
    UnivariateFunction excess = log -> logExcess(line, high * Math.exp(log));
    double span = Math.log(low / high);
    return span < -1e-14 && excess.value(span) * excess.value(0) < 0
        ? high * Math.exp(new BrentSolver(1e-15, 1e-15, 0).solve(100_000, excess, span, 0))
        : Math.abs(excess.value(0)) < Math.abs(excess.value(span)) ? high : low;
  }

  /**
   * Where the size of P turns. With real poles it only rises. With a complex pair, which comes
   * first, and a third pole, its square is (u^2 + b u + c)(u + d) in the squared frequency u.
   */
  private List<Double> turningFrequencies(double line) {
    Complex pair = poles.get(0).subtract(line);
    if (pair.getImaginary() == 0) {
      return List.of();
    }
    double across = pair.getReal() * pair.getReal();
    double along = pair.getImaginary() * pair.getImaginary();
    double b = 2 * (across - along);
    double c = (across + along) * (across + along);
    double d = Math.pow(poles.get(2).getReal() - line, 2);
    double half = -(b + d) / 3;
    double product = (c + b * d) / 3;
    double outer = half + Math.copySign(Math.sqrt(half * half - product), half);
    return List.of(Math.min(outer, product / outer), Math.max(outer, product / outer)).stream()
        .filter(u -> u > 0)
        .map(Math::sqrt)
        .toList();
  }

  /** A root on the line is at a crossover, or else within rounding of a pole. */
  private double frequencyOfRootNear(double line) {
    List<Double> candidates = new ArrayList<>(crossovers(line));
    candidates.add(Math.abs(poles.get(0).getImaginary()));
    return candidates.stream()
        .min(Comparator.comparingDouble(frequency -> newtonStep(new Complex(line, frequency))))
        .orElseThrow();
  }

  private double newtonStep(Complex z) {
    Complex product = Complex.ONE;
    Complex slope = Complex.ZERO;
    for (Complex pole : poles) {
      slope = slope.multiply(z.subtract(pole)).add(product);
      product = product.multiply(z.subtract(pole));
    }
    Complex delayed = z.multiply(-delay).add(Math.log(gain)).exp();
    return product.add(delayed).abs() / slope.subtract(delayed.multiply(delay)).abs();
  }
}
