package io.queuescope.collector;

import static io.queuescope.collector.Truth.assertEstimates;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Long trains whose sending slows down halfway: because a gigabit shaper on the same machine takes
 * the processor, or for no reason on the path. The times are those of a small virtual machine.
 */
class SlowedSenderTest {
  private static final int FRAME_BYTES = 1442;
  private static final long GAP_NS = 8 * FRAME_BYTES;
  private static final long BUCKET_NS = 8 * 32_000;
  private static final long COLD_HEAD_NS = 200_000;
  private static final long SENDING_NS = 6_000;
  private static final long PATH_NS = 2_000;

  private final PathCollector collector = PathCollector.wholeRun("lan", Hints.NONE, Runnable::run);

  static IntStream seeds() {
    return IntStream.range(0, 8);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aShaperThatHoldsTheSenderBackIsMeasured(int seed) {
    assertEstimates(capacity(new SplittableRandom(seed), true), 1e9, 0.05);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aHostThatOnlyGotSlowerIsNoLink(int seed) {
    assertThat(capacity(new SplittableRandom(seed), false).known()).isFalse();
  }

  private Estimate capacity(SplittableRandom random, boolean shaped) {
    long nowNs = 1_000_000_000_000L;
    for (int i = 1; i <= 3000; i++) {
      nowNs += 5_000_000 + random.nextLong(10_000_000);
      if (i % 25 == 0) {
        sendTrain(nowNs, i % 1000 == 0 ? 176 : 4, shaped, random);
      } else {
        deliver(nowNs, nowNs, 106, 0, random);
      }
    }
    return collector.report().bottleneck().capacityBps();
  }

  private void sendTrain(long startNs, int length, boolean shaped, SplittableRandom random) {
    long sendNs = startNs;
    long bucketFullNs = startNs;
    for (int place = 0; place < length; place++) {
      long leftNs = sendNs;
      if (shaped) {
        bucketFullNs = Math.max(bucketFullNs, sendNs) + GAP_NS;
        if (bucketFullNs - BUCKET_NS > sendNs) {
          leftNs = bucketFullNs - BUCKET_NS + random.nextLong(3_000);
        }
      } else if (place > 60 && random.nextBoolean()) {
        // An interrupt delays the packet in hand and the next send alike.
        leftNs += random.nextLong(20_000);
      }
      deliver(sendNs, leftNs, FRAME_BYTES, place, random);
      sendNs = leftNs + (place == 0 ? COLD_HEAD_NS : SENDING_NS + random.nextLong(1_000));
    }
  }

  private void deliver(long sendNs, long leftNs, int bytes, int place, SplittableRandom random) {
    long arrivalNs = leftNs + PATH_NS + random.nextLong(500);
    collector.onOutcome(
        new ProbeOutcome()
            .reset(sendNs, bytes, Fate.RECEIVED)
            .atTrainPosition(place)
            .arrivedAt(arrivalNs)
            .repliedAt(arrivalNs + 50_000, arrivalNs + 50_000 + PATH_NS + random.nextLong(500)));
  }
}
