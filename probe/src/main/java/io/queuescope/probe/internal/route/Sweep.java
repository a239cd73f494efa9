package io.queuescope.probe.internal.route;

import io.queuescope.collector.Finding;
import io.queuescope.collector.PathReport;
import io.queuescope.probe.internal.route.HopDelays.Side;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Rounds of probes with a rising TTL: which to send next, and what their answers show. */
final class Sweep {
  static final int NONE = 0;

  private static final int FARTHEST = 30;

  /** Where the distance is unknown, so many silent hops in a row end a round. */
  private static final int SILENT_RUN = 4;

  /** Linux answers one source once a second, and others are as sparing. */
  private static final long ROUND_NS = 1_050_000_000L;

  /**
   * Where the queue is: at one hop, within a range, or, with neither, anywhere.
   *
   * @param range words for the range
   */
  record Place(PathReport.@Nullable Hop hop, @Nullable Finding range) {
    static final Place ANYWHERE = new Place(null, null);
  }

  private final boolean findsQueue;
  private final Map<Integer, String> routers = new HashMap<>();
  private final Map<Integer, HopDelays> delays = new HashMap<>();
  private int distance;
  private int farthestHeard;
  private int ttl;
  private int rounds;
  private long roundStartNs = Long.MIN_VALUE;

  /**
   * A sweep that has sent nothing yet.
   *
   * @param findsQueue whether every router is asked in every round, or only until it has answered
   * @param distance the TTL that reaches the target; 0 if unknown
   */
  Sweep(boolean findsQueue, int distance) {
    this.findsQueue = findsQueue;
    this.distance = distance;
  }

  boolean findsQueue() {
    return findsQueue;
  }

  /** The rounds that are over, whose answers have had time to come. */
  int rounds() {
    return rounds;
  }

  /** The TTL to send now, or {@link #NONE} while a round rests and when it has just ended. */
  int next(long nowNs) {
    int last = Math.min(FARTHEST, distance > 0 ? distance - 1 : farthestHeard + SILENT_RUN);
    if (ttl == 0) {
      roundStartNs = nowNs;
    }
    while (ttl < last) {
      if (!routers.containsKey(++ttl) || findsQueue) {
        return ttl;
      }
    }
    ttl = Math.max(ttl, 1);
    if (nowNs - roundStartNs >= ROUND_NS) {
      ttl = 0;
      rounds++;
    }
    return NONE;
  }

  void onRouter(int hop, String address) {
    String before = routers.put(hop, address);
    if (before != null && !before.equals(address)) {
      // The route has moved, or packets are spread over several: the delays are of no one path.
      delays.clear();
    }
    farthestHeard = Math.max(farthestHeard, hop);
  }

  void onTarget(int hop) {
    distance = distance == 0 ? hop : Math.min(distance, hop);
  }

  /** Whether it is known that the TTL below the distance did not reach the target. */
  private boolean distanceIsExact(boolean told) {
    return distance > 0 && (told || distance == 1 || routers.containsKey(distance - 1));
  }

  void onDelay(int hop, HopDelays.Sample sample) {
    delays.computeIfAbsent(hop, first -> new HopDelays()).add(sample);
  }

  /** Whether a router answers, but has had too few chances, as behind a queue that drops much. */
  boolean lacksSamples() {
    return delays.values().stream().anyMatch(HopDelays::few);
  }

  boolean everyRouterKnown() {
    return distance > 0 && routers.size() >= distance - 1;
  }

  /**
   * The route as seen.
   *
   * @param told whether the target itself gave the distance
   */
  Route route(boolean told) {
    return new Route(routers, distanceIsExact(told) ? distance : 0);
  }

  /** The queue lies after the last router that is before it, whatever earlier ones showed. */
  Place place(Queueing path, String target) {
    int before = 0;
    int beyond = NONE;
    for (int hop = 1; hop <= farthestHeard; hop++) {
      HopDelays seen = delays.get(hop);
      Side side = seen == null ? Side.UNDECIDED : seen.side(path);
      if (side == Side.BEFORE_QUEUE) {
        before = hop;
        beyond = NONE;
      } else if (side == Side.BEYOND_QUEUE && beyond == NONE) {
        beyond = hop;
      }
    }
    int end = beyond == NONE ? distance : beyond;
    String endName = beyond == NONE ? target : Objects.requireNonNull(routers.get(beyond));
    if (end == before + 1) {
      return new Place(new PathReport.Hop(end, endName), null);
    }
    if (before == 0 && beyond == NONE) {
      return Place.ANYWHERE;
    }
    String from = before == 0 ? "this host" : routers.get(before) + " (hop " + before + ")";
    String to = beyond == NONE ? "the target" : endName + " (hop " + end + ")";
    return new Place(null, new Finding("hop_range", "the queue is between " + from + " and " + to));
  }
}
