package io.queuescope.probe.internal.lookout;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.Fate;
import io.queuescope.collector.ProbeOutcome;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EchoLimitTest {
  private static final double LOST = -1;

  /**
   * Pings a host, which gives the delay of an echo sent at a time, and returns after how many
   * seconds a limit was recognised; infinite if never.
   */
  private static double ping(
      EchoLimit limit, double rate, int seconds, int seed, DoubleUnaryOperator host) {
    Random random = new Random(1000L * seed);
    limit.onRate(rate, 0);
    for (double now = 0; now < seconds; now -= Math.log(random.nextDouble()) / rate) {
      int packets = random.nextDouble() < Math.min(0.1, 4 / rate) ? 4 : 1;
      for (int place = 0; place < packets; place++) {
        long sendNs = (long) (now * 1e9);
        double delay = host.applyAsDouble(now);
        ProbeOutcome echo =
            new ProbeOutcome().reset(sendNs, 98, delay == LOST ? Fate.LOST_UNKNOWN : Fate.RECEIVED);
        if (delay != LOST) {
          echo.repliedAt(ProbeOutcome.NO_TIME, sendNs + (long) (delay * 1e9));
        }
        limit.onOutcome(echo.atTrainPosition(place), sendNs);
        if (limit.finding() != null) {
          return now;
        }
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  private static DoubleUnaryOperator tokenBucket(double perSecond, double burst) {
    double[] fullAt = {0};
    return now -> {
      double next = Math.max(fullAt[0], now) + 1 / perSecond;
      if (next - now > burst / perSecond + 1e-9) {
        return LOST;
      }
      fullAt[0] = next;
      return 0.02;
    };
  }

  @ParameterizedTest
  @CsvSource({
    "100, 50, 5, 20",
    "100, 20, 50, 20",
    "100, 10, 5, 20",
    "100, 100, 5, 30",
    "10, 5, 5, 30",
    "10, 1, 6, 45",
    "10, 10, 5, 60"
  })
  void aTokenBucketIsRecognisedAndProbingFallsBelowIt(
      double rate, double perSecond, double burst, int withinSeconds) {
    for (int seed = 0; seed < 20; seed++) {
      EchoLimit limit = new EchoLimit();
      assertThat(ping(limit, rate, 120, seed, tokenBucket(perSecond, burst)))
          .isLessThan(withinSeconds);
      assertThat(limit.mostRate()).isBetween(0.3 * perSecond, 0.75 * perSecond);
      assertThat(limit.finding().code()).isEqualTo("rate_limited");
    }
  }

  @Test
  void aQuotaForEachSecondIsRecognised() {
    double[] windowAndCount = {-1, 0};
    DoubleUnaryOperator quota =
        now -> {
          if (now - windowAndCount[0] >= 1) {
            windowAndCount[0] = now;
            windowAndCount[1] = 0;
          }
          return ++windowAndCount[1] <= 40 ? 0.02 : LOST;
        };

    assertThat(ping(new EchoLimit(), 100, 60, 1, quota)).isLessThan(30);
  }

  @ParameterizedTest
  @CsvSource({
    "100, 0.02, 0",
    "100, 0.5, 0",
    "100, 0.3, 0.2",
    "10, 0.2, 0",
    "10, 0.9, 0",
    "10, 0.3, 2"
  })
  void lossThatTakesNoNoticeOfUsIsNoLimit(double rate, double loss, double spellSeconds) {
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(7919L * seed + 1);
      double[] spellEndAndLost = {-1, 0};
      DoubleUnaryOperator path =
          now -> {
            if (now >= spellEndAndLost[0]) {
              spellEndAndLost[0] = now + 2 * spellSeconds * random.nextDouble();
              spellEndAndLost[1] = random.nextDouble() < loss ? 1 : 0;
            }
            return spellEndAndLost[1] > 0 ? LOST : 0.02;
          };
      assertThat(ping(new EchoLimit(), rate, 600, seed, path)).isInfinite();
    }
  }

  @Test
  void aSlowLinkThatOurEchoesFillIsNoLimit() {
    double[] freeAt = {0};
    DoubleUnaryOperator queueOfTwenty =
        now -> {
          if (freeAt[0] - now > 20 / 50.0) {
            return LOST;
          }
          freeAt[0] = Math.max(freeAt[0], now) + 1 / 50.0;
          return freeAt[0] - now;
        };

    assertThat(ping(new EchoLimit(), 100, 300, 1, queueOfTwenty)).isInfinite();
  }
}
