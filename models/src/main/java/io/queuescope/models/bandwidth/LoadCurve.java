package io.queuescope.models.bandwidth;

import java.util.List;

/**
 * Throughput as all traffic grows in proportion from none.
 *
 * @param exact whether the points are good to 0.2 %; otherwise they are approximate
 */
public record LoadCurve(boolean exact, List<Point> points) {
  /** Each class's flow throughput at one load. */
  public record Point(double load, List<Double> throughputsBps) {}
}
