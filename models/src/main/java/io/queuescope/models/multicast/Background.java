package io.queuescope.models.multicast;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.occupancy.Logs;
import io.queuescope.models.internal.occupancy.Occupancy;
import io.queuescope.models.internal.occupancy.Poisson;
import io.queuescope.models.internal.occupancy.Units;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** The unicast calls of one link, as if the link had no limit. Immutable. */
final class Background {
  private static final long MOST_UNITS = 2_000_000;
  private static final double MOST_OPERATIONS = 1e8;

  private final String link;
  private final long[] widths;
  private final double[] loads;
  private final Poisson[] laws;
  private final long unit;

  Background(String link, long[] widths, double[] loads) {
    this.link = link;
    this.widths = widths;
    this.loads = loads;
    laws = Arrays.stream(loads).mapToObj(Poisson::new).toArray(Poisson[]::new);
    unit = Units.divisor(Arrays.stream(widths));
  }

  int classes() {
    return widths.length;
  }

  long width(int k) {
    return widths[k];
  }

  double load(int k) {
    return loads[k];
  }

  /** Equal for equal calls. */
  List<Object> calls() {
    return List.of(Arrays.stream(widths).boxed().toList(), Arrays.stream(loads).boxed().toList());
  }

  /** The greatest common divisor of the calls' widths. */
  long unit() {
    return unit;
  }

  long narrowest() {
    return Arrays.stream(widths).min().orElse(Long.MAX_VALUE);
  }

  /** These calls, with their loads twisted by a price for each unit. */
  Background priced(double price) {
    double[] priced = new double[loads.length];
    Arrays.setAll(priced, k -> Math.exp(Math.log(loads[k]) - widths[k] * price));
    return new Background(link, widths, priced);
  }

  double meanCalls() {
    return Arrays.stream(loads).sum();
  }

  double meanOccupancy() {
    double mean = 0;
    for (int k = 0; k < loads.length; k++) {
      mean += loads[k] * widths[k];
    }
    return mean;
  }

  /** An occupancy; one far above any capacity is capped. */
  long draw(SplittableRandom random) {
    double units = 0;
    for (int k = 0; k < laws.length; k++) {
      units += (double) laws[k].draw(random) * widths[k];
    }
    return (long) Math.min(units, 1e18);
  }

  /** The law of the occupancy up to a capacity, in steps of {@link #unit}. */
  Occupancy law(long capacity) {
    return Occupancy.upTo(top(capacity), ownWidths(), loads);
  }

  /** As {@link #law}, up to a factor, in logarithms: overload makes the range unbounded. */
  double[] logWeights(long capacity) {
    long[] own = ownWidths();
    double[] logOffered = new double[own.length];
    Arrays.setAll(logOffered, k -> Math.log(loads[k] * own[k]));
    double[] logWeights = new double[top(capacity) + 1];
    for (int n = 1; n < logWeights.length; n++) {
      Execution.checkCancelled();
      double sum = Logs.ZERO;
      for (int k = 0; k < own.length; k++) {
        sum = own[k] > n ? sum : Logs.add(sum, logOffered[k] + logWeights[n - (int) own[k]]);
      }
      logWeights[n] = sum - Math.log(n);
    }
    return logWeights;
  }

  private long[] ownWidths() {
    return Arrays.stream(widths).map(width -> width / unit).toArray();
  }

  private int top(long capacity) {
    long top = Occupancy.reach(ownWidths(), loads, capacity / unit);
    if (top > MOST_UNITS || (double) top * widths.length > MOST_OPERATIONS) {
      throw new RefusedException(
          "link '"
              + link
              + "' holds too many units of its unicast bandwidths' common divisor;"
              + " round them, or use method monte-carlo");
    }
    return (int) top;
  }
}
