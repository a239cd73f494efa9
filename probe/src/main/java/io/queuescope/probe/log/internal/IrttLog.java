package io.queuescope.probe.log.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.passive.internal.PathSinks;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the output of {@code irtt client -o}. Its server stamps each probe, as a reflector does.
 */
final class IrttLog {
  /** With no {@code -l}, a probe has only irtt's own header. */
  private static final int USUAL_LENGTH_BYTES = 60;

  private static final int LONGEST_BYTES = 65_535;

  /** Round trips wait for a 'config' that comes after them, up to this many. */
  private static final int MOST_WAITING = 1_000_000;

  private record Trip(long sendNs, Fate fate, long arrivedNs, long leftNs, long replyNs) {}

  private final JsonLog json;
  private final PathSinks sinks;
  private final ProbeOutcome outcome = new ProbeOutcome();
  private final List<Trip> waiting = new ArrayList<>();
  private Fields config;
  private @Nullable OutcomeSink sink;
  private boolean found;

  /** The wall clock less the monotonic one at the first probe. Later steps of it are left out. */
  private long clientEpochNs = NO_TIME;

  IrttLog(JsonLog json, PathSinks sinks) {
    this.json = json;
    this.sinks = sinks;
    config = new Fields(Map.of(), json);
  }

  /** Takes a member of the document, if it is irtt's. */
  void read(String key) throws IOException {
    if (key.equals("config")) {
      config = json.fields();
    } else if (key.equals("round_trips")) {
      found = true;
      json.forEach(unused -> take(json.fields()));
    }
  }

  boolean found() {
    return found;
  }

  void finish() {
    passOnWaiting();
    if (sink == null) {
      throw json.refusal("irtt's 'round_trips' is empty");
    }
  }

  private void take(Fields trip) {
    long sendNs = clientNs(trip, "send");
    if (sendNs == NO_TIME) {
      throw json.refusal("a round trip lacks 'timestamps.client.send'");
    }
    Fate fate =
        switch (trip.text("lost", "false")) {
          case "false" -> Fate.RECEIVED;
          case "true_up" -> Fate.LOST_FORWARD;
          case "true_down" -> Fate.LOST_REVERSE;
          case "true" -> Fate.LOST_UNKNOWN;
          default -> throw json.refusal("'lost' must be false, true, true_up or true_down");
        };
    waiting.add(
        fate == Fate.RECEIVED
            ? received(trip, sendNs)
            : new Trip(sendNs, fate, NO_TIME, NO_TIME, NO_TIME));
    if (!config.values().isEmpty() || waiting.size() == MOST_WAITING) {
      passOnWaiting();
    }
  }

  private void passOnWaiting() {
    for (Trip trip : waiting) {
      outcome.reset(trip.sendNs, sizeBytes(), trip.fate).atTrainPosition(0);
      sink().onOutcome(outcome.arrivedAt(trip.arrivedNs).repliedAt(trip.leftNs, trip.replyNs));
    }
    waiting.clear();
  }

  private Trip received(Fields trip, long sendNs) {
    long replyNs = clientNs(trip, "receive");
    // A server that was asked for one stamp gives either.
    long arrivedNs = trip.nanos("timestamps.server.receive.wall");
    long leftNs = trip.nanos("timestamps.server.send.wall");
    if (arrivedNs == NO_TIME && leftNs == NO_TIME) {
      long roundTripNs = trip.nanos("delay.rtt");
      return new Trip(
          sendNs,
          Fate.RECEIVED,
          NO_TIME,
          NO_TIME,
          roundTripNs == NO_TIME ? replyNs : sendNs + Math.min(roundTripNs, Logs.LONGEST_DELAY_NS));
    }
    return new Trip(
        sendNs,
        Fate.RECEIVED,
        arrivedNs == NO_TIME ? leftNs : arrivedNs,
        Math.max(arrivedNs, leftNs),
        replyNs);
  }

  private long clientNs(Fields trip, String moment) {
    long wallNs = trip.nanos("timestamps.client." + moment + ".wall");
    long monotonicNs = trip.nanos("timestamps.client." + moment + ".monotonic");
    if (wallNs == NO_TIME || monotonicNs == NO_TIME) {
      return wallNs;
    }
    clientEpochNs = clientEpochNs == NO_TIME ? wallNs - monotonicNs : clientEpochNs;
    return Math.max(0, clientEpochNs + monotonicNs);
  }

  private int sizeBytes() {
    double length = config.number("params.length", LONGEST_BYTES);
    boolean v6 = config.text("ip_version", "").equals("IPv6");
    return (length > 0 ? (int) length : USUAL_LENGTH_BYTES)
        + Logs.HEADER_BYTES
        + (v6 ? Logs.IPV6_EXTRA_BYTES : 0);
  }

  private OutcomeSink sink() {
    if (sink == null) {
      String server = config.text("remote_address", "irtt");
      sink =
          sinks.start(
              server,
              new PathSource("irtt", "log", false, Map.of("tool", "irtt", "target", server)));
    }
    return sink;
  }
}
