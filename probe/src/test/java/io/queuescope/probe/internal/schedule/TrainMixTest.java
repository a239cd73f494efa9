package io.queuescope.probe.internal.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.collector.ProbePlan;
import io.queuescope.collector.ProbePlan.Train;
import io.queuescope.probe.internal.protocol.Volley;
import io.queuescope.probe.internal.send.SimulatedPath;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.stamp.StampKey;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The load and the patterns that plans lead to, counted packet by packet. */
class TrainMixTest {
  private static final PathSettings DEFAULTS = PathSettings.to(SimulatedPath.TARGET).build();
  private static final Pattern.Limits SHAPED =
      new Pattern.Limits(true, true, Train.LONGEST, Integer.MAX_VALUE);

  private record Sent(double seconds, Volley volley) {}

  /** A run under plans that are handed over every 2 s. */
  private static final class Run {
    final List<Sent> trains = new ArrayList<>();
    final double[] outBits;
    final double[] backBits;
    long instants;

    Run(PathSettings settings, int seconds, IntFunction<ProbePlan> planAt) {
      outBits = new double[seconds];
      backBits = new double[seconds];
      int headerBytes = settings.address().getAddress().getAddress().length == 4 ? 42 : 62;
      Schedule schedule = new Schedule(new SplittableRandom(1), true);
      for (int second = 0; second < seconds; second++) {
        if (second % 2 == 0) {
          schedule.plan(settings, planAt.apply(second), SHAPED, second * 1_000_000_000L);
        }
        for (; schedule.dueNs() < (second + 1) * 1e9; schedule.served(schedule.dueNs())) {
          Volley volley = schedule.trains().pick(schedule.dueNs());
          int chaser = volley.chased() ? settings.probeBytes() + headerBytes : 0;
          outBits[second] += 8 * (volley.packets() * (volley.bytes() + headerBytes) + chaser);
          backBits[second] += 8 * (volley.length() * (volley.replyBytes() + headerBytes) + chaser);
          instants++;
          if (volley.replies() == 1) {
            schedule.trains().earn(volley.packets() * (volley.bytes() - volley.replyBytes()));
          }
          if (volley.length() > 1) {
            trains.add(new Sent(schedule.dueNs() / 1e9, volley));
          }
        }
      }
    }

    double[] timesOf(int packets, int replies) {
      return trains.stream()
          .filter(sent -> sent.volley.packets() == packets && sent.volley.replies() == replies)
          .mapToDouble(Sent::seconds)
          .toArray();
    }
  }

  private static Train train(double share, int length) {
    return new Train(share, length, null, false);
  }

  private static ProbePlan forward(Train... trains) {
    return new ProbePlan(List.of(trains), List.of(), null);
  }

  private static double busiestMinuteBps(double[] bits) {
    return IntStream.rangeClosed(0, bits.length - 60)
        .mapToDouble(from -> Arrays.stream(bits, from, from + 60).sum() / 60)
        .max()
        .orElseThrow();
  }

  private static List<Train> anyTrains(SplittableRandom random) {
    int count = 1 + random.nextInt(3);
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                new Train(
                    1.0 / count,
                    random.nextBoolean() ? 2 + random.nextInt(7) : 9 + random.nextInt(168),
                    random.nextInt(3) == 0 ? Integer.valueOf(random.nextInt(2000)) : null,
                    random.nextBoolean()))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "192.0.2.1, false, 100, 300000",
    "2001:db8::1, false, 100, 300000",
    "2001:db8::1, true, 100, 300000",
    "192.0.2.1, false, 10, 32000"
  })
  void noPlansTakeAMinuteOrARunPastTheSettingsLoad(
      String host, boolean signed, double rate, double mostBps) {
    PathSettings settings =
        PathSettings.to(new InetSocketAddress(host, 862))
            .rate(rate)
            .key(signed ? StampKey.of(new byte[16]) : null)
            .build();
    int seconds = 7200;
    Run run =
        new Run(
            settings,
            seconds,
            second -> {
              SplittableRandom random = new SplittableRandom(second / (second < 3600 ? 90 : 6));
              return new ProbePlan(
                  anyTrains(random), random.nextBoolean() ? anyTrains(random) : List.of(), null);
            });

    for (double[] bits : List.of(run.outBits, run.backBits)) {
      assertThat(busiestMinuteBps(bits)).isLessThan(mostBps);
      assertThat(Arrays.stream(bits).average().orElseThrow())
          .isBetween(0.6 * settings.bitsPerSecond(), settings.bitsPerSecond());
    }
    assertThat(run.instants / (double) seconds).isCloseTo(rate, withinPercentage(1.5));
  }

  @Test
  void aLongTrainLeavesAsSoonAsItsShareHasPaidForItWhateverThePlanWasMeanwhile() {
    Run run =
        new Run(DEFAULTS, 45, second -> forward(train(0.3, 4), train(0.7, second < 8 ? 170 : 176)));

    // Four trains of four a second, less the single probes that they replace.
    double savingBytesPerSecond = 0.7 * 4 * (4 * 1442 - 106);
    double paidSeconds = (176 * 1442 - 106) / savingBytesPerSecond;
    assertThat(run.timesOf(176, 0)).hasSize(2);
    assertThat(run.timesOf(176, 0)[0]).isBetween(paidSeconds, paidSeconds + 0.1);
    assertThat(run.timesOf(4, 0).length / 45.0).isCloseTo(1.2, withinPercentage(30));
  }

  @Test
  void savingsForALongerTrainDoNotLeaveInOneHeap() {
    double[] times =
        new Run(DEFAULTS, 14, second -> forward(train(1, second < 10 ? 176 : 24))).timesOf(24, 0);

    assertThat(times.length).isGreaterThan(3);
    assertThat(IntStream.range(1, times.length)).allMatch(i -> times[i] - times[i - 1] > 0.7);
  }

  @Test
  void shortTrainsDoNotStarveLongOnesInEitherDirection() {
    List<Train> mix = List.of(train(0.5, 4), train(0.5, 176));
    Run run = new Run(DEFAULTS, 1800, second -> new ProbePlan(mix, mix, null));

    // Half of 181 kbit/s would pay for 80 of each.
    assertThat(run.timesOf(176, 1).length).isGreaterThan(60);
    assertThat(run.timesOf(1, 176).length).isGreaterThan(50);
    assertThat(run.timesOf(1, 4).length).isGreaterThan(1800);
  }

  @Test
  void smallTrainsOfManySizesAllLeaveButAtMostTwiceAsOftenAsTheSettingsSay() {
    Train[] pairs =
        IntStream.range(0, 8)
            .mapToObj(i -> new Train(0.125, 2, 300 + 100 * i, false))
            .toArray(Train[]::new);
    Run run = new Run(DEFAULTS, 600, second -> forward(pairs));

    assertThat(run.trains.size() / 600.0).isCloseTo(8, withinPercentage(4));
    assertThat(run.trains.stream().map(sent -> sent.volley.bytes() + 42).distinct())
        .containsExactlyInAnyOrder(300, 400, 500, 600, 700, 800, 900, 1000);
  }

  @Test
  void onAVerySlowLinkTrainsLeaveRegularlyWithinATwentieth() {
    Run run =
        new Run(DEFAULTS, 3600, second -> new ProbePlan(List.of(train(1, 3)), List.of(), 128e3));

    double[] times = run.timesOf(3, 0);
    assertThat(times.length).isGreaterThan(3600 / 13);
    assertThat(IntStream.range(1, times.length)).allMatch(i -> times[i] - times[i - 1] < 15);
    assertThat(Arrays.stream(run.outBits).average().orElseThrow()).isLessThan(0.05 * 128e3);
  }

  @Test
  void givenTrainsStayAsTheyAreButStillBackOff() {
    ProbePlan plan = new ProbePlan(List.of(train(1, 72)), List.of(train(1, 4)), 2e6);
    for (PathSettings.Builder pinned :
        List.of(
            PathSettings.to(SimulatedPath.TARGET).trainLength(4),
            PathSettings.to(SimulatedPath.TARGET).adapt(false))) {
      Run run = new Run(pinned.build(), 300, second -> plan);

      assertThat(run.timesOf(4, 0)).isNotEmpty().hasSize(run.trains.size());
      assertThat(busiestMinuteBps(run.outBits)).isLessThan(0.05 * 2e6);
    }
  }

  @Test
  void theLongTrainsOfPathsThatStartTogetherKeepApart() {
    Turns turns = Turns.forLongTrains();
    List<TrainMix> paths = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      paths.add(new TrainMix(new SplittableRandom(i), turns));
      paths.get(i).plan(DEFAULTS, forward(train(1, 72)), SHAPED, 0);
    }
    List<Long> timesMs = new ArrayList<>();
    for (long ms = 0; ms < 8000; ms += 10) {
      for (TrainMix path : paths) {
        if (path.pick(ms * 1_000_000).packets() == 72) {
          timesMs.add(ms);
        }
      }
    }

    assertThat(timesMs).hasSize(20);
    assertThat(IntStream.range(1, 20)).allMatch(i -> timesMs.get(i) - timesMs.get(i - 1) >= 50);
  }
}
