package io.queuescope.collector;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.PathReport.Bottleneck;
import io.queuescope.collector.SimulatedLink.Sizes;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Prints the rows of the accuracy table in docs/inference.md, and fails if a figure is not found,
 * if its median error is too large, or if an interval or a bound misses too often.
 */
class AccuracyTest {
  private static final int SEEDS = 20;

  /** Stands for a figure that the probes cannot show, so that only honesty is asked of it. */
  private static final double HIDDEN = Double.NaN;

  /** The largest median errors that are accepted, in per cent. */
  record Bar(double capacity, double load, double buffer) {}

  private static final Bar OVERLOADED = new Bar(0.5, 3, 3);

  record Case(
      String name, double capacityBps, double crossLoad, Bar bar, Consumer<SimulatedPath> change) {
    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Case> cases() {
    return Stream.of(
        new Case("1 Mbit/s, overloaded", 1e6, 1.2, OVERLOADED, path -> path.trainsPerSecond = 0.5),
        new Case("10 Mbit/s, half loaded", 1e7, 0.5, new Bar(0.5, 3, HIDDEN), path -> {}),
        new Case("10 Mbit/s, overloaded", 1e7, 1.2, new Bar(0.1, 1, 1), path -> {}),
        new Case(
            "same, mixed sizes", 1e7, 1.2, OVERLOADED, path -> path.bottleneck.sizes = Sizes.IMIX),
        new Case(
            "same, buffer in bytes",
            1e7,
            1.2,
            OVERLOADED,
            path -> {
              path.bottleneck.bufferPackets = 10_000;
              path.bottleneck.bufferBytes = 75_000;
            }),
        new Case(
            "same, 5 % random loss", 1e7, 1.2, new Bar(0.5, 6, 3), path -> path.randomLoss = 0.05),
        new Case(
            "same, behind a second busy hop",
            1e7,
            1.2,
            OVERLOADED,
            path -> path.hops.add(0, new SimulatedLink(2e7, 0.6, 100))),
        new Case(
            "10 Mbit/s shaper, 70 % loaded",
            1e7, 0.7, new Bar(0.5, 5, HIDDEN), path -> path.bottleneck.burstBytes = 3100),
        new Case(
            "same, its timer 40 us late",
            1e7,
            0.7,
            new Bar(1, 7, HIDDEN),
            path -> {
              path.bottleneck.burstBytes = 3100;
              path.bottleneck.timerLateSeconds = 40e-6;
            }),
        new Case("100 Mbit/s, half loaded", 1e8, 0.5, new Bar(1, 7, HIDDEN), path -> {}),
        new Case("100 Mbit/s, overloaded", 1e8, 1.2, OVERLOADED, path -> {}),
        new Case("1 Gbit/s, overloaded", 1e9, 1.2, new Bar(HIDDEN, 3, 3), path -> {}),
        new Case(
            "same, 0.5 us of noise",
            1e9,
            1.2,
            new Bar(1, 3, 3),
            path -> path.noiseSeconds = 0.5e-6),
        new Case("10 Gbit/s, overloaded", 1e10, 1.2, new Bar(HIDDEN, HIDDEN, HIDDEN), path -> {}));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void figuresAreFoundAndClaimsHoldTheTruth(Case scenario) {
    List<Bottleneck> found = new ArrayList<>();
    SimulatedPath path = null;
    for (int seed = 0; seed < SEEDS; seed++) {
      path = new SimulatedPath(seed, scenario.capacityBps, scenario.crossLoad, 50);
      path.farClock = time -> 3 + 40e-6 * time;
      scenario.change.accept(path);
      found.add(path.minute(SimulatedPath.BASE_DELAY).bottleneck());
    }
    System.out.println(
        String.join(
            " | ",
            "| " + scenario.name,
            cell(found, Bottleneck::capacityBps, scenario.capacityBps, scenario.bar.capacity),
            cell(
                found,
                Bottleneck::crossBps,
                path.crossBps(),
                scenario.bar.capacity + scenario.bar.load),
            cell(found, Bottleneck::load, path.load(), scenario.bar.load),
            cell(found, Bottleneck::bufferSeconds, path.bufferSeconds(), scenario.bar.buffer)
                + " |"));
  }

  private static String cell(
      List<Bottleneck> found,
      Function<Bottleneck, Estimate> figure,
      double truth,
      double mostMedianError) {
    List<Estimate> all = found.stream().map(figure).toList();
    long misses =
        all.stream()
            .filter(
                each ->
                    each.known()
                        ? truth < each.low() || truth > each.high()
                        : each.value() != null && each.value() > truth)
            .count();
    // A 95 % interval misses more than three times in twenty less than once in fifty.
    assertThat(misses).isLessThanOrEqualTo(3);
    double[] errors =
        all.stream()
            .filter(Estimate::known)
            .mapToDouble(each -> 100 * Math.abs(each.value() / truth - 1))
            .sorted()
            .toArray();
    if (!Double.isNaN(mostMedianError)) {
      assertThat(errors.length).as("runs with an estimate").isGreaterThanOrEqualTo(SEEDS - 2);
      assertThat(errors[errors.length / 2]).isLessThanOrEqualTo(mostMedianError);
    }
    if (errors.length < SEEDS / 2) {
      return all.stream().filter(each -> each.value() != null).count() >= SEEDS / 2
          ? "bound"
          : "unknown";
    }
    return String.format(
            Locale.ROOT, "%.1f / %.1f", errors[errors.length / 2], errors[errors.length - 1])
        + (misses > 0 ? " (" + misses + " missed)" : "");
  }
}
