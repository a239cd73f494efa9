package io.queuescope.models.processorsharing;

import static io.queuescope.models.Draws.between;
import static io.queuescope.models.Draws.trials;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.processorsharing.ProcessorSharing.Flows;
import io.queuescope.models.processorsharing.ProcessorSharing.Method;
import io.queuescope.models.processorsharing.ProcessorSharing.Result;
import io.queuescope.models.processorsharing.SharedLink.Discipline;
import io.queuescope.models.processorsharing.SharedLink.FlowClass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** What must hold on a shared link of one byte a second. */
class SharingPropertiesTest {
  private static List<FlowClass> classes(
      SplittableRandom random, int count, double load, double spread) {
    double[] shares = random.doubles(count, 0.1, 1).toArray();
    double all = Arrays.stream(shares).sum();
    List<FlowClass> classes = new ArrayList<>();
    for (double share : shares) {
      double bytes = between(random, 1, spread);
      classes.add(
          new FlowClass(
              "c" + classes.size(), load * share / all / bytes, bytes, between(random, 1, spread)));
    }
    return classes;
  }

  private static Result solve(Discipline discipline, List<FlowClass> classes) {
    return ProcessorSharing.solve(
        new SharedLink(8, discipline, classes), Method.defaultFor(discipline));
  }

  private static void assertConserved(Result result, List<FlowClass> classes, double percent) {
    double work = 0;
    double expected = 0;
    for (FlowClass given : classes) {
      Flows flows = result.classes().get(given.name());
      work += flows.meanFlows() * given.meanBytes();
      expected += given.trafficBps() / 8 * given.meanBytes() / (1 - result.load());
      assertThat(flows.throughputBps()).isBetween(0.0, 1.001 * (8 - given.trafficBps()));
      assertThat(flows.flowsSecondMoment()).isGreaterThan(Math.pow(flows.meanFlows(), 2));
    }
    assertThat(work).isCloseTo(expected, withinPercentage(percent));
  }

  @Test
  void dpsConservesWorkAndAHigherWeightHelps() {
    trials(
        60,
        random -> {
          List<FlowClass> classes =
              classes(random, random.nextInt(2, 17), 1 - between(random, 1e-4, 0.9), 1e4);
          Result result = solve(Discipline.DPS, classes);
          assertConserved(result, classes, 1e-3);

          FlowClass first = classes.get(0);
          classes.set(
              0,
              new FlowClass(
                  "c0", first.arrivalsPerSecond(), first.meanBytes(), 2 * first.weight()));
          assertThat(solve(Discipline.DPS, classes).classes().get("c0").meanFlows())
              .isLessThan(result.classes().get("c0").meanFlows());
        });
  }

  @Test
  void gpsConservesWorkWithinTheErrorThatItStates() {
    trials(
        20,
        random -> {
          List<FlowClass> classes = classes(random, 2, random.nextDouble(0.05, 0.85), 10);
          Result result = solve(Discipline.GPS, classes);
          assertConserved(
              result,
              classes,
              100 * Math.max(ProcessorSharing.TOLERANCE, result.truncation().relativeError()));
        });
  }

  @Test
  void extrapolationAgreesWithTheExactMethod() {
    trials(
        20,
        random -> {
          SharedLink link =
              new SharedLink(
                  8,
                  Discipline.DPS,
                  classes(random, random.nextInt(1, 5), random.nextDouble(0.05, 0.99), 100));
          assertThat(ProcessorSharing.solve(link, Method.EXTRAPOLATION).all().flowsSecondMoment())
              .isCloseTo(
                  ProcessorSharing.solve(link, Method.EXACT).all().flowsSecondMoment(),
                  withinPercentage(0.1));
        });
  }
}
