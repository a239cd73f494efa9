package io.queuescope.collector.internal.report;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.Estimate.Status;
import io.queuescope.collector.internal.stats.Intervals;
import org.jspecify.annotations.Nullable;

/**
 * One figure over many segments, in constant space. Ends of intervals are averaged, not narrowed: a
 * segment is long enough for its error to be mostly the method's, which does not average out.
 */
final class Pool {
  /** Segments that together last less than this share of the time cannot overrule the rest. */
  private static final double NEGLIGIBLE_SHARE = 0.05;

  private final boolean ofTheLink;
  private double allSeconds;
  private double knownSeconds;
  private double valueSum;
  private double lowSum;
  private double highSum;
  private double boundSum;
  private double highestBound;
  private double leastHigh = Double.POSITIVE_INFINITY;
  private double mostLow = Double.NEGATIVE_INFINITY;
  private @Nullable Estimate given;
  private String reason = "no probe has arrived";
  private double reasonSeconds = -1;

  /**
   * @param ofTheLink whether the figure is the link's own, which any segment may show, or an
   *     average over all the time
   */
  Pool(boolean ofTheLink) {
    this.ofTheLink = ofTheLink;
  }

  Pool copy() {
    Pool copy = new Pool(ofTheLink);
    copy.allSeconds = allSeconds;
    copy.knownSeconds = knownSeconds;
    copy.valueSum = valueSum;
    copy.lowSum = lowSum;
    copy.highSum = highSum;
    copy.boundSum = boundSum;
    copy.highestBound = highestBound;
    copy.leastHigh = leastHigh;
    copy.mostLow = mostLow;
    copy.given = given;
    copy.reason = reason;
    copy.reasonSeconds = reasonSeconds;
    return copy;
  }

  void add(Estimate estimate, double seconds) {
    allSeconds += seconds;
    if (estimate.status() == Status.GIVEN) {
      given = estimate;
    } else if (estimate.known()) {
      knownSeconds += seconds;
      valueSum += seconds * Intervals.value(estimate);
      lowSum += seconds * Intervals.low(estimate);
      highSum += seconds * Intervals.high(estimate);
      leastHigh = Math.min(leastHigh, Intervals.high(estimate));
      mostLow = Math.max(mostLow, Intervals.low(estimate));
    } else {
      double bound = estimate.status() == Status.LOWER_BOUND ? Intervals.value(estimate) : 0;
      boundSum += seconds * bound;
      highestBound = Math.max(highestBound, bound);
      if (seconds > reasonSeconds) {
        reason = Intervals.reason(estimate);
        reasonSeconds = seconds;
      }
    }
  }

  Estimate estimate() {
    if (given != null) {
      return given;
    }
    if (knownSeconds == 0 || (!ofTheLink && knownSeconds < (1 - NEGLIGIBLE_SHARE) * allSeconds)) {
      return Intervals.bound(ofTheLink ? highestBound : (lowSum + boundSum) / allSeconds, reason);
    }
    // Where segments disagree about the link, it changed, and the interval must reach each of them.
    double low =
        ofTheLink ? Math.min(lowSum / knownSeconds, leastHigh) : (lowSum + boundSum) / allSeconds;
    double high = ofTheLink ? Math.max(highSum / knownSeconds, mostLow) : highSum / knownSeconds;
    return Estimate.estimated(valueSum / knownSeconds, low, high);
  }
}
