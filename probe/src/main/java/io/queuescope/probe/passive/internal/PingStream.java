package io.queuescope.probe.passive.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.Fate;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.capture.internal.StreamKey;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The echoes (RFC 792, RFC 4443) from one host to another as a path. Some programs take a new
 * identifier for each, so they are kept in the order of sight, whatever their numbers.
 */
final class PingStream extends ProbeStream {
  /** Fewer requests without a reply are a scan, or the way to some other host. */
  private static final int FEWEST_UNANSWERED = 4;

  /** How far back a reply is looked for, if it is not where its number says. */
  private static final int LONGEST_SEARCH = 512;

  private static final int REMEMBERED = 32;
  private static final int NUMBER_MASK = 0xFFFF;

  /** A longer step in the numbers is a restart. */
  private static final int LONGEST_GAP = 1024;

  private final StreamKey hosts;

  /** The identifier and number of the latest that were passed on, by their place in the ring. */
  private final int[] settledTags = new int[REMEMBERED];

  private boolean requestsRouted;
  private boolean anyReply;
  private boolean atTarget;
  private boolean stamped;

  /** Whether Queuescope sent them: at Poisson instants, and some in trains. */
  private boolean ours;

  private long requests;
  private int latestTag;
  private long latestStampNs;
  private int highestAnswered;
  private long leastRoundTripNs = Long.MAX_VALUE;

  PingStream(Watch watch, StreamKey hosts) {
    super(watch, hosts.sourceHost() + " > " + hosts.targetHost() + " icmp");
    this.hosts = hosts;
  }

  void onRequest(Packet packet) {
    int tag = packet.intAt(4);
    long stampNs = sendersTimeNs(packet);
    int skipped = ((tag - latestTag) & NUMBER_MASK) - 1;
    boolean sameRun = requests > 0 && tag >>> 16 == latestTag >>> 16;
    if (atTarget && sameRun && skipped > 0 && skipped <= LONGEST_GAP && watch.allowsGap(skipped)) {
      boolean timed = stampNs != NO_TIME && latestStampNs != NO_TIME;
      for (int step = 1; step <= skipped; step++) {
        append()
            .reset(
                between(lastSeenNs, packet.timeNs, step, skipped + 1),
                timed ? between(latestStampNs, stampNs, step, skipped + 1) : NO_TIME,
                packet.datagramBytes);
      }
    }
    Sighting echo = append().reset(packet.timeNs, stampNs, packet.datagramBytes);
    echo.requestNs = packet.timeNs;
    echo.tag = tag;
    requests++;
    requestsRouted = Packet.routed(packet.ttl);
    stamped = stampNs != NO_TIME;
    ours |= requests == 1 && isOurs(packet);
    latestTag = tag;
    latestStampNs = stampNs;
    lastSeenNs = packet.timeNs;
    release(packet.timeNs, Urgency.PATIENT);
  }

  void onReply(Packet packet) {
    int offset = offsetOf(packet.intAt(4));
    if (offset < 0) {
      onStraggler(packet);
      return;
    }
    Sighting echo = ring.get(offset);
    long roundTripNs = packet.timeNs - echo.requestNs;
    if (echo.answered()) {
      echo.duplicates++;
    } else if (roundTripNs > watch.timeoutNs) {
      emit(PathEvent.LATE, echo.requestNs);
    } else if (roundTripNs >= 0) {
      echo.replyNs = packet.timeNs;
      echo.reordered = anyReply && ring.first() + offset - highestAnswered < 0;
      highestAnswered = echo.reordered ? highestAnswered : ring.first() + offset;
      leastRoundTripNs = Math.min(leastRoundTripNs, roundTripNs);
      if (!anyReply) {
        anyReply = true;
        atTarget =
            requestsRouted
                && !Packet.routed(packet.ttl)
                && roundTripNs < VantageEvidence.SAME_HOST_NS;
        announce(source());
      }
    }
    release(packet.timeNs, Urgency.PATIENT);
  }

  @Override
  void release(long nowNs, Urgency urgency) {
    if (!recognised() && requests >= FEWEST_UNANSWERED) {
      announce(source());
    }
    while (ring.size() > 0 && (recognised() || urgency == Urgency.ENDED)) {
      Sighting echo = ring.get(0);
      boolean settled = atTarget || echo.answered() || nowNs - echo.seenNs >= watch.timeoutNs;
      if (urgency != Urgency.ENDED
          && (echo.seenNs >= watch.barrierNs || !(settled || urgency.over()))) {
        return;
      }
      passOn(settled);
    }
  }

  @Override
  @Nullable String note() {
    if (!watch.echoesAnswered) {
      return "only requests were captured: either nothing answered or the capture lacks the replies, so none counts as lost";
    }
    if (atTarget) {
      return "the pings were captured at their target, so only the way there shows"
          + (stamped ? "" : ", and only its loss");
    }
    return anyReply && requestsRouted
        ? "the round trips are those from the place of capture to the target"
        : null;
  }

  @Override
  long usualDelayNs() {
    return atTarget ? 0 : leastRoundTripNs;
  }

  private void passOn(boolean settled) {
    Sighting echo = ring.get(0);
    ProbeOutcome outcome = watch.outcome;
    int position = ours ? ProbeOutcome.POSITION_UNKNOWN : 0;
    Fate lost = atTarget ? Fate.LOST_FORWARD : Fate.LOST_UNKNOWN;
    lost = watch.droppedAround(echo.seenNs) ? Fate.LOST_LOCAL : lost;
    if (atTarget) {
      boolean timed = echo.stamp != NO_TIME;
      outcome.reset(
          timed ? echo.stamp : echo.seenNs,
          echo.sizeBytes,
          echo.requested() ? Fate.RECEIVED : lost);
      emit(outcome.arrivedAt(timed ? echo.requestNs : NO_TIME).atTrainPosition(position));
    } else if (echo.answered() || (settled && watch.echoesAnswered)) {
      outcome.reset(echo.requestNs, echo.sizeBytes, echo.answered() ? Fate.RECEIVED : lost);
      emit(outcome.repliedAt(NO_TIME, echo.replyNs).atTrainPosition(position));
    } else {
      emit(PathEvent.SENT, echo.seenNs);
    }
    emitIrregularities(echo, echo.seenNs);
    settledTags[ring.first() & (REMEMBERED - 1)] = echo.tag;
    ring.removeFirst(echo.answered());
  }

  private Sighting append() {
    if (!ring.makeRoom(anyReply)) {
      passOn(atTarget);
    }
    return ring.append();
  }

  private int offsetOf(int tag) {
    int expected = ring.size() - 1 - ((latestTag - tag) & NUMBER_MASK);
    if (expected >= 0 && matches(ring.get(expected), tag)) {
      return expected;
    }
    for (int offset = ring.size() - 1;
        offset >= Math.max(0, ring.size() - LONGEST_SEARCH);
        offset--) {
      if (matches(ring.get(offset), tag)) {
        return offset;
      }
    }
    return -1;
  }

  private static boolean matches(Sighting echo, int tag) {
    return echo.requested() && echo.tag == tag;
  }

  private void onStraggler(Packet reply) {
    for (int age = 1; age <= REMEMBERED && !atTarget; age++) {
      int place = ring.first() - age;
      if (ring.remembers(place) && settledTags[place & (REMEMBERED - 1)] == reply.intAt(4)) {
        emitStraggler(place, lastSeenNs);
        return;
      }
    }
  }

  /** Linux's ping starts its data with the time, as two little-endian words of 64 bits. */
  private static long sendersTimeNs(Packet request) {
    if (request.payloadCaptured < 24) {
      return NO_TIME;
    }
    long seconds = Long.reverseBytes(request.longAt(8));
    long micros = Long.reverseBytes(request.longAt(16));
    long timeNs = seconds * 1_000_000_000 + micros * 1000;
    boolean plausible =
        seconds >>> 32 == 0
            && micros >= 0
            && micros < 1_000_000
            && Math.abs(timeNs - request.timeNs) < StampFields.DAY_NS;
    return plausible ? timeNs : NO_TIME;
  }

  /** Our own requests start their data with a number and an NTP time. */
  private static boolean isOurs(Packet request) {
    return request.payloadCaptured >= 20
        && StampFields.isRecent(request.longAt(12), 0, request.timeNs);
  }

  private PathSource source() {
    return new PathSource(
        "icmp",
        "capture",
        ours,
        Map.of(
            "sender", hosts.sourceHost(),
            "target", hosts.targetHost(),
            "captured_at", atTarget ? "target" : requestsRouted ? "between the ends" : "sender",
            "timeout_seconds", Double.toString(watch.timeoutNs / 1e9)));
  }
}
