package io.queuescope.collector.internal.link;

import io.queuescope.collector.PathReport;
import io.queuescope.collector.internal.timeline.Series;
import org.jspecify.annotations.Nullable;

/**
 * The sums behind the five moments, over Poisson samples. Sums of separate stretches add up.
 *
 * @param seconds how long the sampling lasted
 */
public record MomentSums(
    double seconds,
    Ratio loss,
    Ratio utilization,
    Ratio response,
    Ratio lossAfterLoss,
    Ratio successAfterSuccess) {
  public static final MomentSums NONE =
      new MomentSums(0, Ratio.NONE, Ratio.NONE, Ratio.NONE, Ratio.NONE, Ratio.NONE);

  /** A mean, as its sum and the number of its terms. */
  public record Ratio(double sum, double count) {
    public static final Ratio NONE = new Ratio(0, 0);

    /** {@code mean} over {@code count} terms; none if it is NaN. */
    static Ratio of(double mean, double count) {
      return Double.isNaN(mean) ? NONE : new Ratio(mean * count, count);
    }

    public Ratio plus(Ratio other) {
      return new Ratio(sum + other.sum, count + other.count);
    }

    public @Nullable Double value() {
      return count > 0 ? sum / count : null;
    }
  }

  /**
   * The loss moments of {@code series}, with a utilization and a response time that are NaN if
   * unknown.
   */
  static MomentSums of(Series series, double seconds, double utilization, double responseSeconds) {
    int samples = 0;
    int lost = 0;
    int[] followed = new int[2];
    int[] repeated = new int[2];
    int previous = -1;
    for (int i = 0; i < series.count; i++) {
      if (series.sample(i)) {
        int now = series.lost(i) ? 1 : 0;
        samples++;
        lost += now;
        if (previous >= 0) {
          followed[previous]++;
          repeated[previous] += previous == now ? 1 : 0;
        }
        previous = now;
      }
    }
    return new MomentSums(
        seconds,
        new Ratio(lost, samples),
        Ratio.of(utilization, samples),
        Ratio.of(responseSeconds, samples - lost),
        new Ratio(repeated[1], followed[1]),
        new Ratio(repeated[0], followed[0]));
  }

  /** The same with another loss, which leaves the conditional moments without meaning. */
  MomentSums withLoss(double share) {
    return new MomentSums(
        seconds, Ratio.of(share, loss.count), utilization, response, Ratio.NONE, Ratio.NONE);
  }

  public MomentSums plus(MomentSums other) {
    return new MomentSums(
        seconds + other.seconds,
        loss.plus(other.loss),
        utilization.plus(other.utilization),
        response.plus(other.response),
        lossAfterLoss.plus(other.lossAfterLoss),
        successAfterSuccess.plus(other.successAfterSuccess));
  }

  public double probeRatePps() {
    return seconds > 0 ? loss.count / seconds : 0;
  }

  public PathReport.Moments moments() {
    return new PathReport.Moments(
        Math.round(loss.count),
        loss.value(),
        utilization.value(),
        response.value(),
        lossAfterLoss.value(),
        successAfterSuccess.value());
  }
}
