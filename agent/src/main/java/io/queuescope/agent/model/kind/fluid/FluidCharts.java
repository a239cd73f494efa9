package io.queuescope.agent.model.kind.fluid;

import io.queuescope.agent.model.kind.Sampled;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.model.plot.Chart.Axis;
import io.queuescope.agent.model.plot.Chart.Curves;
import io.queuescope.agent.model.plot.Chart.Point;
import io.queuescope.agent.model.plot.Chart.Series;
import io.queuescope.agent.model.plot.Chart.Style;
import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.RefusedException;
import io.queuescope.models.fluid.Fluid;
import io.queuescope.models.fluid.Fluid.Method;
import io.queuescope.models.fluid.Fluid.Sizing;
import io.queuescope.models.fluid.Fluid.Twist;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Loss against buffer size, and effective bandwidth against the twist. */
final class FluidCharts {
  private static final int BUFFERS = 12;
  private static final int TWISTS = 40;
  private static final double CURVE_ERROR = 0.1;

  private final FluidScenario given;
  private final Fluid fluid;
  private final Precision precision;
  private final Execution execution;

  FluidCharts(FluidScenario given, Fluid fluid, Precision precision, Execution execution) {
    this.given = given;
    this.fluid = fluid;
    this.precision = new Precision(precision.seed(), CURVE_ERROR, precision.effort() / BUFFERS);
    this.execution = execution;
  }

  List<Chart> draw(Optional<Sizing> sizing) {
    Optional<Twist> twist = fluid.twist();
    Chart bandwidth = bandwidth(twist.map(Twist::twistPerByte));
    return sizing.isPresent() && twist.isPresent()
        ? List.of(loss(sizing.get(), twist.get().decayPerByte()), bandwidth)
        : List.of(bandwidth);
  }

  private Chart loss(Sizing sizing, double decay) {
    double buffer = sizing.bufferBytes().value();
    double largest = buffer > 0 ? Math.min(1.5 * buffer, 100 / decay + buffer) : 5 / decay;
    double scale = largest >= 3e6 ? 1e6 : 1e3;
    List<Point> simulated = new ArrayList<>();
    List<Point> rule = new ArrayList<>();
    for (int i = 0; i <= BUFFERS; i++) {
      double bytes = largest * i / BUFFERS;
      simulated.add(new Point(bytes / scale, lossAt(bytes)));
      rule.add(new Point(bytes / scale, Math.exp(-decay * bytes)));
    }
    Point own = new Point(buffer / scale, sizing.loss().fraction().value());
    return new Curves(
        "Loss against buffer size",
        Axis.linear(scale == 1e6 ? "buffer (MB)" : "buffer (kB)"),
        Axis.log("share of the traffic lost"),
        List.of(
            new Series("simulated", Style.LINE, simulated),
            new Series("exp(-decay x buffer)", Style.DASHED, rule),
            new Series("this scenario", Style.POINTS, List.of(own))));
  }

  /** NaN, which leaves a gap, where the loss could not be found. */
  private double lossAt(double bufferBytes) {
    try {
      Interval loss =
          fluid.loss(bufferBytes, Method.IMPORTANCE_SAMPLING, precision, execution).fraction();
      return Sampled.isKnown(loss) ? loss.value() : Double.NaN;
    } catch (RefusedException tooSlow) {
      return Double.NaN;
    }
  }

  private Chart bandwidth(Optional<Double> twist) {
    double largest = twist.map(own -> 3 * own).orElse(1e-4);
    List<Point> curve = new ArrayList<>();
    for (int i = 0; i <= TWISTS; i++) {
      curve.add(bandwidthAt(largest * i / TWISTS));
    }
    List<Series> series = new ArrayList<>();
    series.add(new Series("all sources", Style.LINE, curve));
    given
        .capacitiesBps()
        .forEach(
            (link, bps) ->
                series.add(
                    new Series(
                        "capacity of " + link,
                        Style.DASHED,
                        List.of(new Point(0, bps / 1e6), new Point(largest * 1e6, bps / 1e6)))));
    twist.ifPresent(
        own -> series.add(new Series("twist", Style.POINTS, List.of(bandwidthAt(own)))));
    return new Curves(
        "Effective bandwidth", Axis.linear("twist (per MB)"), Axis.linear("Mbit/s"), series);
  }

  private Point bandwidthAt(double twistPerByte) {
    return new Point(twistPerByte * 1e6, fluid.effectiveBandwidthBps(twistPerByte) / 1e6);
  }
}
