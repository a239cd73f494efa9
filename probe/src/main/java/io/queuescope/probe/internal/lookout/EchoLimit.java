package io.queuescope.probe.internal.lookout;

import io.queuescope.collector.Fate;
import io.queuescope.collector.Finding;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Quantities;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a host that answers only so many echoes a second, and says how far to slow down.
 *
 * <p>Loss on a path hardly depends on our few packets, while a limit counts just those. That shows
 * in two ways. Under a limit that is always reached, the answers of each second are far more even
 * than the Poisson count that any independent loss would leave. Under one that is reached at times,
 * the echoes that are lost are those that closely follow many that were answered.
 */
final class EchoLimit {
  private static final long SECOND_NS = 1_000_000_000L;
  private static final int SECONDS_KEPT = 40;
  private static final int LEAST_SECONDS = 5;
  private static final double LEAST_LOSS = 0.1;

  /** The chance of seeing counts as even without a limit, in one of the tests made each second. */
  private static final double FALSE_ALARM = 1e-6;

  /** Whole numbers that are all equal by chance must not pass for a variance of nothing. */
  private static final double LEAST_VARIANCE = 0.1;

  /** Our own echoes filling a slow link are answered as evenly, but they wait this much or more. */
  private static final double OWN_QUEUE_SECONDS = 0.01;

  private static final double OWN_QUEUE_PACKETS = 2;

  /** An answer counts as recent for about this many mean gaps. */
  private static final double RECENT_GAPS = 3;

  private static final int MOST_SAMPLES = 2000;
  private static final int LEAST_OF_EACH_FATE = 10;
  private static final double LEAST_Z_SCORE = 5;

  /** In standard deviations. A full queue also drops a little more behind our own trains. */
  private static final double LEAST_EFFECT = 0.8;

  /** Poisson instants come in bunches, which a limit at their mean rate would still cut. */
  private static final double SHARE_OF_LIMIT = 0.5;

  /** A back-off moves the rate a little with every report, which must not restart the tests. */
  private static final double OTHER_RATE = 0.25;

  private static final double SLOWEST_RATE = 0.2;
  private static final long TRY_AGAIN_NS = 1800 * SECOND_NS;

  /** After trying again, the finding stands for as long as recognising the limit anew may take. */
  private static final long PROBATION_NS = 120 * SECOND_NS;

  private final int[] answered = new int[SECONDS_KEPT];
  private final int[] lost = new int[SECONDS_KEPT];
  private final double[] roundTripSeconds = new double[SECONDS_KEPT];
  private double leastRoundTripSeconds = Double.POSITIVE_INFINITY;
  private long startNs;
  private long second;

  private double recent;
  private long recentNs;
  private long samplesFromNs;
  private int answeredInSamples;
  private double roundTripSecondsInSamples;
  private final Sums whenAnswered = new Sums();
  private final Sums whenLost = new Sums();

  private double rate;
  private double mostRate = Double.POSITIVE_INFINITY;
  private long limitedNs;
  private @Nullable Finding finding;

  private static final class Sums {
    int count;
    double sum;
    double squares;

    void add(double value) {
      count++;
      sum += value;
      squares += value * value;
    }

    double mean() {
      return sum / count;
    }

    double scatter() {
      return squares - sum * mean();
    }

    void clear() {
      count = 0;
      sum = squares = 0;
    }
  }

  /** Forgets what was sent before now, if the instants have quite another rate from here on. */
  void onRate(double newRate, long nowNs) {
    if (Math.abs(newRate - rate) > OTHER_RATE * rate) {
      rate = newRate;
      restart(nowNs);
    }
  }

  private void restart(long nowNs) {
    startNs = recentNs = nowNs;
    second = 0;
    answered[0] = lost[0] = 0;
    roundTripSeconds[0] = 0;
    restartSamples(nowNs);
  }

  private void restartSamples(long nowNs) {
    samplesFromNs = nowNs;
    answeredInSamples = 0;
    roundTripSecondsInSamples = 0;
    whenAnswered.clear();
    whenLost.clear();
  }

  /** The most instants a second, none of them a train; infinite while no limit is known. */
  double mostRate() {
    return mostRate;
  }

  @Nullable Finding finding() {
    return finding;
  }

  void onOutcome(ProbeOutcome echo, long nowNs) {
    long sendNs = echo.sendNs();
    if (finding != null && nowNs - limitedNs > TRY_AGAIN_NS) {
      mostRate = Double.POSITIVE_INFINITY;
      finding = nowNs - limitedNs > TRY_AGAIN_NS + PROBATION_NS ? null : finding;
    }
    if (sendNs < startNs || echo.fate() == Fate.LOST_LOCAL) {
      return;
    }
    while (second < (sendNs - startNs) / SECOND_NS) {
      int slot = slot(++second);
      answered[slot] = lost[slot] = 0;
      roundTripSeconds[slot] = 0;
      double limit = Math.min(evenAnswers(), crowdedLosses(sendNs));
      if (limit < Double.POSITIVE_INFINITY) {
        slowDown(limit, nowNs);
        return;
      }
    }
    count(echo);
  }

  private void count(ProbeOutcome echo) {
    boolean received = echo.fate() == Fate.RECEIVED;
    recent *= Math.exp(-Math.max(0, echo.sendNs() - recentNs) / 1e9 * rate / RECENT_GAPS);
    recentNs = echo.sendNs();
    // A train's later packets are also lost to any full queue or policer.
    if (echo.trainPosition() == 0) {
      if (whenAnswered.count + whenLost.count == MOST_SAMPLES) {
        restartSamples(echo.sendNs());
      }
      (received ? whenAnswered : whenLost).add(recent);
    }
    if (!received) {
      lost[slot(second)]++;
      return;
    }
    recent++;
    answeredInSamples++;
    answered[slot(second)]++;
    if (echo.replyArrivalNs() != ProbeOutcome.NO_TIME) {
      double seconds = (echo.replyArrivalNs() - echo.sendNs()) / 1e9;
      roundTripSeconds[slot(second)] += seconds;
      roundTripSecondsInSamples += seconds;
      leastRoundTripSeconds = Math.min(leastRoundTripSeconds, seconds);
    }
  }

  /**
   * The answers a second, if in any number of the last seconds they were too even; else infinite.
   */
  private double evenAnswers() {
    double sum = 0;
    double squares = 0;
    double losses = 0;
    double seconds = 0;
    for (int n = 1; n <= Math.min(second, SECONDS_KEPT - 1); n++) {
      int slot = slot(second - n);
      sum += answered[slot];
      squares += (double) answered[slot] * answered[slot];
      losses += lost[slot];
      seconds += roundTripSeconds[slot];
      double mean = sum / n;
      if (n < LEAST_SECONDS || sum == 0 || losses < LEAST_LOSS * (sum + losses)) {
        continue;
      }
      // z, the variance over the mean, is chi-squared over its n - 1 degrees of freedom. Chernoff's
      // bound on its lower tail is (z e^(1 - z))^((n - 1) / 2).
      double z = Math.max(LEAST_VARIANCE, (squares - sum * mean) / (n - 1)) / mean;
      if (z < 1
          && Math.pow(z * Math.exp(1 - z), (n - 1) / 2.0) < FALSE_ALARM
          && !ownQueue(seconds / sum, mean)) {
        return mean;
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  /**
   * The answers a second, if the lost echoes followed more answers than the others; else infinite.
   */
  private double crowdedLosses(long nowNs) {
    if (Math.min(whenLost.count, whenAnswered.count) < LEAST_OF_EACH_FATE) {
      return Double.POSITIVE_INFINITY;
    }
    int samples = whenLost.count + whenAnswered.count;
    double deviation = Math.sqrt((whenLost.scatter() + whenAnswered.scatter()) / (samples - 2));
    double effect = (whenLost.mean() - whenAnswered.mean()) / deviation;
    double zScore = effect / Math.sqrt(1.0 / whenLost.count + 1.0 / whenAnswered.count);
    double perSecond = answeredInSamples / ((nowNs - samplesFromNs) / 1e9);
    boolean limited =
        effect >= LEAST_EFFECT
            && zScore >= LEAST_Z_SCORE
            && !ownQueue(roundTripSecondsInSamples / answeredInSamples, perSecond);
    return limited ? perSecond : Double.POSITIVE_INFINITY;
  }

  private boolean ownQueue(double meanRoundTripSeconds, double answersPerSecond) {
    return meanRoundTripSeconds - leastRoundTripSeconds
        >= Math.max(OWN_QUEUE_SECONDS, OWN_QUEUE_PACKETS / answersPerSecond);
  }

  private void slowDown(double answersPerSecond, long nowNs) {
    mostRate =
        Math.min(rate, Math.max(SLOWEST_RATE, SHARE_OF_LIMIT * Math.min(rate, answersPerSecond)));
    limitedNs = nowNs;
    finding =
        new Finding(
            "rate_limited",
            "the host or a filter before it limits echoes, so their loss is not the path's; probing"
                + " has slowed to "
                + Quantities.number(mostRate)
                + "/s without trains");
    restart(nowNs);
  }

  private static int slot(long second) {
    return (int) (second % SECONDS_KEPT);
  }
}
