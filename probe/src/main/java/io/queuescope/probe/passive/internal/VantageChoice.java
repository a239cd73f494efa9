package io.queuescope.probe.passive.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.probe.capture.internal.StreamKey;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a session has shown enough to be taken for STAMP and to be given a vantage, and
 * thinks again when later packets contradict that.
 */
final class VantageChoice {
  private static final int EXCHANGES_TO_DECIDE = 16;

  /** Other protocols use the port too, but their "timestamps" do not advance with the clock. */
  private static final int STEPS_TO_RECOGNISE = 2;

  /** Of the latest 32 requests, this many far from T1 put "at the sender" in doubt. */
  private static final int LAGGARDS_TO_DOUBT = 12;

  private final StampSession session;
  private final StreamKey ends;
  private final VantageEvidence evidence;
  private final Spacing spacing = new Spacing();
  private @Nullable Vantage current;
  private @Nullable Vantage announced;
  private boolean requests;
  private boolean replies;
  private boolean refused;

  /** Whether a first judgement was put off until more exchanges are seen. */
  private boolean putOff;

  private int regularSteps;
  private int exchanges;
  private int laggards;
  private long nextTryNs;

  VantageChoice(StampSession session, StreamKey ends) {
    this.session = session;
    this.ends = ends;
    evidence = new VantageEvidence(session.ring, ends.withinOneHost());
  }

  void onRequest(int ttl) {
    evidence.requestTtl = ttl;
    if (!requests) {
      requests = true;
      reconsider();
    }
  }

  void onReply(int ttl) {
    evidence.replyTtl = ttl;
    if (!replies) {
      replies = true;
      reconsider();
    }
  }

  void onRefused() {
    refused = true;
  }

  void onRegularStep() {
    regularSteps = Math.min(STEPS_TO_RECOGNISE, regularSteps + 1);
  }

  /** Takes a probe whose request or reply has just been seen. */
  void onSighting(Sighting probe) {
    if (current == null) {
      exchanges += probe.requested() && probe.answered() ? 1 : 0;
    } else if (current == Vantage.SENDER
        && !probe.answered()
        && probe.stamp != NO_TIME
        && !probe.follower) {
      // A queue that builds up before the place of capture shows that this is not the sender.
      long strayedNs = Math.abs(probe.requestNs - probe.stamp - evidence.lagNs);
      laggards = (laggards << 1) | (strayedNs > VantageEvidence.SAME_HOST_NS ? 1 : 0);
      if (Integer.bitCount(laggards) >= LAGGARDS_TO_DOUBT) {
        reconsider();
      }
    }
  }

  /** Takes the send time of each probe that is passed on. */
  void onSend(long sendNs) {
    if (spacing.onSend(sendNs)) {
      session.announce(source());
    }
  }

  void onEnd() {
    if (spacing.reconsider()) {
      session.announce(source());
    }
  }

  boolean requestsHaveArrived() {
    return current != null && current.requestsHaveArrived();
  }

  boolean repliesDecide() {
    return current != null && !current.requestsHaveArrived();
  }

  boolean neverDecided() {
    return announced == null;
  }

  long lagNs() {
    return evidence.lagNs;
  }

  /** The vantage, or null while it is too early to say; {@code now} allows no more waiting. */
  @Nullable Vantage decide(long nowNs, boolean now) {
    if (current != null || session.ring.size() == 0) {
      return current;
    }
    long timeoutNs = session.watch.timeoutNs;
    boolean waited = nowNs - session.ring.get(0).seenNs >= timeoutNs && nowNs >= nextTryNs;
    boolean stamp = exchanges > 0 || regularSteps >= STEPS_TO_RECOGNISE;
    if (!stamp || !(now || waited || exchanges >= EXCHANGES_TO_DECIDE)) {
      return null;
    }
    if (putOff && !now && !waited && exchanges < VantageEvidence.LATEST_PROBES) {
      return null;
    }
    Vantage judged = judge();
    // A sender that has just started, or is busy for a moment, lags as unevenly as a queue does.
    putOff = judged == Vantage.BETWEEN && !putOff && !now && !waited;
    if (putOff) {
      return null;
    }
    nextTryNs = nowNs + timeoutNs / 2;
    current = judged;
    if (!session.recognised() || (current != null && current != announced)) {
      session.announce(source());
      if (announced != null) {
        session.emit(PathEvent.PATH_CHANGED, nowNs);
      }
      announced = current;
    }
    return current;
  }

  private @Nullable Vantage judge() {
    TakenAt told = session.watch.takenAt;
    if (!requests) {
      return evidence.ofReplies(told, session.watch.timeoutNs);
    }
    return replies || refused ? evidence.ofBothDirections(told) : evidence.ofRequests(told);
  }

  private void reconsider() {
    current = null;
    exchanges = 0;
    laggards = 0;
    nextTryNs = 0;
  }

  private PathSource source() {
    Map<String, String> details = new HashMap<>();
    details.put("sender", ends.source());
    details.put("reflector", ends.target());
    details.put("captured_at", current == null ? "sender" : current.place);
    details.put("directions", current == null ? "requests" : current.directions);
    details.put("timeout_seconds", Double.toString(session.watch.timeoutNs / 1e9));
    return new PathSource("stamp", "capture", spacing.mayBePoisson(), details);
  }
}
