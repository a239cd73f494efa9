package io.queuescope.probe.passive.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;
import static io.queuescope.probe.capture.internal.Packet.routed;

import java.util.Arrays;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Works out where a session was captured. Next to the sender, capture times follow T1. Next to the
 * reflector, a reply follows its request as soon as T3 - T2 allows, whatever the clocks. On a path
 * so short that both hold, TTLs show on which side the routers are.
 */
final class VantageEvidence {
  /** The most that a packet takes between its program and the capture on the same host. */
  static final long SAME_HOST_NS = 1_000_000;

  /** What it usually takes at most. */
  private static final long PROMPT_NS = 250_000;

  /**
   * The kernel gives a socket and a capture the same time, which a file may cut to microseconds.
   */
  private static final long SAME_STAMP_NS = 2_000;

  static final int LATEST_PROBES = 256;
  private static final int FEWEST_GAPS = 3;

  /** Of the latest packets; 0 where none was seen. */
  int requestTtl;

  int replyTtl;

  /** Capture time minus T1 as last judged at the sender. */
  long lagNs;

  private final SightingRing ring;
  private final boolean withinOneHost;

  VantageEvidence(SightingRing ring, boolean withinOneHost) {
    this.ring = ring;
    this.withinOneHost = withinOneHost;
  }

  Vantage ofBothDirections(TakenAt told) {
    long[] lags = lags();
    lagNs = median(lags);
    if (told != TakenAt.AUTO || lags.length == 0) {
      return told == TakenAt.REFLECTOR && lags.length > 0 ? Vantage.REFLECTOR : Vantage.SENDER;
    }
    long[] beyond =
        sorted(
            probe -> probe.requested() && probe.arrivalNs != NO_TIME,
            probe -> probe.replyNs - probe.requestNs - (probe.replySendNs - probe.arrivalNs));
    boolean nearReflector = beyond.length > 0 && median(beyond) < SAME_HOST_NS;
    boolean routersBefore = routed(requestTtl);
    boolean routersAfter = routed(replyTtl) && !routersBefore;
    if (Math.abs(lagNs) < PROMPT_NS) {
      if (!nearReflector || routersAfter || (withinOneHost && !routersBefore)) {
        return Vantage.SENDER;
      }
      return routersBefore || stampedAsCaptured() ? Vantage.REFLECTOR : Vantage.SENDER;
    }
    if (nearReflector && !routersAfter) {
      boolean slowSender = Math.abs(lagNs) < median(beyond);
      return slowSender && !routersBefore ? Vantage.SENDER : Vantage.REFLECTOR;
    }
    // A tap beside the sender has a clock of its own, but a steady lag.
    boolean steady = lags[lags.length * 3 / 4] - lags[lags.length / 4] < PROMPT_NS;
    return steady && !routersBefore ? Vantage.SENDER : Vantage.BETWEEN;
  }

  /** Null while the requests look as they do when they leave the sender: then they show nothing. */
  @Nullable Vantage ofRequests(TakenAt told) {
    long[] lags = lags();
    if (told == TakenAt.SENDER || lags.length == 0) {
      return null;
    }
    boolean travelled =
        told == TakenAt.REFLECTOR
            || routed(requestTtl)
            || Math.abs(median(lags)) >= PROMPT_NS
            || gaps() >= FEWEST_GAPS;
    return travelled ? Vantage.REQUESTS : null;
  }

  Vantage ofReplies(TakenAt told, long timeoutNs) {
    if (told != TakenAt.AUTO) {
      return told == TakenAt.SENDER ? Vantage.REPLIES_AT_SENDER : Vantage.REPLIES;
    }
    Predicate<Sighting> timed = probe -> probe.arrivalNs != NO_TIME && probe.stamp != NO_TIME;
    long sinceReplyNs = median(sorted(timed, probe -> probe.replyNs - probe.replySendNs));
    long sinceRequestNs = median(sorted(timed, probe -> probe.replyNs - probe.stamp));
    boolean travelled = Math.abs(sinceReplyNs) >= PROMPT_NS || routed(replyTtl) || withinOneHost;
    return travelled && sinceRequestNs > 0 && sinceRequestNs < timeoutNs
        ? Vantage.REPLIES_AT_SENDER
        : Vantage.REPLIES;
  }

  private boolean stampedAsCaptured() {
    long[] apart =
        sorted(
            probe -> probe.requested() && probe.arrivalNs != NO_TIME,
            probe -> Math.abs(probe.arrivalNs - probe.requestNs));
    return median(apart) <= SAME_STAMP_NS && Math.abs(lagNs) > SAME_STAMP_NS;
  }

  private int gaps() {
    int gaps = 0;
    for (int offset = Math.max(1, ring.size() - LATEST_PROBES); offset < ring.size(); offset++) {
      gaps += ring.get(offset).seen() && !ring.get(offset - 1).seen() ? 1 : 0;
    }
    return gaps;
  }

  private long[] lags() {
    return sorted(
        probe -> probe.requested() && probe.stamp != NO_TIME && !probe.follower,
        probe -> probe.requestNs - probe.stamp);
  }

  /** A figure of the latest probes that have it. */
  private long[] sorted(Predicate<Sighting> has, ToLongFunction<Sighting> figure) {
    long[] values = new long[LATEST_PROBES];
    int count = 0;
    for (int offset = ring.size() - 1; offset >= 0 && count < values.length; offset--) {
      if (has.test(ring.get(offset))) {
        values[count++] = figure.applyAsLong(ring.get(offset));
      }
    }
    Arrays.sort(values, 0, count);
    return Arrays.copyOf(values, count);
  }

  private static long median(long[] sorted) {
    return sorted.length == 0 ? 0 : sorted[sorted.length / 2];
  }
}
