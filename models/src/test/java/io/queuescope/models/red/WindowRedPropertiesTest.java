package io.queuescope.models.red;

import static io.queuescope.models.Draws.between;
import static io.queuescope.models.Draws.trials;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.queue.Service;
import io.queuescope.models.red.RedSystem.Sample;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What must hold of TCP at a RED queue, from 1 Mbit/s to 400 Gbit/s. */
class WindowRedPropertiesTest {
  private static WindowRed recommended(SplittableRandom random) {
    double pps = between(random, 100, 3e7);
    double rtt = between(random, 0.002, 0.4);
    double delay = Math.max(5 / pps, rtt * between(random, 0.01, 2));
    double flows = Math.max(1, pps * (rtt + delay) / between(random, 4, 200));
    return WindowRed.recommended(new Link(Service.DETERMINISTIC, pps, null), flows, rtt, delay);
  }

  @Test
  void aRecommendationMeetsItsDelayForgetsInSecondsAndConservesPackets() {
    trials(
        60,
        random -> {
          WindowRed system = recommended(random);
          RedSettings red = system.red();
          double pps = system.link().serviceRatePps();
          Equilibrium at = system.equilibrium().orElseThrow();
          double drop = at.dropProbability();
          double window =
              at.arrivalRatePps() * system.rttSeconds(at.queuePackets()) / system.flows().flows();

          assertThat(at.queuePackets())
              .isCloseTo(2 * red.minThresholdPackets(), withinPercentage(1e-4));
          assertThat(1 / red.weight() / pps).isLessThan(5.001);
          assertThat(at.arrivalRatePps() * (1 - drop)).isBetween(0.89 * pps, 1.000001 * pps);
          assertThat(drop * window / 2).isCloseTo((1 - drop) / window, withinPercentage(1e-4));
          assertThat(system.mode(at).stable()).isEqualTo(system.stable());
        });
  }

  @Test
  void moreFlowsLengthenTheQueueAndALongerPathShortensIt() {
    trials(
        30,
        random -> {
          TcpRed tcp = recommended(random).flows();
          TcpRed more = new TcpRed(tcp.link(), tcp.red(), 1.1 * tcp.flows(), tcp.rttSeconds());
          TcpRed longer = new TcpRed(tcp.link(), tcp.red(), tcp.flows(), 1.1 * tcp.rttSeconds());

          assertThat(queue(tcp)).isStrictlyBetween(queue(longer), queue(more));
        });
  }

  private static double queue(TcpRed tcp) {
    return new WindowRed(tcp).equilibrium().orElseThrow().queuePackets();
  }

  @Test
  void aSmallDisturbanceGrowsOrDiesAsTheRootSays() {
    trials(
        25,
        random -> {
          TcpRed tcp = recommended(random).flows();
          double weight = Math.min(1, between(random, 0.5, 50) / tcp.link().serviceRatePps());
          WindowRed system = new WindowRed(tcp.with(tcp.red().withWeight(weight)));
          Equilibrium at = system.equilibrium().orElseThrow();
          Mode mode = system.mode(at);
          double rtt = system.rttSeconds(at.queuePackets());
          double end = Math.min(5000 * rtt, 8 / Math.abs(mode.realPerSecond()));
          List<Double> late = IntStream.range(0, 200).mapToObj(i -> end * (1 + i / 200.0)).toList();
          double queue = at.queuePackets();
          Sample start = new Sample(0, queue, 1.01 * queue, at.arrivalRatePps());
          double furthest =
              system.course(start, late, Execution.quiet()).samples().stream()
                  .mapToDouble(sample -> Math.abs(sample.queuePackets() / queue - 1))
                  .max()
                  .orElseThrow();

          assertThat(furthest < 0.01).as("%s %s", mode, furthest).isEqualTo(mode.stable());
        });
  }

  @Test
  void aGigabitLinkIsSteadyWithTheCustomaryWeightAndSettlesInSeconds() {
    Link link = new Link(Service.DETERMINISTIC, 1e9 / 12_000, 4000);
    WindowRed system = WindowRed.recommended(link, 200, 0.05, 0.005);
    Sample cold = new Sample(0, 0, 0, 200 / 0.05);

    assertThat(new WindowRed(system.flows().with(system.red().withWeight(0.002))).stable())
        .isTrue();
    assertThat(
            system.course(cold, List.of(10.0), Execution.quiet()).samples().get(0).queuePackets())
        .isCloseTo(0.005 * link.serviceRatePps(), withinPercentage(1));
  }
}
