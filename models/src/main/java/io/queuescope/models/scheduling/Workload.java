package io.queuescope.models.scheduling;

import io.queuescope.models.scheduling.Policy.Discipline;
import io.queuescope.models.sizes.SizeDistribution;
import java.util.function.DoubleUnaryOperator;

/** The work that flows bring when cut at a size. Time is in bytes, so the link's rate is 1. */
final class Workload {
  private final SizeDistribution sizes;
  private final double arrivalRate;

  private record ClosedForm(DoubleUnaryOperator timeOfSize, double shareOfMean) implements Level {
    @Override
    public double time(double bytes) {
      return timeOfSize.applyAsDouble(bytes);
    }
  }

  Workload(SizeDistribution sizes, double load) {
    this.sizes = sizes;
    this.arrivalRate = load / sizes.meanBytes();
  }

  SizeDistribution sizes() {
    return sizes;
  }

  double arrivalRate() {
    return arrivalRate;
  }

  /** The share of the time that the first {@code bytes} of all flows leave free. */
  double idle(double bytes) {
    return 1 - arrivalRate * sizes.truncatedMean(bytes);
  }

  /** The mean backlog of the first {@code bytes} of all flows, if nothing else delays them. */
  double backlog(double bytes) {
    return arrivalRate * sizes.truncatedSecondMoment(bytes) / (2 * idle(bytes));
  }

  /** The level of sizes above {@code from} and up to {@code to}. */
  Level level(Discipline discipline, double from, double to, double largestAskedBytes) {
    if (discipline == Discipline.FB) {
      DoubleUnaryOperator time = bytes -> (backlog(bytes) + bytes) / idle(bytes);
      return new ClosedForm(time, sizes.expectation(time, from, to));
    }
    if (from == 0) {
      double idle = idle(to);
      double unfinishedBytes = Double.isInfinite(to) ? 0 : to * sizes.survival(to);
      return new ClosedForm(
          bytes -> bytes / idle, (sizes.truncatedMean(to) - unfinishedBytes) / idle);
    }
    return new LaterSharedLevel(this, from, to, largestAskedBytes, Mesh.FINE);
  }
}
