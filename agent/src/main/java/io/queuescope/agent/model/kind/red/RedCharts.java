package io.queuescope.agent.model.kind.red;

import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.model.plot.Chart.Axis;
import io.queuescope.agent.model.plot.Chart.Curves;
import io.queuescope.agent.model.plot.Chart.Point;
import io.queuescope.agent.model.plot.Chart.Series;
import io.queuescope.agent.model.plot.Chart.Style;
import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.red.Equilibrium;
import io.queuescope.models.red.Mode;
import io.queuescope.models.red.RedSettings;
import io.queuescope.models.red.RedSystem;
import io.queuescope.models.red.RedSystem.Sample;
import io.queuescope.models.red.StableRanges;
import io.queuescope.models.red.StableRanges.Range;
import io.queuescope.models.red.TcpRed;
import io.queuescope.models.red.WindowRed;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The pictures of {@code model: red}: the stability region, and the queue over time. */
final class RedCharts {
  private static final int PLOTTED_TIMES = 1200;
  private static final int PLOTTED_VALUES = 80;

  /** Without a sweep, the region is drawn from this factor below the value to this factor above. */
  private static final double REACH = 10;

  private static final double MOST_ROUND_TRIPS = 20_000;

  private static final Range WEIGHTS = new Range(1e-8, 1);

  private RedCharts() {}

  static List<Chart> of(RedScenario scenario, RedResult result, Execution execution) {
    List<Chart> charts = new ArrayList<>();
    if (scenario.system() instanceof TcpRed tcp) {
      List<RedParameter> axes =
          scenario.sweeps().keySet().stream().filter(p -> p != RedParameter.WEIGHT).toList();
      for (RedParameter parameter : axes.isEmpty() ? List.of(RedParameter.RTT) : axes) {
        charts.add(region(scenario, tcp, parameter));
      }
    }
    RedSystem system =
        scenario.system() instanceof TcpRed tcp ? new WindowRed(tcp) : scenario.system();
    Optional<Equilibrium> point = system.equilibrium();
    double asked = scenario.times().stream().reduce(0.0, Math::max);
    if (system instanceof WindowRed windows && point.isPresent() && !scenario.courseAsked()) {
      // A cold start with a small weight overshoots so far that it would hide the verdict.
      Sample start = windows.disturbed(point.get());
      double horizon = horizonSeconds(system, result, false);
      charts.add(course("Queue after a small disturbance", system, start, horizon, execution));
    } else {
      double horizon = asked > 0 ? asked : horizonSeconds(system, result, true);
      charts.add(course("Queue over time", system, scenario.initial(), horizon, execution));
    }
    return charts;
  }

  private static Chart region(RedScenario scenario, TcpRed tcp, RedParameter parameter) {
    double bits = scenario.packetBits();
    double now = parameter.of(tcp, bits);
    Range span = scenario.sweeps().getOrDefault(parameter, new Range(now / REACH, now * REACH));
    double scale =
        parameter == RedParameter.RTT ? 1e3 : parameter == RedParameter.CAPACITY ? 1e-6 : 1;
    List<Point> slow = new ArrayList<>();
    List<Point> fast = new ArrayList<>();
    for (int i = 0; i <= PLOTTED_VALUES; i++) {
      double value =
          Math.min(
              span.to(),
              span.from() * Math.pow(span.to() / span.from(), (double) i / PLOTTED_VALUES));
      TcpRed moved = parameter.set(tcp, value, bits);
      double from = Double.NaN;
      double to = Double.NaN;
      List<Range> unstable =
          StableRanges.where(
              weight -> !new WindowRed(moved.with(moved.red().withWeight(weight))).stable(),
              WEIGHTS);
      if (!unstable.isEmpty()) {
        from = unstable.get(0).from();
        to = unstable.get(unstable.size() - 1).to();
      }
      slow.add(new Point(scale * value, from));
      fast.add(new Point(scale * value, to));
    }
    List<Series> series = new ArrayList<>();
    series.add(new Series("unstable from", Style.LINE, slow));
    series.add(new Series("unstable up to", Style.LINE, fast));
    series.add(
        new Series(
            "these settings", Style.POINTS, List.of(new Point(scale * now, tcp.red().weight()))));
    String unit =
        parameter == RedParameter.RTT
            ? " (ms)"
            : parameter == RedParameter.CAPACITY ? " (Mbit/s)" : "";
    return new Curves(
        "Weights between the two curves are unstable",
        Axis.log(parameter.key() + unit),
        Axis.log("weight"),
        series);
  }

  /** Long enough for a few swings, after the windows have opened if they start closed. */
  private static double horizonSeconds(RedSystem system, RedResult result, boolean coldStart) {
    double ratePps = system.link().serviceRatePps();
    Mode mode = result.decisiveMode();
    double settling =
        mode == null
            ? 10 / (ratePps * system.red().weight())
            : Math.min(10 * mode.periodSeconds(), mode.stable() ? -6 / mode.realPerSecond() : 1e6);
    double filling = 2 * system.red().maxThresholdPackets() / ratePps;
    if (system instanceof WindowRed windows) {
      TcpRed tcp = windows.flows();
      double rtt = tcp.rttSeconds();
      double opening = (10 + (coldStart ? 3 * ratePps * rtt / tcp.flows() : 0)) * rtt;
      return Math.min(MOST_ROUND_TRIPS * rtt, opening + filling + settling);
    }
    return Math.min(1e6, filling + settling);
  }

  private static Chart course(
      String title, RedSystem system, Sample start, double horizon, Execution execution) {
    List<Double> times =
        IntStream.rangeClosed(0, PLOTTED_TIMES).mapToObj(i -> horizon * i / PLOTTED_TIMES).toList();
    List<Sample> samples;
    try {
      samples = system.course(start, times, execution).samples();
    } catch (RefusedException e) {
      throw new RefusedException(
          "--plot: give shorter 'times' for the queue over time: " + e.getMessage());
    }
    RedSettings red = system.red();
    return new Curves(
        title,
        Axis.linear("time (s)"),
        Axis.linear("packets"),
        List.of(
            series("queue", samples, Sample::queuePackets),
            series("average queue", samples, Sample::averageQueuePackets),
            level("min_threshold", red.minThresholdPackets(), horizon),
            level("max_threshold", red.maxThresholdPackets(), horizon)));
  }

  private static Series series(String name, List<Sample> samples, ToDoubleFunction<Sample> value) {
    return new Series(
        name,
        Style.LINE,
        samples.stream().map(at -> new Point(at.timeSeconds(), value.applyAsDouble(at))).toList());
  }

  private static Series level(String name, double packets, double horizon) {
    return new Series(
        name, Style.DASHED, List.of(new Point(0, packets), new Point(horizon, packets)));
  }
}
