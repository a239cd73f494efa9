package io.queuescope.collector.internal.plan;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.internal.evidence.gaps.Train;
import io.queuescope.collector.internal.link.Link;
import io.queuescope.collector.internal.link.Policer;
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
 * @param policer the one that trains have shown well enough for now; null if there is none
 */
public record TrainMemory(
    int longestPackets,
    int cutAtPackets,
    long cutSeenNs,
    @Nullable Double limitBps,
    @Nullable Policer policer) {
  public static final TrainMemory NONE = new TrainMemory(0, 0, 0, null, null);

  /** Buffers are seldom resized, so a train is allowed to find the limit again only this often. */
  private static final long CUT_KEPT_NS = Duration.ofHours(24).toNanos();

  /** A policer is looked for again after this long, and forgotten after three times as long. */
  private static final long POLICER_TRUSTED_NS = Duration.ofMinutes(5).toNanos();

  private static final long POLICER_KEPT_NS = 3 * POLICER_TRUSTED_NS;

  /** A policer that is new gets this many trains, after which more would add little but loss. */
  private static final int TRAINS_FOR_A_POLICER = 3;

  /** The policer, unless that was seen too long ago. */
  public @Nullable Policer policer(long nowNs) {
    return policer != null && nowNs - policer.seenNs() < POLICER_KEPT_NS ? policer : null;
  }

  boolean trustsPolicer(long nowNs) {
    return policer != null && nowNs - policer.seenNs() < POLICER_TRUSTED_NS;
  }

  /** With what {@code trains} showed of {@code link}. What a policer cuts, no buffer has. */
  TrainMemory withPolicer(Link link, List<Train> trains, long nowNs) {
    if (link.discipline() != Discipline.POLICER) {
      return new TrainMemory(longestPackets, cutAtPackets, cutSeenNs, limitBps, null);
    }
    List<Train> cut = cutOff(trains);
    // A fast sender's shorter trains end before the policer has let enough through to time it.
    boolean timed =
        link.capacityBps().known()
            || cut.stream().filter(train -> train.length() >= longestPackets).count() > 1;
    boolean shown =
        policer(nowNs) == null ? timed && cut.size() >= TRAINS_FOR_A_POLICER : !cut.isEmpty();
    return new TrainMemory(
        longestPackets,
        0,
        0,
        limitBps,
        shown ? new Policer(link.capacityBps(), link.burstBits(), nowNs) : policer);
  }

  private static List<Train> cutOff(List<Train> trains) {
    return trains.stream()
        .filter(train -> train.length() >= Train.LEAST_LONG && train.cutOff())
        .toList();
  }

  /** With the lengths and losses of {@code trains}, seen at {@code nowNs}. */
  TrainMemory with(
      List<Train> trains, Predicate<Train> metIdleLink, long nowNs, @Nullable Double newLimitBps) {
    int longest = Math.max(longestPackets, trains.stream().mapToInt(Train::length).max().orElse(0));
    int cutAt = nowNs - cutSeenNs < CUT_KEPT_NS ? cutAtPackets : 0;
    long seenNs = cutSeenNs;
    List<Train> cut = cutOff(trains);
    for (Train train : cut) {
      // Only a packet that passes after the loss tells a buffer from a policer, so a cut without
      // one gets a second try.
      if (train.passed() > 0
          && (cutAt == 0 || train.passed() < cutAt)
          && (cut.size() > 1 || train.passesAfterLoss())
          && metIdleLink.test(train)) {
        cutAt = train.passed();
        seenNs = nowNs;
      }
    }
    return new TrainMemory(longest, cutAt, seenNs, newLimitBps, policer);
  }
}
