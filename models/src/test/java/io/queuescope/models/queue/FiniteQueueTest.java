package io.queuescope.models.queue;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.RefusedException;
import io.queuescope.models.queue.FiniteQueue.Metrics;
import java.math.BigDecimal;
import java.math.MathContext;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class FiniteQueueTest {
  private static final MathContext DIGITS = new MathContext(450);

  @ParameterizedTest
  @CsvSource({
    "0.25, 0.05, 10",
    "0.9, 0.1, 40",
    "0.9000001, 0.1, 40",
    "2.6, 0.1, 25",
    "0, 0.8, 6",
    "0.6, 0.1, 1",
    "0.999, 1e-5, 60"
  })
  void exponentialServiceMatchesTheMarkovChain(double cross, double probes, int buffer) {
    double[] weights = new double[buffer + 1];
    double total = 0;
    for (int j = 0; j <= buffer; j++) {
      weights[j] = Math.pow(cross + probes, j);
      total += weights[j];
    }
    RealVector fullAtNextProbe = fullAtNextProbe(cross, probes, buffer);
    double admitted = total - weights[buffer];
    double response = 0;
    double lossAfterSuccess = 0;
    for (int j = 0; j < buffer; j++) {
      response += (j + 1) * weights[j] / admitted;
      lossAfterSuccess += fullAtNextProbe.getEntry(j + 1) * weights[j] / admitted;
    }

    Metrics found = new FiniteQueue(Service.EXPONENTIAL, 1, cross, probes, buffer).metrics();

    assertThat(found.loss()).isCloseTo(weights[buffer] / total, withinPercentage(1e-9));
    assertThat(found.utilization()).isCloseTo(1 - 1 / total, within(1e-13));
    assertThat(found.responseTimeSeconds()).isCloseTo(response, withinPercentage(1e-9));
    assertThat(found.lossAfterLoss()).isCloseTo(fullAtNextProbe.getEntry(buffer), within(1e-10));
    assertThat(found.successAfterSuccess()).isCloseTo(1 - lossAfterSuccess, within(1e-10));
  }

  /** By starting length, from the resolvent of the chain without probes. */
  private static RealVector fullAtNextProbe(double cross, double probes, int buffer) {
    RealMatrix resolvent = MatrixUtils.createRealIdentityMatrix(buffer + 1).scalarMultiply(probes);
    for (int j = 0; j < buffer; j++) {
      resolvent.addToEntry(j, j, cross);
      resolvent.addToEntry(j, j + 1, -cross);
      resolvent.addToEntry(j + 1, j + 1, 1);
      resolvent.addToEntry(j + 1, j, -1);
    }
    RealVector full = new ArrayRealVector(buffer + 1);
    full.setEntry(buffer, probes);
    return new LUDecomposition(resolvent).getSolver().solve(full);
  }

  @ParameterizedTest
  @CsvSource({
    "1e-6, 30",
    "0.001, 70",
    "0.03, 120",
    "0.3, 100",
    "0.7, 1",
    "0.7, 2",
    "0.9, 97",
    "0.9999, 130",
    "1, 130",
    "1.0000001, 110",
    "1.2, 10",
    "1.2, 120",
    "8, 30",
    "40, 3",
    "150, 2"
  })
  void deterministicServiceMatchesTheAlternatingSeriesInLongArithmetic(double load, int buffer) {
    BigDecimal rho = BigDecimal.valueOf(load);
    BigDecimal[] alpha = alphas(rho, buffer);
    BigDecimal alphaSum = BigDecimal.ZERO;
    for (int j = 1; j <= buffer; j++) {
      alphaSum = alphaSum.add(alpha[j]);
    }
    BigDecimal busy = rho.multiply(alpha[buffer]);
    BigDecimal all = busy.add(BigDecimal.ONE);
    double loss = all.subtract(alpha[buffer]).divide(all, DIGITS).doubleValue();
    BigDecimal packets = all.multiply(BigDecimal.valueOf(buffer)).subtract(alphaSum);

    Metrics found = new FiniteQueue(Service.DETERMINISTIC, 1, load, 0, buffer).metrics();

    assertThat(found.loss()).isPositive().isCloseTo(loss, withinPercentage(1e-8));
    assertThat(found.utilization())
        .isCloseTo(busy.divide(all, DIGITS).doubleValue(), withinPercentage(1e-9));
    assertThat(found.responseTimeSeconds())
        .isCloseTo(packets.divide(busy, DIGITS).doubleValue(), withinPercentage(1e-9));
  }

  /** From index 2, the Taylor coefficients of 1 / (exp(rho (z - 1)) - z), by long division. */
  private static BigDecimal[] alphas(BigDecimal rho, int count) {
    BigDecimal[] terms = new BigDecimal[1500];
    terms[0] = BigDecimal.ONE;
    BigDecimal exp = BigDecimal.ONE;
    for (int k = 1; k < terms.length; k++) {
      terms[k] = terms[k - 1].multiply(rho).divide(BigDecimal.valueOf(k), DIGITS);
      exp = exp.add(terms[k], DIGITS);
    }
    BigDecimal[] alpha = new BigDecimal[count + 2];
    alpha[1] = BigDecimal.ONE;
    alpha[2] = exp;
    for (int j = 3; j <= count; j++) {
      alpha[j] = alpha[j - 1].multiply(exp, DIGITS);
      for (int k = 1; k <= j - 2; k++) {
        alpha[j] = alpha[j].subtract(alpha[j - k].multiply(terms[k]), DIGITS);
      }
    }
    return alpha;
  }

  @ParameterizedTest
  @EnumSource(Service.class)
  void hugeBuffersReachTheLimitsOfAnUnlimitedOne(Service service) {
    double variance = service == Service.EXPONENTIAL ? 1 : 0;
    long buffer = 2_000_000_000;
    Metrics light = new FiniteQueue(service, 1, 0.8, 0, buffer).metrics();
    Metrics heavy = new FiniteQueue(service, 1, 4, 0, buffer).metrics();
    Metrics critical = new FiniteQueue(service, 1, 1, 0, buffer).metrics();

    assertThat(light.loss()).isZero();
    assertThat(light.responseTimeSeconds()).isCloseTo(1 + 2 * (1 + variance), within(1e-10));
    assertThat(heavy.loss()).isCloseTo(0.75, within(1e-14));
    assertThat(heavy.responseTimeSeconds()).isCloseTo((double) buffer, within(1.0));
    assertThat(critical.loss()).isCloseTo((1 + variance) / 2 / buffer, withinPercentage(1e-6));
  }

  @ParameterizedTest
  @EnumSource(Service.class)
  void everyMetricStaysInRangeAtExtremeLoads(Service service) {
    for (double load : new double[] {0, 1e-320, 1e-300, 1e-30, 1e-9, 1, 99, 800, 1e30, 1e99}) {
      for (long buffer : new long[] {1, 2, 50, 10_000, 2_000_000_000}) {
        Metrics found = new FiniteQueue(service, 1, load / 2, load / 2, buffer).metrics();
        assertThat(found.loss()).as("%s", found).isBetween(0.0, 1.0);
        assertThat(found.utilization()).as("%s", found).isBetween(0.0, 1.0);
        assertThat(found.responseTimeSeconds()).isBetween(1 - 1e-9, buffer * (1 + 1e-9));
        if (found.lossAfterLoss() != null) {
          assertThat(found.lossAfterLoss()).as("%s", found).isBetween(0.0, 1.0);
          assertThat(found.successAfterSuccess()).as("%s", found).isBetween(0.0, 1.0);
        }
      }
    }
  }

  @Test
  void refusesAQueueWithoutRoomOrService() {
    assertThatThrownBy(() -> new FiniteQueue(Service.EXPONENTIAL, 1, 1, 0, 0))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining("buffer");
    assertThatThrownBy(() -> new FiniteQueue(Service.EXPONENTIAL, 0, 1, 0, 5))
        .hasMessageContaining("service rate");
  }
}
