package io.queuescope.models.red;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.queue.Service;
import io.queuescope.models.red.RedSystem.Sample;
import io.queuescope.models.red.StableRanges.Range;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TcpRedTest {
  private static final Link LINK = new Link(Service.DETERMINISTIC, 1000, null);

  private static TcpRed flows(double count, double rtt, double weight, boolean gentle) {
    return new TcpRed(LINK, new RedSettings(5, 30, 0.1, weight, gentle), count, rtt);
  }

  private static List<Sample> course(RedSystem system, Sample start, Double... times) {
    return system.course(start, List.of(times), Execution.quiet()).samples();
  }

  @ParameterizedTest
  @CsvSource({"10, LINEAR", "60, GENTLE"})
  void theEquilibriumObeysTheSquareRootLawAndPollaczekKhintchine(double count, Region region) {
    Equilibrium at = flows(count, 0.1, 0.002, true).equilibrium().orElseThrow();
    double drop = at.dropProbability();
    double load = (1 - drop) * at.arrivalRatePps() / 1000;
    double queue = at.queuePackets();

    assertThat(at.region()).isEqualTo(region);
    assertThat(at.arrivalRatePps() * 0.1 / count).isCloseTo(Math.sqrt(2 / drop - 2), within(1e-9));
    assertThat(queue).isCloseTo(load + load * load / 2 / (1 - load), within(1e-8));
    assertThat(drop)
        .isCloseTo(queue < 30 ? (queue - 5) / 250 : 0.1 + 0.03 * (queue - 30), within(1e-12));
  }

  @Test
  void aDisturbanceDiesOutJustBelowTheWeightLimitAndGrowsJustAbove() {
    double limit = flows(20, 0.15, 0.002, false).weightLimit(Linearisation.QUEUE_LAG).orElseThrow();
    for (double factor : new double[] {0.8, 1.2}) {
      TcpRed tcp = flows(20, 0.15, factor * limit, false);
      Equilibrium at = tcp.equilibrium().orElseThrow();
      double queue = at.queuePackets();
      double period = tcp.mode(at, Linearisation.QUEUE_LAG).periodSeconds();
      Sample start = new Sample(0, queue, queue + 0.01, at.arrivalRatePps());
      double[] off =
          course(tcp, start, period, 1.25 * period, 5 * period, 5.25 * period).stream()
              .mapToDouble(s -> s.queuePackets() - queue)
              .toArray();
      assertThat(Math.hypot(off[2], off[3]) > Math.hypot(off[0], off[1])).isEqualTo(factor > 1);
    }
  }

  @Test
  void tooManyFlowsSaturateUnlessRedIsGentle() {
    assertThat(flows(60, 0.1, 0.002, false).equilibrium()).isEmpty();
    assertThat(flows(60, 0.1, 0.002, false).stable(Linearisation.INSTANT_QUEUE)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"0.00008", "0.0004"})
  void aSmallDisturbanceChangesInEachPeriodAsTheRootSays(double weight) {
    TcpRed tcp = flows(20, 0.15, weight, false);
    Equilibrium at = tcp.equilibrium().orElseThrow();
    Mode mode = tcp.mode(at, Linearisation.QUEUE_LAG);
    double queue = at.queuePackets();
    double period = mode.periodSeconds();

    List<Sample> samples =
        course(
            tcp,
            new Sample(0, queue, queue + 0.01, at.arrivalRatePps()),
            period,
            1.25 * period,
            2 * period,
            2.25 * period);

    double[] off = samples.stream().mapToDouble(s -> s.queuePackets() - queue).toArray();
    assertThat(Math.hypot(off[2], off[3]) / Math.hypot(off[0], off[1]))
        .isCloseTo(Math.exp(mode.realPerSecond() * period), withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource({
    "20, 0.002, true, 50",
    "60, 0.002, false, 20",
    "10, 0.5, false, 50",
    "3, 0.02, false, 50"
  })
  void theCourseMatchesEulersMethodWithTinySteps(
      double count, double weight, boolean gentle, int trips) {
    double rtt = 0.1;
    int lag = 25_000;
    double h = rtt / 2 / lag;
    int steps = 2 * trips * lag;
    double[] rate = new double[2 * lag + 1];
    double[] drop = new double[rate.length];
    Arrays.fill(rate, count / rtt);
    double queue = 0;
    double average = 0;
    double peak = 0;
    for (int i = rate.length; i < rate.length + steps; i++) {
      double now = rate[i % rate.length];
      double atQueue = rate[(i - lag) % rate.length];
      double acked = rate[(i - 2 * lag) % rate.length];
      double lost = drop[(i - lag) % rate.length];
      double above = gentle ? Math.min(1, 0.1 + 0.03 * (average - 30)) : 1;
      double p = average > 30 ? above : Math.max(0, (average - 5) / 250);
      drop[i % rate.length] = p;
      rate[(i + 1) % rate.length] =
          now + h * acked * ((1 - lost) * count / (rtt * rtt * now) - lost * now / (2 * count));
      average += h * atQueue * weight * (queue - average);
      queue += h * (atQueue * (1 - p) - 1000 * (queue + 1 - Math.sqrt(queue * queue + 1)));
      peak = Math.max(peak, queue);
    }

    RedSystem.Course found =
        flows(count, rtt, weight, gentle)
            .course(new Sample(0, 0, 0, count / rtt), List.of(steps * h), Execution.quiet());

    Sample end = found.samples().get(0);
    assertThat(end.queuePackets()).isCloseTo(queue, withinPercentage(0.5));
    assertThat(end.averageQueuePackets()).isCloseTo(average, withinPercentage(0.5));
    assertThat(end.arrivalRatePps()).isCloseTo(rate[steps % rate.length], withinPercentage(0.5));
    assertThat(found.peakQueuePackets()).isCloseTo(peak, withinPercentage(0.5));
  }

  @Test
  void recommendsNothingIfMostPacketsWouldBeDropped() {
    assertThatThrownBy(() -> TcpRed.recommended(LINK, 1000, 0.01, 0.01))
        .hasMessageContaining("max_probability");
  }

  @Test
  void aStableRangeRunsFromSaturationToARootOnTheAxis() {
    List<Range> ranges =
        StableRanges.of(
            rtt -> flows(20, rtt, 0.0002, false),
            Linearisation.INSTANT_QUEUE,
            new Range(0.001, 10));

    assertThat(ranges).hasSize(1);
    double load = 31 - Math.sqrt(901);
    assertThat(ranges.get(0).from())
        .isCloseTo(0.9 * 20 * Math.sqrt(18) / (1000 * load), within(1e-9));
    TcpRed edge = flows(20, ranges.get(0).to(), 0.0002, false);
    assertThat(
            edge.mode(edge.equilibrium().orElseThrow(), Linearisation.INSTANT_QUEUE)
                .realPerSecond())
        .isCloseTo(0, within(1e-7));
  }

  @Test
  void anySettingsGiveFiniteRootsThatAgreeWithTheVerdict() {
    SplittableRandom random = new SplittableRandom(2);
    for (int i = 0; i < 300; i++) {
      double min = i % 5 == 0 ? 0 : Math.pow(10, random.nextDouble(-1, 5));
      RedSettings red =
          new RedSettings(
              min,
              min + Math.pow(10, random.nextDouble(-1, 5)),
              Math.min(1, Math.pow(10, random.nextDouble(-5, 0.5))),
              Math.min(1, Math.pow(10, random.nextDouble(-14, 1))),
              true);
      Link link = new Link(Service.values()[i % 2], Math.pow(10, random.nextDouble(0, 9)), null);
      TcpRed tcp =
          new TcpRed(
              link,
              red,
              Math.pow(10, random.nextDouble(-1, 6)),
              Math.pow(10, random.nextDouble(-6, 1)));
      for (Linearisation kind : Linearisation.values()) {
        Mode mode = tcp.mode(tcp.equilibrium().orElseThrow(), kind);
        assertThat(mode.realPerSecond() + mode.imagPerSecond()).as("%s", tcp).isFinite();
        assertThat(mode.stable()).as("%s", tcp).isEqualTo(tcp.stable(kind));
      }
    }
  }

  @Test
  void refusesACourseOfTooManyRoundTripsAtOnceAndHeedsCancellation() {
    TcpRed tcp = flows(20, 0.1, 0.002, true);
    Sample start = new Sample(0, 0, 0, 200);
    assertThatThrownBy(() -> course(tcp, start, 1e8)).hasMessageContaining("times");

    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> course(tcp, start, 1e4)).isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }
}
