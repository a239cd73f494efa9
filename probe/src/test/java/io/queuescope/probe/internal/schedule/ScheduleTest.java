package io.queuescope.probe.internal.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.collector.ProbePlan;
import io.queuescope.probe.internal.send.SimulatedPath;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.stamp.StampKey;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

public class ScheduleTest {
  public static final double ONE_PERCENT_POINT = 3.857;

  private static final double UNKNOWN = Double.POSITIVE_INFINITY;
  private static final PathSettings DEFAULTS = PathSettings.to(SimulatedPath.TARGET).build();

  private record Load(double rate, double trainRate, double busiestMinuteBps) {}

  private static Load run(PathSettings settings, double capacityBps, int seconds) {
    Schedule schedule = new Schedule(new SplittableRandom(1), true);
    schedule.plan(
        settings,
        new ProbePlan(ProbePlan.USUAL.forward(), List.of(), capacityBps),
        Pattern.Limits.MIRRORED,
        0);
    int headerBytes = settings.address().getAddress().getAddress().length == 4 ? 42 : 62;
    double[] bits = new double[seconds];
    double instants = 0;
    double trains = 0;
    for (; schedule.dueNs() < seconds * 1e9; schedule.served(schedule.dueNs())) {
      instants++;
      boolean train = schedule.trains().pick(schedule.dueNs()).packets() > 1;
      trains += train ? 1 : 0;
      bits[(int) (schedule.dueNs() / 1_000_000_000)] +=
          8 * (train ? 4 * (1400 + headerBytes) : settings.probeBytes() + headerBytes);
    }
    double busiest = 0;
    for (int from = 0; from + 60 <= seconds; from++) {
      busiest = Math.max(busiest, Arrays.stream(bits, from, from + 60).sum() / 60);
    }
    return new Load(instants / seconds, trains / seconds, busiest);
  }

  @Test
  void anInstantIsServedEarlyByLessThanItsSlackAndNeverRightBehindAnother() {
    Schedule schedule = new Schedule(new SplittableRandom(3), true);
    PathSettings settings =
        PathSettings.to(new InetSocketAddress(InetAddress.getLoopbackAddress(), 862))
            .rate(10)
            .build();
    schedule.plan(settings, ProbePlan.USUAL, Pattern.Limits.MIRRORED, 0);
    long servedNs = 0;
    long dueNs = 0;
    for (int instant = 0; instant < 10_000; instant++) {
      assertThat(schedule.dueNs() - schedule.earliestNs()).isLessThan(1_000_000);
      assertThat(schedule.earliestNs() - servedNs)
          .isGreaterThanOrEqualTo((schedule.dueNs() - dueNs) / 2);
      servedNs = schedule.earliestNs();
      dueNs = schedule.dueNs();
      schedule.served(servedNs);
    }
    assertThat(servedNs).isLessThan(dueNs);
  }

  @Test
  void gapsPassTheAndersonDarlingTestForTheExponential() {
    Schedule schedule = new Schedule(new SplittableRandom(1), true);
    schedule.plan(
        DEFAULTS.with(SimulatedPath.TARGET, 1000, 4), ProbePlan.USUAL, Pattern.Limits.MIRRORED, 0);
    double[] gapsMs = new double[100_000];
    for (int i = 0; i < gapsMs.length; i++) {
      long beforeNs = schedule.dueNs();
      schedule.served(schedule.dueNs());
      gapsMs[i] = (schedule.dueNs() - beforeNs) / 1e6;
    }

    assertThat(andersonDarling(gapsMs)).isLessThan(ONE_PERCENT_POINT);
  }

  @Test
  void aTimerThatIsOftenLateDoesNotBunchTheProbes() {
    SplittableRandom random = new SplittableRandom(2);
    double[] gapsMs =
        gapsMs(1000, 2000, () -> (long) (30_000 * Math.exp(1.3 * random.nextGaussian())));

    assertThat(andersonDarling(gapsMs)).isLessThan(ONE_PERCENT_POINT);
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 1000, 50_000})
  void theRateHoldsWhenEveryWakeUpTakesASchedulersTick(int rate) {
    double[] gapsMs = gapsMs(rate, 50_000, () -> 4_000_000);

    assertThat(Arrays.stream(gapsMs).average().orElseThrow())
        .isCloseTo(1e3 / rate, withinPercentage(2));
  }

  /** The gaps of a sender that is late by so much whenever it has slept. */
  private static double[] gapsMs(int rate, int count, LongSupplier latenessNs) {
    Schedule schedule = new Schedule(new SplittableRandom(1), true);
    schedule.plan(
        DEFAULTS.with(SimulatedPath.TARGET, rate, 0), ProbePlan.USUAL, Pattern.Limits.MIRRORED, 0);
    double[] gapsMs = new double[count];
    long nowNs = 0;
    for (int i = 0; i < count; i++) {
      boolean sleeps = schedule.serveNs() > nowNs && !schedule.wakeful();
      long nextNs = Math.max(nowNs + 1, schedule.serveNs()) + (sleeps ? latenessNs.getAsLong() : 0);
      gapsMs[i] = (nextNs - nowNs) / 1e6;
      nowNs = nextNs;
      schedule.served(nowNs);
    }
    return gapsMs;
  }

  /** The statistic against the exponential with mean 1. */
  public static double andersonDarling(double[] gaps) {
    double[] sorted = Arrays.stream(gaps).sorted().toArray();
    int n = sorted.length;
    double sum = 0;
    for (int i = 0; i < n; i++) {
      sum += (2 * i + 1) * (Math.log(-Math.expm1(-sorted[i])) - sorted[n - 1 - i]);
    }
    return -n - sum / n;
  }

  @ParameterizedTest
  @CsvSource({"192.0.2.1, false", "2001:db8::1, false", "192.0.2.1, true", "2001:db8::1, true"})
  void defaultProbingStaysUnder300KilobitsInEveryMinuteOfThreeHours(String host, boolean signed) {
    PathSettings settings =
        PathSettings.to(new InetSocketAddress(host, 862))
            .key(signed ? StampKey.of(new byte[16]) : null)
            .build();
    Load load = run(settings, UNKNOWN, 10_800);

    assertThat(load.busiestMinuteBps()).isLessThan(300_000);
    assertThat(load.rate()).isCloseTo(100, withinPercentage(0.5));
    assertThat(load.trainRate()).isCloseTo(settings.trainRate(), withinPercentage(10));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5e6, 1e6, 2e6, 4e6, 5.5e6, 10e6})
  void probesStayUnderATwentiethOfAKnownCapacityAndTrainsNeverStop(double capacityBps) {
    Load load = run(DEFAULTS, capacityBps, 3600);

    assertThat(load.busiestMinuteBps()).isLessThan(0.05 * capacityBps);
    assertThat(load.trainRate()).isGreaterThan(0.05);
  }

  @Test
  void trainsBackOffBeforeTheRateDoes() {
    Load moderate = run(DEFAULTS, 4e6, 600);
    assertThat(moderate.rate()).isCloseTo(100, withinPercentage(2));
    assertThat(moderate.trainRate()).isLessThan(2.3);
    assertThat(run(DEFAULTS, 1e6, 600).rate()).isLessThan(40);
  }
}
