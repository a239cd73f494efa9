package io.queuescope.models.red;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.queue.Service;
import io.queuescope.models.red.RedSystem.Sample;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.junit.jupiter.api.Test;

/** The equations are approximations. The tolerances here say how good they are. */
class AgainstPacketsTest {
  private static final Link LINK = new Link(Service.DETERMINISTIC, 2000, 100);
  private static final double STEP_SECONDS = 0.02;

  /** 40 s of queue lengths, after 60 s of settling. */
  private static final List<Double> TIMES =
      IntStream.range(3000, 5000).mapToObj(i -> i * STEP_SECONDS).toList();

  private static DescriptiveStatistics simulated(RedSystem system) {
    PacketSimulation packets = new PacketSimulation(system, 1);
    return new DescriptiveStatistics(TIMES.stream().mapToDouble(packets::queueAt).toArray());
  }

  private static DescriptiveStatistics modelled(TcpRed tcp) {
    Sample start = new Sample(0, 0, 0, tcp.flows() / tcp.rttSeconds());
    return new DescriptiveStatistics(
        tcp.course(start, TIMES, Execution.quiet()).samples().stream()
            .mapToDouble(Sample::queuePackets)
            .toArray());
  }

  /** The lag, from 0.8 s to 3 s, at which the queue most resembles itself, and how much it does. */
  private record Swing(double periodSeconds, double correlation) {
    static Swing of(DescriptiveStatistics queue) {
      double[] values = queue.getValues();
      double mean = queue.getMean();
      Swing best = new Swing(0, -1);
      for (int lag = 40; lag < 150; lag++) {
        double sum = 0;
        for (int i = lag; i < values.length; i++) {
          sum += (values[i] - mean) * (values[i - lag] - mean);
        }
        double correlation = sum / values.length / queue.getVariance();
        best = correlation > best.correlation ? new Swing(lag * STEP_SECONDS, correlation) : best;
      }
      return best;
    }
  }

  @Test
  void stableFlowsSettleAtTheEquilibrium() {
    TcpRed tcp = new TcpRed(LINK, new RedSettings(0, 30, 0.1, 2e-5, true), 50, 0.15);
    Equilibrium expected = tcp.equilibrium().orElseThrow();
    PacketSimulation packets = new PacketSimulation(tcp, 1);
    packets.queueAt(60);
    long arrivals = packets.arrivals;
    long drops = packets.drops;
    DescriptiveStatistics queue =
        new DescriptiveStatistics(TIMES.stream().mapToDouble(packets::queueAt).toArray());
    double arrived = (double) (packets.arrivals - arrivals);

    assertThat(tcp.stable(Linearisation.QUEUE_LAG)).isTrue();
    assertThat(arrived / 40).isCloseTo(expected.arrivalRatePps(), withinPercentage(5));
    assertThat((packets.drops - drops) / arrived)
        .isCloseTo(expected.dropProbability(), withinPercentage(15));
    assertThat(queue.getMean()).isCloseTo(expected.queuePackets(), withinPercentage(15));
    assertThat(Swing.of(queue).correlation).isLessThan(0.35);
  }

  @Test
  void unstableFlowsSwingAsTheCourseSays() {
    TcpRed tcp = new TcpRed(LINK, new RedSettings(10, 50, 0.1, 0.002, true), 50, 0.2);
    DescriptiveStatistics packets = simulated(tcp);
    DescriptiveStatistics model = modelled(tcp);

    assertThat(tcp.stable(Linearisation.QUEUE_LAG)).isFalse();
    assertThat(Swing.of(packets).correlation).isGreaterThan(0.6);
    assertThat(Swing.of(packets).periodSeconds)
        .isCloseTo(Swing.of(model).periodSeconds, withinPercentage(10));
    assertThat(packets.getMean()).isCloseTo(model.getMean(), withinPercentage(15));
    assertThat(packets.getStandardDeviation())
        .isCloseTo(model.getStandardDeviation(), withinPercentage(25));
  }

  @Test
  void theQueueingDelayHoldsALongQueueThatThePublishedModelCallsUnstable() {
    Link link = new Link(Service.DETERMINISTIC, 8000, 4000);
    TcpRed tcp = new TcpRed(link, new RedSettings(100, 500, 0.02, 0.002, true), 50, 0.05);
    WindowRed windows = new WindowRed(tcp);
    DescriptiveStatistics packets = simulated(windows);

    assertThat(tcp.stable(Linearisation.QUEUE_LAG)).isFalse();
    assertThat(windows.stable()).isTrue();
    assertThat(packets.getMean())
        .isCloseTo(windows.equilibrium().orElseThrow().queuePackets(), withinPercentage(10));
    assertThat(packets.getMin()).isGreaterThan(50);
  }

  @Test
  void theMeanOfManyRunsFollowsTheStepResponse() {
    OpenRed queue =
        new OpenRed(
            new Link(Service.EXPONENTIAL, 1000, 40),
            new RedSettings(10, 35, 0.5, 0.002, false),
            1300);
    List<Double> times = List.of(0.05, 0.15, 0.3, 0.6, 1.0, 1.5);
    int runs = 400;
    double[] lengths = new double[times.size()];
    double[] averages = new double[times.size()];
    for (int seed = 0; seed < runs; seed++) {
      PacketSimulation packets = new PacketSimulation(queue, seed);
      for (int i = 0; i < times.size(); i++) {
        lengths[i] += (double) packets.queueAt(times.get(i)) / runs;
        averages[i] += packets.average() / runs;
      }
    }

    List<Sample> model = queue.course(new Sample(0, 0, 0, 0), times, Execution.quiet()).samples();

    for (int i = 0; i < times.size(); i++) {
      assertThat(lengths[i]).isCloseTo(model.get(i).queuePackets(), within(2.5));
      assertThat(averages[i]).isCloseTo(model.get(i).averageQueuePackets(), within(1.0));
    }
  }
}
