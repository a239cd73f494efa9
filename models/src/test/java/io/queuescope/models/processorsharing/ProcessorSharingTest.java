package io.queuescope.models.processorsharing;

import static io.queuescope.models.internal.flows.FlowSimulation.exponential;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.internal.flows.FlowSimulation;
import io.queuescope.models.processorsharing.ProcessorSharing.Flows;
import io.queuescope.models.processorsharing.ProcessorSharing.Method;
import io.queuescope.models.processorsharing.ProcessorSharing.Result;
import io.queuescope.models.processorsharing.SharedLink.Discipline;
import io.queuescope.models.processorsharing.SharedLink.FlowClass;
import io.queuescope.models.processorsharing.SharedLink.Phase;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Links carry one byte a second, so that sizes are times. */
class ProcessorSharingTest {
  private static final SharedLink GPS =
      link(Discipline.GPS, new FlowClass("a", 0.16, 2, 3), new FlowClass("b", 0.32, 1.5, 7));

  private static SharedLink link(Discipline discipline, FlowClass... classes) {
    return new SharedLink(8, discipline, List.of(classes));
  }

  private static void assertSame(Result found, Result expected, double percent) {
    expected
        .classes()
        .forEach((name, flows) -> assertSame(found.classes().get(name), flows, percent));
    assertSame(found.all(), expected.all(), percent);
  }

  private static void assertSame(Flows found, Flows expected, double percent) {
    assertThat(found.meanFlows()).isCloseTo(expected.meanFlows(), withinPercentage(percent));
    assertThat(found.flowsSecondMoment())
        .isCloseTo(expected.flowsSecondMoment(), withinPercentage(percent));
  }

  @Test
  void dpsWithCoxSizesMatchesASimulation() {
    List<Phase> phases = List.of(new Phase(0.5, 0.25), new Phase(1, 0.5), new Phase(2, 0));
    SharedLink link =
        link(Discipline.DPS, new FlowClass("a", 0.6, 0.5, 5), new FlowClass("b", 0.3, phases, 1));
    FlowSimulation.Network network =
        new FlowSimulation.Network() {
          @Override
          public int place(int k, int[] flows, SplittableRandom random) {
            return k;
          }

          @Override
          public double rate(int place, int[] flows) {
            return (place == 0 ? 5.0 : 1.0) / (5 * flows[0] + flows[1]);
          }
        };
    FlowSimulation.Sizes sizes =
        (k, random) -> {
          double luck = k == 0 ? 1 : random.nextDouble();
          return exponential(0.5, random)
              + (luck < 0.25 ? exponential(1, random) : 0)
              + (luck < 0.125 ? exponential(2, random) : 0);
        };
    var simulated = FlowSimulation.run(network, 2, new double[] {0.6, 0.3}, sizes, 1_500_000);
    List<Flows> solved = List.copyOf(ProcessorSharing.solve(link, Method.EXACT).classes().values());
    for (int k = 0; k < 2; k++) {
      assertThat(solved.get(k).meanFlows()).isCloseTo(simulated.flows()[k], withinPercentage(2));
      assertThat(solved.get(k).flowsSecondMoment())
          .isCloseTo(simulated.squares()[k], withinPercentage(5));
    }
  }

  @Test
  void dpsWithEqualWeightsIsInsensitive() {
    FlowClass[] classes = {
      new FlowClass("a", 0.5, List.of(new Phase(0.1, 0.01), new Phase(80, 0)), 2),
      new FlowClass("b", 0.18, List.of(new Phase(1, 1), new Phase(1, 1), new Phase(1, 0)), 2)
    };
    assertSame(
        ProcessorSharing.solve(link(Discipline.DPS, classes), Method.EXACT),
        ProcessorSharing.solve(link(Discipline.PS, classes), Method.EXACT),
        1e-6);
  }

  @Test
  void extrapolationIsExactForDpsAtAnyLoad() {
    Random random = new Random(1);
    for (int trial = 0; trial < 16; trial++) {
      int count = 1 + trial % 4;
      double load = random.nextDouble(0.05, 0.98) / count;
      FlowClass[] classes = new FlowClass[count];
      for (int k = 0; k < count; k++) {
        double size = Math.exp(random.nextDouble(5));
        classes[k] = new FlowClass("c" + k, load / size, size, Math.exp(random.nextDouble(4)));
      }
      SharedLink link = link(Discipline.DPS, classes);
      assertSame(
          ProcessorSharing.solve(link, Method.EXTRAPOLATION),
          ProcessorSharing.solve(link, Method.EXACT),
          1e-4);
    }
  }

  @Test
  void gpsWithAnOverwhelmingWeightIsPreemptivePriority() {
    SharedLink link =
        link(Discipline.GPS, new FlowClass("a", 0.5, 1, 1e9), new FlowClass("b", 0.1, 4, 1));
    Result result = ProcessorSharing.solve(link, Method.EXTRAPOLATION);
    assertThat(result.classes().get("a").flowsSecondMoment()).isCloseTo(3, withinPercentage(0.1));
    assertThat(result.classes().get("b").meanTransferSeconds())
        .isCloseTo(4 / 0.5 + (0.5 + 1.6) / (0.5 * 0.1), withinPercentage(0.1));
  }

  @Test
  void extrapolationNeedsFarFewerStatesThanPlainTruncation() {
    Result extrapolated = ProcessorSharing.solve(GPS, Method.EXTRAPOLATION);
    Result plain = ProcessorSharing.solve(GPS, Method.PLAIN_TRUNCATION);
    assertSame(extrapolated, plain, 0.1);
    assertThat(4 * extrapolated.truncation().states()).isLessThan(plain.truncation().states());
  }

  @Test
  void aSmallTruncationReportsItsError() {
    Result rough = ProcessorSharing.solve(GPS, Method.EXTRAPOLATION, 5);
    Result fine = ProcessorSharing.solve(GPS, Method.PLAIN_TRUNCATION, 90);
    double error =
        rough.classes().get("b").flowsSecondMoment() / fine.classes().get("b").flowsSecondMoment()
            - 1;
    assertThat(rough.truncation().states()).isEqualTo(36);
    assertThat(rough.truncation().relativeError()).isCloseTo(error, withinPercentage(2));
  }

  @Test
  void gpsWithMoreClassesThanAnyBoxHoldsExtrapolatesTheTail() {
    FlowClass[] classes =
        IntStream.range(0, 10)
            .mapToObj(k -> new FlowClass("c" + k, 0.01, 1, 1 + k))
            .toArray(FlowClass[]::new);
    Result result = ProcessorSharing.solve(link(Discipline.GPS, classes), Method.EXTRAPOLATION);
    assertThat(result.truncation().onTotal()).isTrue();
    // With equal sizes the total is that of a single queue.
    assertThat(result.all().meanFlows()).isCloseTo(1 / 9.0, withinPercentage(0.01));
  }

  @Test
  void refusesWhatAMethodCannotDo() {
    assertThatThrownBy(() -> ProcessorSharing.solve(GPS, Method.EXACT))
        .hasMessageContaining("extrapolation");
    assertThatThrownBy(() -> ProcessorSharing.solve(GPS, Method.EXTRAPOLATION, 100_000))
        .hasMessageContaining("too large");
    SharedLink full = link(Discipline.PS, new FlowClass("a", 0.1, 10, 1));
    assertThatThrownBy(() -> ProcessorSharing.solve(full, Method.EXACT))
        .hasMessageContaining("overload");
  }
}
