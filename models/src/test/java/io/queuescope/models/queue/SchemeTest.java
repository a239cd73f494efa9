package io.queuescope.models.queue;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.models.queue.FiniteQueue.Metrics;
import io.queuescope.models.queue.Inference.Solution;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SchemeTest {
  private static final double RATE_PPS = 1000;

  private static FiniteQueue queue(Scheme scheme, double load, double probeShare, long buffer) {
    double offeredPps = load * RATE_PPS;
    return new FiniteQueue(
        scheme.service(), RATE_PPS, offeredPps * (1 - probeShare), offeredPps * probeShare, buffer);
  }

  private static Observation observe(FiniteQueue queue) {
    Metrics seen = queue.metrics();
    return new Observation(
        seen.loss(),
        seen.utilization(),
        seen.responseTimeSeconds(),
        seen.lossAfterLoss(),
        seen.successAfterSuccess(),
        queue.probeRatePps(),
        queue.serviceRatePps());
  }

  private static void assertRecovers(Scheme scheme, FiniteQueue truth) {
    Inference found = scheme.solve(observe(truth));
    assertThat(found.solutions())
        .as("%s: %s", truth, found)
        .anyMatch(
            one ->
                Math.abs(one.load() / truth.metrics().load() - 1) < 1e-5
                    && Math.abs(one.serviceRatePps() / RATE_PPS - 1) < 1e-4
                    && Math.abs(one.bufferRealPackets() / truth.bufferPackets() - 1) < 1e-4);
    if (!List.of(Scheme.S4, Scheme.S5, Scheme.S9).contains(scheme)) {
      assertThat(found.solutions()).as("%s", truth).hasSize(1);
    }
  }

  /** The buffer must show in every metric, so load^K is kept moderate. */
  @ParameterizedTest
  @EnumSource(Scheme.class)
  void recoversRandomQueuesFromTheirOwnMetrics(Scheme scheme) {
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 400; i++) {
      long buffer = Math.round(Math.exp(random.nextDouble(Math.log(2), Math.log(20_000))));
      double load = i % 10 == 0 ? 1 : Math.exp(random.nextDouble(-6, 6) / buffer);
      double probeShare = Math.exp(random.nextDouble(-5, -0.1)) / Math.pow(buffer / 2.0, i % 3);
      assertRecovers(scheme, queue(scheme, load, Math.max(1e-6, probeShare), buffer));
    }
  }

  @ParameterizedTest
  @EnumSource(Scheme.class)
  void recoversAQueueWithoutCrossTraffic(Scheme scheme) {
    for (double load : new double[] {0.4, 0.8, 1, 1.7}) {
      assertRecovers(scheme, queue(scheme, load, 1, 6));
    }
  }

  @ParameterizedTest
  @EnumSource(Scheme.class)
  void recoversABufferOfOneUnlessEveryServiceRateFits(Scheme scheme) {
    for (double load : new double[] {0.05, 0.7, 1, 3}) {
      FiniteQueue truth = queue(scheme, load, 0.1, 1);
      if (List.of(Scheme.S2, Scheme.S3, Scheme.S8).contains(scheme)) {
        assertThat(scheme.solve(observe(truth)).reason()).startsWith("not identifiable");
      } else {
        assertRecovers(scheme, truth);
      }
    }
  }

  @Test
  void recoversLargeBuffersFromLossBelowLoadOneAndFromDelayAbove() {
    for (Scheme scheme : List.of(Scheme.S1, Scheme.S10, Scheme.I, Scheme.II, Scheme.XI)) {
      assertRecovers(scheme, queue(scheme, 0.3, 0.1, 250));
      assertRecovers(scheme, queue(scheme, 0.98, 0.1, 10_000));
    }
    for (Scheme scheme : List.of(Scheme.S4, Scheme.II, Scheme.VIII, Scheme.IX)) {
      assertRecovers(scheme, queue(scheme, 2.7, 0.1, 10_000));
      assertRecovers(scheme, queue(scheme, 1.1, 0.1, 5_000_000));
    }
  }

  @Test
  void separatesCloseRootsAtSmallBuffersWithDenseProbes() {
    SplittableRandom random = new SplittableRandom(4);
    for (int i = 0; i < 3000; i++) {
      double load = Math.exp(random.nextDouble(-2.3, 0));
      assertRecovers(Scheme.S4, queue(Scheme.S4, load, random.nextDouble(0.4, 1), 2 + i % 2));
    }
  }

  @Test
  void saysWhenEveryLargeBufferFits() {
    for (Scheme scheme : List.of(Scheme.V, Scheme.VI, Scheme.VIII, Scheme.S6)) {
      assertThat(scheme.solve(observe(queue(scheme, 0.3, 0.1, 200))).reason())
          .startsWith("not identifiable");
    }
    assertThat(Scheme.III.solve(observe(queue(Scheme.III, 2, 0.1, 200))).reason())
        .startsWith("not identifiable");
  }

  @Test
  void findsEveryRootThatAFineScanOverTheBufferFinds() {
    SplittableRandom random = new SplittableRandom(2);
    int ambiguous = 0;
    for (int i = 0; i < 60; i++) {
      FiniteQueue truth =
          queue(
              Scheme.S4,
              random.nextDouble(0.3, 2),
              Math.exp(random.nextDouble(-6, -1)),
              random.nextInt(2, 20));
      List<Double> scanned = scanBuffers(truth);
      List<Solution> found = Scheme.S4.solve(observe(truth)).solutions();
      assertThat(found).as("%s", truth).hasSameSizeAs(scanned);
      for (int j = 0; j < found.size(); j++) {
        assertThat(found.get(j).bufferRealPackets() / scanned.get(j)).isCloseTo(1, within(0.006));
      }
      ambiguous += found.size() > 1 ? 1 : 0;
    }
    assertThat(ambiguous).isGreaterThan(10);
  }

  private static List<Double> scanBuffers(FiniteQueue truth) {
    Metrics seen = truth.metrics();
    List<Double> roots = new ArrayList<>();
    double last = Double.NaN;
    for (double buffer = 1.0001; buffer < 300; buffer *= 1.005) {
      double size = buffer;
      double logLoad =
          Roots.between(x -> new ExponentialQueue(x, size).loss() - seen.loss(), -40, 5);
      ExponentialQueue queue = new ExponentialQueue(logLoad, buffer);
      double probeLoad =
          truth.probeRatePps() * seen.responseTimeSeconds() / queue.responseServices();
      double misfit =
          1 / (1 + queue.recoveryOdds(probeLoad)) - Metric.LOSS_AFTER_LOSS.of(observe(truth));
      if (misfit * last < 0 && probeLoad <= queue.load()) {
        roots.add(buffer);
      }
      last = misfit;
    }
    return roots;
  }

  @Test
  void anyObservationGivesSoundSolutionsOrAReason() {
    SplittableRandom random = new SplittableRandom(3);
    double[] odd = {
      0, 1, -1, 0.5, 1e-300, 1e-320, 1 - 1e-16, 1e-17, 1e300, Double.NaN, Double.POSITIVE_INFINITY
    };
    for (int i = 0; i < 1500; i++) {
      double[] v = new double[7];
      for (int j = 0; j < v.length; j++) {
        double plain = j < 5 ? Math.pow(random.nextDouble(), 3) : Math.exp(random.nextDouble(12));
        v[j] = random.nextInt(6) == 0 ? odd[random.nextInt(odd.length)] : plain;
      }
      Observation seen = new Observation(v[0], v[1], v[2], v[3], v[4], v[5], v[6]);
      for (Scheme scheme : Scheme.values()) {
        Inference found = scheme.solve(seen);
        boolean sound =
            found.solutions().isEmpty() == (found.reason() != null)
                && found.solutions().stream().allMatch(SchemeTest::isSound);
        assertThat(sound).as("%s of %s: %s", scheme, seen, found).isTrue();
      }
    }
  }

  private static boolean isSound(Solution one) {
    return one.crossRatePps() >= 0
        && one.bufferRealPackets() >= 1
        && Double.isFinite(one.load() + one.crossRatePps() + one.bufferRealPackets());
  }

  @Test
  void namesWhatIsMissing() {
    Observation lossOnly = new Observation(0.1, null, 0.01, null, null, 50, null);
    assertThat(Scheme.II.solve(lossOnly).reason()).contains("service rate");
    assertThat(Scheme.S1.solve(lossOnly).reason()).contains("utilization was not observed");
    assertThat(Scheme.firstFor(Service.EXPONENTIAL, lossOnly)).isEmpty();
  }
}
