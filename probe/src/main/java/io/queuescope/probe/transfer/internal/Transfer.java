package io.queuescope.probe.transfer.internal;

import static io.queuescope.probe.transfer.internal.Segment.NO_DELAY;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.capture.internal.StreamKey;
import io.queuescope.probe.transfer.internal.Segment.Sight;
import io.queuescope.probe.transfer.internal.Segment.State;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The data that flows from one host to another, over all their connections. It passes the segments
 * on in the order in which they were seen, once their fates are known.
 */
final class Transfer {
  /** Less than this is an exchange, which shows no more than its handshake. */
  static final int FEWEST_SEGMENTS = 8;

  /** Behind a deep queue an acknowledgement takes longer than a probe may. */
  private static final int ROUND_TRIPS_TO_WAIT = 4;

  final StreamKey hosts;
  final Legs legs = new Legs();

  /** All its data, as a link carries it. */
  long bytes;

  /** Whether {@link Transfers} has it on its list of those with segments waiting. */
  boolean listed;

  long lastSeenNs;

  private final Transfers transfers;
  private final Deque<Segment> waiting = new ArrayDeque<>(FEWEST_SEGMENTS);
  private @Nullable Measured measured;
  private long segments;
  private long segmentsLeftOut;
  private long latestRoundTripNs;
  private boolean closed;

  Transfer(StreamKey hosts, Transfers transfers) {
    this.hosts = hosts;
    this.transfers = transfers;
  }

  String name() {
    return hosts.sourceHost() + " > " + hosts.targetHost() + " tcp";
  }

  boolean closed() {
    return closed;
  }

  boolean idle() {
    return waiting.isEmpty();
  }

  void add(Segment segment) {
    if (transfers.budget.holdsTooMany() && !waiting.isEmpty()) {
      passOn();
    }
    waiting.addLast(segment);
    transfers.budget.waiting++;
    bytes += segment.sizeBytes;
    lastSeenNs = segment.seenNs;
    if (++segments >= FEWEST_SEGMENTS) {
      transfers.onData(this);
    }
  }

  /** Makes it a path. */
  void open() {
    measured = new Measured(transfers.sinks.start(name(), source()));
  }

  boolean isOpen() {
    return measured != null;
  }

  /** Passes on the segments whose fates are known by {@code nowNs}, and that are not held back. */
  void release(long nowNs) {
    long patienceNs = Math.max(transfers.timeoutNs, ROUND_TRIPS_TO_WAIT * latestRoundTripNs);
    while (segments >= FEWEST_SEGMENTS && !waiting.isEmpty()) {
      Segment first = waiting.getFirst();
      if (first.seenNs >= transfers.barrierNs
          || (first.open() && nowNs - first.seenNs < patienceNs)) {
        return;
      }
      passOn();
    }
  }

  /** Passes on all that is not held back, since no more will be seen. */
  void releaseForGood() {
    while (!waiting.isEmpty() && waiting.getFirst().seenNs < transfers.barrierNs) {
      passOn();
    }
  }

  void close() {
    while (!waiting.isEmpty()) {
      passOn();
    }
    closed = true;
  }

  /** Frees what it has measured, once it has lost its place among the paths. */
  void discard() {
    measured = null;
    segmentsLeftOut = segments - waiting.size();
  }

  /** Tells the path what limited it in the window so far. */
  void remarkOnWindow(boolean ends) {
    if (measured != null) {
      measured.remarkOnWindow(ends);
    }
  }

  /** Tells the path what limited it over the whole capture. */
  void remarkOnWhole() {
    if (measured != null) {
      measured.remark(measured.whole);
    }
  }

  private void passOn() {
    Segment segment = waiting.removeFirst();
    transfers.budget.waiting--;
    Outstanding owner = segment.owner;
    if (segment.open()) {
      boolean unanswerable = owner != null && !owner.answered && segment.passedTheCapture();
      State presumed = unanswerable ? State.DELIVERED : State.UNKNOWN;
      segment.settle(segment.repeated ? State.LOST : presumed);
    }
    segment.owner = null;
    if (owner != null) {
      owner.dropPassedOn();
    }
    if (measured == null) {
      segmentsLeftOut++;
    } else {
      measured.take(segment);
    }
  }

  private PathSource source() {
    return new PathSource(
        "tcp",
        "capture",
        false,
        Map.of(
            "sender", hosts.sourceHost(),
            "receiver", hosts.targetHost(),
            "captured_at", legs.place().text,
            "directions", legs.directions()));
  }

  /** What only a transfer that is a path has. */
  private final class Measured {
    final OutcomeSink sink;
    final Passage passage = new Passage();
    final Evidence whole = new Evidence(legs, transfers.clock, transfers.sinks.hints());
    @Nullable Evidence window = transfers.windowed ? whole.fresh() : null;
    boolean anyWindowEnded;

    Measured(OutcomeSink sink) {
      this.sink = sink;
    }

    void take(Segment segment) {
      passage.read(segment, legs, transfers.clock);
      whole.add(segment, passage);
      if (window != null) {
        window.add(segment, passage);
      }
      sink.onEvent(PathEvent.SENT, segment.seenNs);
      if (passage.fate == State.UNKNOWN) {
        return;
      }
      Fate lost = transfers.droppedAround(segment) ? Fate.LOST_LOCAL : Fate.LOST_FORWARD;
      ProbeOutcome outcome = transfers.outcome;
      outcome.reset(
          segment.seenNs, segment.sizeBytes, passage.fate == State.LOST ? lost : Fate.RECEIVED);
      if (passage.roundTripNs != NO_DELAY) {
        latestRoundTripNs = passage.roundTripNs;
        outcome.repliedAt(ProbeOutcome.NO_TIME, segment.seenNs + passage.roundTripNs);
      }
      sink.onOutcome(outcome.atTrainPosition(0));
      if (segment.needless) {
        sink.onEvent(PathEvent.DUPLICATE, segment.seenNs);
      } else if (segment.sight == Sight.OVERTAKEN) {
        sink.onEvent(PathEvent.REORDERED, segment.seenNs);
      }
    }

    /** Within a window, the last whole one says more than the little that has followed it. */
    void remarkOnWindow(boolean ends) {
      if (window != null && !window.isEmpty() && (ends || !anyWindowEnded)) {
        remark(window);
        window = ends ? window.fresh() : window;
        anyWindowEnded |= ends;
      }
    }

    void remark(Evidence evidence) {
      sink.onSource(source());
      sink.onRemarks(Diagnosis.of(evidence, segmentsLeftOut));
    }
  }
}
