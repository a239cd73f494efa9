package io.queuescope.collector.internal.link;

import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.evidence.gaps.Capacity;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Series;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The wait that a lost packet would have met. Probes sent just before or after it met a nearly full
 * queue; a weighted regression on their distance from the loss carries their waits to a distance of
 * zero. Its sums are kept by batch, for a jackknife.
 */
final class WaitAtLoss {
  /**
   * A queue falls away from its top like a random walk, by about this many times sqrt(service time
   * x distance). The regression's slope starts from this, so few neighbours cannot tilt it far.
   */
  private static final double USUAL_FALL = 1.0;

  private static final double FALL_UNCERTAINTY = 0.5;
  private static final double STEEPEST_FALL = 4 * USUAL_FALL;

  /** For this many service times from the top the fall is still a straight line. */
  private static final double STRAIGHT_SERVICES = 3;

  /** Neighbours are sought this many service times away, or as far as gives enough or plenty. */
  private static final double USUAL_REACH_SERVICES = 12;

  private static final int ENOUGH_NEIGHBOURS = 40;
  private static final int PLENTY_OF_NEIGHBOURS = 600;
  private static final int LEAST_NEIGHBOURS = 4;

  /** About a second of probing: long against one overflow, and short against a burst of traffic. */
  private static final int SLICE_PROBES = 128;

  /** On average an arrival at a full buffer finds the packet in service this far done. */
  private static final double DONE_SHARE = 0.25;

  // A batch's sums, where x is the function of distance and y the wait.
  private static final int WEIGHT = 0;
  private static final int X = 1;
  private static final int Y = 2;
  private static final int XX = 3;
  private static final int XY = 4;
  private static final int YY = 5;

  private final Evidence evidence;
  private final Series series;
  private final Waits waits;
  private final double service;
  private final double[][] sums = new double[Mean.BATCHES][YY + 1];

  private WaitAtLoss(Evidence evidence, double service) {
    this.evidence = evidence;
    series = evidence.series();
    waits = evidence.waits();
    this.service = service;
  }

  /** Null with too few neighbours. {@code service} is one packet's mean time on the link. */
  static @Nullable Mean of(Evidence evidence, double service) {
    WaitAtLoss fit = new WaitAtLoss(evidence, service);
    fit.addLosses();
    return fit.atDistanceZero();
  }

  private void addLosses() {
    double randomLoss = evidence.overflow().random().value();
    double reach = reach();
    double[] sliceWeights = sliceWeights(randomLoss);
    // Trains that reach the link spaced out do not fill it with their own packets.
    boolean trainsFill = evidence.capacity().basis() != Capacity.Basis.LATTICE;
    for (int i = 0; i < series.count; i++) {
      // Random losses meet any queue, as all probes do. Subtracting their share of all probes
      // takes them out.
      double weight = ((series.lost(i) ? 1 : 0) - randomLoss) * sliceWeights[i / SLICE_PROBES];
      if (weight != 0 && series.sample(i)) {
        addNeighbours(i, weight, reach);
      } else if (weight != 0 && trainsFill && series.position[i] < Series.FRONT_PACKETS) {
        addFollower(i, weight);
      }
    }
  }

  /**
   * Every slice of time with an overflow counts alike. Otherwise the heaviest bursts would decide,
   * and a buffer counted in packets would take their packet sizes for the usual ones.
   */
  private double[] sliceWeights(double randomLoss) {
    int[] losses = new int[series.count / SLICE_PROBES + 1];
    for (int i : series.losses()) {
      losses[i / SLICE_PROBES]++;
    }
    double usual = Arrays.stream(losses).filter(count -> count > 0).average().orElse(1);
    return Arrays.stream(losses)
        .mapToDouble(count -> randomLoss > 0 ? 1 : usual / Math.max(1, count))
        .toArray();
  }

  private boolean usable(int i) {
    return i >= 0 && i < series.count && series.timed(i) && series.sample(i);
  }

  private double distance(int i, int other) {
    return Math.abs(series.time[other] - series.time[i]);
  }

  private double reach() {
    DoubleStream.Builder found = DoubleStream.builder();
    for (int i : series.lostSamples()) {
      IntStream.of(i - 1, i + 1)
          .filter(this::usable)
          .forEach(other -> found.add(distance(i, other)));
    }
    double[] distances = found.build().sorted().toArray();
    if (distances.length == 0) {
      return 0;
    }
    double enough = distances[Math.min(distances.length, ENOUGH_NEIGHBOURS) - 1];
    double plenty = distances[Math.min(distances.length, PLENTY_OF_NEIGHBOURS) - 1];
    double forgotten = 2 * waits.quantile(0.99) + service;
    return Math.min(forgotten, Math.max(enough, Math.min(plenty, USUAL_REACH_SERVICES * service)));
  }

  private void addNeighbours(int i, double weight, double reach) {
    for (int other = i - 1; other <= i + 1; other += 2) {
      if (usable(other) && distance(i, other) <= reach) {
        // The one before had still to be served itself.
        add(
            i,
            weight,
            distance(i, other),
            waits.seconds[other] + (other < i ? DONE_SHARE * service : 0));
      }
    }
  }

  /**
   * The first loss in a train says that its head's wait and the packets ahead filled the buffer.
   */
  private void addFollower(int i, double weight) {
    int head = i - 1;
    while (head > 0 && series.follower(head) && series.timed(head)) {
      head--;
    }
    if (!usable(head)) {
      return;
    }
    int ahead = i - head;
    // In bytes, the lost packet missed by half of itself on average.
    double filled =
        evidence.overflow().bySize()
            ? (ahead + 0.5) * series.bits(i) * evidence.capacity().secondsPerBit() - service
            : (ahead - 1 + DONE_SHARE) * service;
    add(i, weight, 0, waits.seconds[head] + filled);
  }

  private void add(int i, double weight, double distance, double wait) {
    double x =
        Math.sqrt(service * (distance + STRAIGHT_SERVICES * service))
            - Math.sqrt(STRAIGHT_SERVICES) * service;
    double[] batch = sums[(int) ((long) i * Mean.BATCHES / series.count)];
    batch[WEIGHT] += weight;
    batch[X] += weight * x;
    batch[Y] += weight * wait;
    batch[XX] += weight * x * x;
    batch[XY] += weight * x * wait;
    batch[YY] += weight * wait * wait;
  }

  private @Nullable Mean atDistanceZero() {
    double[] all = without(-1);
    if (all[WEIGHT] < LEAST_NEIGHBOURS) {
      return null;
    }
    double value = intercept(all);
    double meanX = all[X] / all[WEIGHT];
    double squares = 0;
    for (int batch = 0; batch < Mean.BATCHES; batch++) {
      double[] rest = without(batch);
      squares += Math.pow(rest[WEIGHT] < 1 ? FALL_UNCERTAINTY * meanX : intercept(rest) - value, 2);
    }
    double plainVariance = waitVariance(all) / all[WEIGHT] + fallVariance(all) * meanX * meanX;
    return new Mean(value, Math.sqrt(Math.max(squares, plainVariance)), (int) all[WEIGHT]);
  }

  private double[] without(int leftOut) {
    double[] total = new double[YY + 1];
    for (int batch = 0; batch < Mean.BATCHES; batch++) {
      for (int sum = 0; sum <= YY && batch != leftOut; sum++) {
        total[sum] += sums[batch][sum];
      }
    }
    return total;
  }

  /** The slope is a mean of the neighbours' own and the usual one, each by its precision. */
  private static double intercept(double[] total) {
    double covariance = total[XY] - total[X] * total[Y] / total[WEIGHT];
    double fall =
        fallVariance(total)
            * (USUAL_FALL / (FALL_UNCERTAINTY * FALL_UNCERTAINTY)
                - covariance / waitVariance(total));
    return (total[Y] + Stats.clamp(fall, 0, STEEPEST_FALL) * total[X]) / total[WEIGHT];
  }

  private static double fallVariance(double[] total) {
    double spread = Math.max(0, total[XX] - total[X] * total[X] / total[WEIGHT]);
    return 1 / (spread / waitVariance(total) + 1 / (FALL_UNCERTAINTY * FALL_UNCERTAINTY));
  }

  private static double waitVariance(double[] total) {
    return Math.max(
        Stats.TINY_SECONDS * Stats.TINY_SECONDS,
        total[YY] / total[WEIGHT] - Math.pow(total[Y] / total[WEIGHT], 2));
  }
}
