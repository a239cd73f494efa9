package io.queuescope.collector.internal.plan;

import io.queuescope.collector.internal.evidence.gaps.Train;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What one direction's trains have shown, for longer than a window.
 *
 * @param longestPackets the longest train that was sent
 * @param cutAtPackets how many packets of a train an idle link took before it dropped; 0 if all
 * @param cutSeenNs when that was seen
 * @param limitBps the capacity that the probing last had to fit; null for none
 */
public record TrainMemory(
    int longestPackets, int cutAtPackets, long cutSeenNs, @Nullable Double limitBps) {
  public static final TrainMemory NONE = new TrainMemory(0, 0, 0, null);

  /** Buffers are seldom resized, so a train is allowed to find the limit again only this often. */
  private static final long CUT_KEPT_NS = Duration.ofHours(24).toNanos();

  /** With the lengths and losses of {@code trains}, seen at {@code nowNs}. */
  TrainMemory with(
      List<Train> trains, Predicate<Train> metIdleLink, long nowNs, @Nullable Double newLimitBps) {
    int longest = longestPackets;
    int cutAt = nowNs - cutSeenNs < CUT_KEPT_NS ? cutAtPackets : 0;
    long seenNs = cutSeenNs;
    for (Train train : trains) {
      longest = Math.max(longest, train.length());
      if (train.length() >= Train.LEAST_LONG
          && train.passed() > 0
          && (cutAt == 0 || train.passed() < cutAt)
          && train.cutOff()
          && metIdleLink.test(train)) {
        cutAt = train.passed();
        seenNs = nowNs;
      }
    }
    return new TrainMemory(longest, cutAt, seenNs, newLimitBps);
  }
}
