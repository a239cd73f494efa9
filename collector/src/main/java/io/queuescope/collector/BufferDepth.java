package io.queuescope.collector;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How long a full buffer takes to drain. Probes sent just before or after a lost one met a nearly
 * full queue; their waits are extrapolated to a distance of zero from the loss.
 *
 * @param seconds the buffer
 * @param freeSeconds the part of it that an arriving packet finds empty, on average
 */
record BufferDepth(Estimate seconds, Estimate freeSeconds) {
  /** A random walk falls about this many times sqrt(service time x distance) below its barrier. */
  private static final double USUAL_FALL = 1.0;

  private static final double FALL_UNCERTAINTY = 0.5;
  private static final double SYSTEMATIC_SHARE = 0.025;
  private static final int ENOUGH_NEIGHBOURS = 40;
  private static final int PLENTY_OF_NEIGHBOURS = 600;
  private static final int LEAST_NEIGHBOURS = 4;
  private static final int SLICE_PROBES = 128;

  /** Other queues on the path add to the wait at an overflow, by up to this share. */
  private static final double OTHER_QUEUES_SHARE = 0.35;

  /**
   * @param service the mean time that one packet takes at the bottleneck, in seconds
   */
  static BufferDepth of(
      Probes probes, Capacity capacity, Waits waits, Overflow overflow, Estimate service) {
    Mean wait = Mean.of(waits.samples, i -> Math.max(0, waits.seconds[i]));
    Mean full =
        overflow.present
            ? new Fit(probes, waits, overflow, Intervals.value(service), capacity.secondsPerBit())
                .atLoss()
            : null;
    if (full == null) {
      return withoutOverflow(waits, wait, capacity, overflow.present);
    }
    double error = full.halfWidth() + Intervals.high(service) / 2 + waits.noise / 4;
    double value = full.value() + Intervals.value(service);
    double low = full.value() + Intervals.low(service) - error;
    double high = full.value() + Intervals.high(service) + error;
    double admitted = 1 - overflow.ofSmallPackets.value();
    Estimate free =
        Intervals.rising(
            Estimate.estimated(value, low - wait.halfWidth(), high + wait.halfWidth()),
            buffer -> admitted * Math.max(0, buffer - wait.value()));
    low =
        Math.max(
            0,
            low - value * (SYSTEMATIC_SHARE + (capacity.severalQueues() ? OTHER_QUEUES_SHARE : 0)));
    if (waits.floor == Waits.Floor.UNCERTAIN
        || (waits.floor == Waits.Floor.SEEN && !waits.resolved)) {
      return new BufferDepth(
          Intervals.bound(
              low,
              "the queue was never seen empty, so part of it looks like propagation; give the base delay"),
          free);
    }
    return new BufferDepth(Estimate.estimated(value, low, high + SYSTEMATIC_SHARE * value), free);
  }

  private static BufferDepth withoutOverflow(
      Waits waits, Mean wait, Capacity capacity, boolean someOverflow) {
    String reason =
        someOverflow
            ? "too few probes were close to an overflow; a longer run would help"
            : "it was not seen to overflow, so only the longest waits are known; it shows under heavier load";
    // The very longest waits may be a host's stall, or a run of unusually large packets.
    double[] all = Stats.map(waits.samples, i -> waits.seconds[i]);
    double longest =
        Stats.select(all, Math.max(0, all.length - 3 - all.length / (someOverflow ? 20 : 200)))
            - waits.noise;
    longest *= capacity.severalQueues() ? 1 - OTHER_QUEUES_SHARE : 1;
    return new BufferDepth(
        Intervals.bound(longest > waits.noise ? longest : 0, reason),
        Intervals.bound(
            longest > waits.noise ? longest - wait.value() - wait.halfWidth() : 0, reason));
  }

  /** Weighted least squares of wait on a function of distance, kept by batch for a jackknife. */
  private static final class Fit {
    private static final int WEIGHT = 0;
    private static final int X = 1;
    private static final int Y = 2;
    private static final int XX = 3;
    private static final int XY = 4;
    private static final int YY = 5;

    private final Probes probes;
    private final Waits waits;
    private final double service;
    private final double randomLoss;
    private final double[] sliceWeights;
    private final double[][] sums = new double[Mean.BATCHES][YY + 1];

    Fit(Probes probes, Waits waits, Overflow overflow, double service, double secondsPerBit) {
      this.probes = probes;
      this.waits = waits;
      this.service = service;
      randomLoss = overflow.random.value();
      double reach = reach();
      sliceWeights = sliceWeights();
      for (int i = 0; i < probes.count; i++) {
        // Random losses meet any queue, as all probes do: subtracting their share of all takes them
        // out.
        double weight = (probes.lost(i) ? 1 : 0) - randomLoss;
        if (weight == 0) {
          continue;
        }
        if (probes.follower[i]) {
          addFollower(i, weight, overflow.bySize, secondsPerBit);
        } else {
          for (int other = i - 1; other <= i + 1; other += 2) {
            if (usable(other) && distance(i, other) <= reach) {
              // The one before had still to be served itself, but found the packet in service part
              // done.
              add(
                  i,
                  weight,
                  distance(i, other),
                  waits.seconds[other] + (other < i ? service / 4 : 0));
            }
          }
        }
      }
    }

    /**
     * Every slice of time with an overflow counts alike. Otherwise the heaviest bursts would
     * decide, and a buffer counted in packets would take their packet sizes for the usual ones.
     */
    private double[] sliceWeights() {
      int[] losses = new int[probes.count / SLICE_PROBES + 1];
      for (int i : probes.where(probes::lost)) {
        losses[i / SLICE_PROBES]++;
      }
      double usual = Arrays.stream(losses).filter(count -> count > 0).average().orElse(1);
      return Arrays.stream(losses)
          .mapToDouble(count -> randomLoss > 0 ? 1 : usual / Math.max(1, count))
          .toArray();
    }

    private boolean usable(int i) {
      return i >= 0 && i < probes.count && probes.timed(i) && !probes.follower[i];
    }

    private double distance(int i, int other) {
      return Math.abs(probes.time[other] - probes.time[i]);
    }

    /**
     * How far from a loss to look: a few service times if that gives enough probes, and less if it
     * gives plenty.
     */
    private double reach() {
      int[] lost = probes.where(i -> probes.lost(i) && !probes.follower[i]);
      double[] distances =
          Arrays.stream(lost)
              .boxed()
              .flatMapToDouble(
                  i ->
                      IntStream.of(i - 1, i + 1)
                          .filter(this::usable)
                          .mapToDouble(other -> distance(i, other)))
              .sorted()
              .toArray();
      if (distances.length == 0) {
        return 0;
      }
      double enough = distances[Math.min(distances.length, ENOUGH_NEIGHBOURS) - 1];
      double plenty = distances[Math.min(distances.length, PLENTY_OF_NEIGHBOURS) - 1];
      return Math.min(
          2 * waits.quantile(0.99) + service, Math.max(enough, Math.min(plenty, 12 * service)));
    }

    /**
     * The first loss in a train says that its head's wait and the packets ahead in the train filled
     * the buffer.
     */
    private void addFollower(int i, double weight, boolean bySize, double secondsPerBit) {
      int head = i - 1;
      while (head > 0 && probes.follower[head] && probes.timed(head)) {
        head--;
      }
      if (usable(head)) {
        double each = bySize ? probes.bits(i) * secondsPerBit : service;
        add(
            i,
            weight,
            0,
            waits.seconds[head]
                + (i - head - (bySize ? -0.5 : 0.75)) * each
                - (bySize ? service : 0));
      }
    }

    private void add(int i, double share, double distance, double wait) {
      // The queue falls away from its top linearly for a few service times, then like a random
      // walk.
      double x = Math.sqrt(service * (distance + 3 * service)) - Math.sqrt(3) * service;
      double weight = share * sliceWeights[i / SLICE_PROBES];
      double[] batch = sums[(int) ((long) i * Mean.BATCHES / probes.count)];
      batch[WEIGHT] += weight;
      batch[X] += weight * x;
      batch[Y] += weight * wait;
      batch[XX] += weight * x * x;
      batch[XY] += weight * x * wait;
      batch[YY] += weight * wait * wait;
    }

    /** The wait at a distance of zero; null with too few neighbours. */
    @Nullable Mean atLoss() {
      double[] all = without(-1);
      if (all[WEIGHT] < LEAST_NEIGHBOURS) {
        return null;
      }
      double value = intercept(all);
      double squares = 0;
      for (int batch = 0; batch < Mean.BATCHES; batch++) {
        double[] rest = without(batch);
        squares +=
            Math.pow(
                rest[WEIGHT] < 1
                    ? FALL_UNCERTAINTY * all[X] / all[WEIGHT]
                    : intercept(rest) - value,
                2);
      }
      double fallError = Math.sqrt(fallVariance(all)) * all[X] / all[WEIGHT];
      double plainError = Math.sqrt(waitVariance(all) / all[WEIGHT] + fallError * fallError);
      return new Mean(value, Math.max(Math.sqrt(squares), plainError), (int) all[WEIGHT]);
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

    /** The fall starts from a random walk's, which decides where the neighbours are too few to. */
    private static double intercept(double[] total) {
      double covariance = total[XY] - total[X] * total[Y] / total[WEIGHT];
      double fall =
          fallVariance(total)
              * (USUAL_FALL / (FALL_UNCERTAINTY * FALL_UNCERTAINTY)
                  - covariance / waitVariance(total));
      return (total[Y] + Stats.clamp(fall, 0, 4 * USUAL_FALL) * total[X]) / total[WEIGHT];
    }

    private static double fallVariance(double[] total) {
      double spread = Math.max(0, total[XX] - total[X] * total[X] / total[WEIGHT]);
      return 1 / (spread / waitVariance(total) + 1 / (FALL_UNCERTAINTY * FALL_UNCERTAINTY));
    }

    private static double waitVariance(double[] total) {
      return Math.max(1e-18, total[YY] / total[WEIGHT] - Math.pow(total[Y] / total[WEIGHT], 2));
    }
  }
}
