package io.queuescope.benchmark;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.fluid.Fluid;
import io.queuescope.models.fluid.Source;
import io.queuescope.models.lossnetwork.LossNetwork;
import io.queuescope.models.multicast.Multicast;
import io.queuescope.testbed.Lab;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * What each sampler saves over plain Monte Carlo. Each gets a fixed amount of work on one thread;
 * its samples and time are then scaled, by the square of the error reached, to an error of 5 %.
 */
final class SamplerSavings {
  static final Execution ONE_THREAD = new Execution(1, done -> {});

  private static final double ERROR = 0.05;
  private static final double UNREACHABLE_ERROR = 1e-6;
  private static final double EFFORT = 0.15;

  /** Plain Monte Carlo needs more, to see enough rare events for a variance. */
  private static final double PLAIN_EFFORT = 0.6;

  private static final double WARM_UP_EFFORT = 0.03;

  private static final Results.Table TABLE =
      new Results.Table(
          "Samplers",
          "Problem",
          "Method",
          "Estimate",
          "Samples for 5 %",
          "Time for 5 %, ms",
          "Saving in samples",
          "Saving in time");

  private record Draw(Interval estimate, long samples) {}

  private record Need(double estimate, double samples, double millis) {}

  private SamplerSavings() {}

  static void measure(Lab lab, Results results) {
    lossNetwork(results);
    multicast(results);
    fluid(results);
  }

  /** Three access links and a core, with narrow and wide calls on each route. */
  static LossNetwork star() {
    List<LossNetwork.Link> links = new ArrayList<>(List.of(new LossNetwork.Link("core", 140e6)));
    List<LossNetwork.CallClass> classes = new ArrayList<>();
    for (String site : List.of("a", "b", "c")) {
      links.add(new LossNetwork.Link(site, 60e6));
      classes.add(new LossNetwork.CallClass(site + "-wide", 2e6, 7, List.of(site, "core")));
      classes.add(new LossNetwork.CallClass(site + "-narrow", 1e6, 16, List.of(site, "core")));
    }
    return new LossNetwork(links, classes);
  }

  private static void lossNetwork(Results results) {
    LossNetwork star = star();
    compare(
        results,
        "Loss network",
        LossNetwork.Method.MONTE_CARLO,
        LossNetwork.Method.values(),
        (method, precision) -> {
          LossNetwork.Result result = star.solve(method, precision, ONE_THREAD);
          return new Draw(result.classes().get(0).blocking(), result.samples());
        });
  }

  private static void multicast(Results results) {
    List<Multicast.Link> links = new ArrayList<>();
    List<Multicast.Population> viewers = new ArrayList<>();
    links.add(new Multicast.Link("feeder", 11e6, Optional.empty(), List.of()));
    for (String site : List.of("a", "b", "c")) {
      links.add(new Multicast.Link(site, 8e6, Optional.of("feeder"), List.of()));
      viewers.add(new Multicast.Population(site, site, 2.2, OptionalInt.empty()));
    }
    List<Multicast.Channel> channels =
        IntStream.rangeClosed(1, 14)
            .mapToObj(rank -> new Multicast.Channel("tv" + rank, 1e6, 1.0 / rank, 1))
            .toList();
    Multicast tree = new Multicast(links, channels, viewers);
    compare(
        results,
        "Multicast",
        Multicast.Method.MONTE_CARLO,
        Multicast.Method.values(),
        (method, precision) -> {
          Multicast.Result result = tree.solve(method, List.of("tv14"), precision, ONE_THREAD);
          return new Draw(result.populations().get(0).channels().get(0).time(), result.samples());
        });
  }

  private static void fluid(Results results) {
    Fluid link = new Fluid(List.of(Source.onOff("cameras", 10, 8e6, 0.03, 0.07)), List.of(40e6));
    Fluid.Method twisted = Fluid.Method.IMPORTANCE_SAMPLING;
    DoubleUnaryOperator bufferBytes =
        loss -> link.bufferFor(loss, twisted, Precision.DEFAULT, ONE_THREAD).bufferBytes().value();
    Solver<Fluid.Method> common = fluidLoss(link, bufferBytes.applyAsDouble(1e-4));
    compare(results, "Fluid, 1e-4", Fluid.Method.MONTE_CARLO, Fluid.Method.values(), common);
    Need rare = need(fluidLoss(link, bufferBytes.applyAsDouble(1e-9)), twisted, EFFORT);
    results.add(
        TABLE,
        "Fluid, 1e-9",
        name(twisted),
        rare.estimate(),
        rare.samples(),
        rare.millis(),
        "",
        "");
  }

  private static Solver<Fluid.Method> fluidLoss(Fluid link, double bufferBytes) {
    return (method, precision) -> {
      Fluid.Loss loss = link.loss(bufferBytes, method, precision, ONE_THREAD);
      return new Draw(loss.fraction(), loss.cycles());
    };
  }

  private interface Solver<M> {
    Draw solve(M method, Precision precision);
  }

  private static <M extends Enum<M>> void compare(
      Results results, String problem, M plainMethod, M[] methods, Solver<M> solver) {
    Need plain = need(solver, plainMethod, PLAIN_EFFORT);
    for (M method : methods) {
      if (method.name().equals("EXACT")) {
        double exact = solver.solve(method, Precision.DEFAULT).estimate().value();
        results.add(TABLE, problem, name(method), exact, "", "", "", "");
        continue;
      }
      Need need = method.equals(plainMethod) ? plain : need(solver, method, EFFORT);
      results.add(
          TABLE,
          problem,
          name(method),
          need.estimate(),
          need.samples(),
          need.millis(),
          plain.samples() / need.samples(),
          plain.millis() / need.millis());
    }
  }

  private static <M> Need need(Solver<M> solver, M method, double effort) {
    solver.solve(method, new Precision(2, UNREACHABLE_ERROR, WARM_UP_EFFORT));
    long startNs = System.nanoTime();
    Draw draw = solver.solve(method, new Precision(1, UNREACHABLE_ERROR, effort));
    double millis = (System.nanoTime() - startNs) / 1e6;
    Interval found = draw.estimate();
    double scale = Math.pow((found.high() - found.low()) / 2 / found.value() / ERROR, 2);
    return new Need(found.value(), scale * draw.samples(), scale * millis);
  }

  static String name(Enum<?> method) {
    return "`" + method.name().toLowerCase(Locale.ROOT).replace('_', '-') + "`";
  }
}
