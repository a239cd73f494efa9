package io.queuescope.models.red;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;

class DelayedLoopTest {
  @Test
  void findsTheRootThatNewtonFindsFromAGridOfGuesses() {
    SplittableRandom random = new SplittableRandom(1);
    int real = 0;
    int higherBranch = 0;
    for (int i = 0; i < 200; i++) {
      List<Complex> poles = new ArrayList<>();
      if (i % 3 == 0) {
        poles.add(new Complex(-logUniform(random, 0.01, 100)));
      } else {
        poles.addAll(
            DelayedLoop.quadraticRoots(
                logUniform(random, 0.01, 30), logUniform(random, 0.01, 900)));
      }
      poles.add(new Complex(-logUniform(random, 0.01, 30)));
      DelayedLoop loop = new DelayedLoop(poles, logUniform(random, 1e-4, 1e4), 1);

      Complex expected = rightmostByNewton(loop);
      Mode found = loop.rightmost();

      double tolerance = 1e-6 * expected.abs();
      assertThat(found.realPerSecond())
          .as("%s", loop)
          .isCloseTo(expected.getReal(), within(tolerance));
      assertThat(found.imagPerSecond())
          .as("%s", loop)
          .isCloseTo(Math.abs(expected.getImaginary()), within(tolerance));
      assertThat(loop.stable()).isEqualTo(expected.getReal() < 0);
      real += found.oscillatory() ? 0 : 1;
      higherBranch += found.imagPerSecond() > 2 * Math.PI ? 1 : 0;
    }
    assertThat(real).isGreaterThan(10);
    assertThat(higherBranch).isGreaterThan(10);
  }

  @Test
  void keepsItsDigitsWhenTimeScalesAreFarApart() {
    // With one pole far out, z + gain' exp(-z) = 0 remains: on the axis at gain' = pi / 2.
    List<Complex> poles = List.of(new Complex(-1e-12), new Complex(-1e12));
    Mode marginal = new DelayedLoop(poles, 1e12 * Math.PI / 2, 1).rightmost();
    Mode slow = new DelayedLoop(poles, 3, 1).rightmost();

    assertThat(marginal.realPerSecond()).isCloseTo(0, within(1e-10));
    assertThat(marginal.imagPerSecond()).isCloseTo(Math.PI / 2, within(1e-10));
    assertThat(slow.realPerSecond()).isCloseTo(-4e-12, within(1e-21));
    assertThat(slow.oscillatory()).isFalse();
  }

  private static double logUniform(SplittableRandom random, double least, double most) {
    return Math.exp(random.nextDouble(Math.log(least), Math.log(most)));
  }

  private static Complex rightmostByNewton(DelayedLoop loop) {
    List<Complex> guesses = new ArrayList<>();
    loop.poles().forEach(pole -> guesses.add(pole.add(new Complex(0, 1e-3))));
    for (double re : new double[] {-8, -2, -0.1, 1, 4}) {
      for (double im = 0.05; im < 40; im += 1.5) {
        guesses.add(new Complex(re, im));
      }
    }
    Complex best = new Complex(Double.NEGATIVE_INFINITY);
    for (Complex z : guesses) {
      for (int i = 0; i < 60; i++) {
        Complex product = Complex.ONE;
        Complex inverses = Complex.ZERO;
        for (Complex pole : loop.poles()) {
          product = product.multiply(z.subtract(pole));
          inverses = inverses.add(z.subtract(pole).reciprocal());
        }
        Complex delayed = z.negate().exp().multiply(loop.gain());
        Complex step = product.add(delayed).divide(product.multiply(inverses).subtract(delayed));
        z = z.subtract(step);
        if (step.abs() < 1e-11 * z.abs()) {
          best = z.getReal() > best.getReal() ? z : best;
          break;
        }
      }
    }
    return best;
  }
}
