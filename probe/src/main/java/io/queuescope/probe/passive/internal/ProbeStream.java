package io.queuescope.probe.passive.internal;

import io.queuescope.collector.Finding;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Numbered packets from one sender, which become a path's outcomes in the order of sending. */
abstract class ProbeStream {
  /** How long a probe may still wait for evidence of its fate. */
  enum Urgency {
    /** As long as that may help. */
    PATIENT,
    /** Until its timeout, since a report is due. */
    DUE,
    /** Not at all, since the capture is over; but reports on its last steps are still due. */
    LAST_STEPS,
    /** Not at all, and nothing is held back. */
    ENDED;

    boolean over() {
      return this == LAST_STEPS || this == ENDED;
    }
  }

  private static final Remarks BLURRED =
      new Remarks(
          List.of(
              new Finding(
                  "coarse_clock", "the capture's times come in batches, so only loss is measured")),
          null);

  final Watch watch;
  final SightingRing ring;
  String name;
  long lastSeenNs;

  private @Nullable OutcomeSink sink;
  private boolean ignored;
  private boolean closed;
  private boolean blurred;

  ProbeStream(Watch watch, String name) {
    this.watch = watch;
    this.name = name;
    ring = new SightingRing(watch);
  }

  /** Passes on, in order, the probes whose fates are known by {@code nowNs}. */
  abstract void release(long nowNs, Urgency urgency);

  /** What the user should know about this path, once it has ended. */
  abstract @Nullable String note();

  /** The delay against which the capture's clock must be fine; 0 where only changes in it show. */
  long usualDelayNs() {
    return 0;
  }

  final void close(long nowNs) {
    if (!closed) {
      release(nowNs, Urgency.ENDED);
      ring.shrink();
      closed = true;
    }
  }

  final boolean closed() {
    return closed;
  }

  /** Whether it has proved to be what it looked like. */
  final boolean recognised() {
    return sink != null || ignored;
  }

  /** Opens the path the first time; later it tells of a change. */
  final void announce(PathSource source) {
    if (!recognised()) {
      sink = watch.open(this, source);
      ignored = sink == null;
    }
    if (sink != null) {
      sink.onSource(source);
    }
  }

  final void emit(ProbeOutcome outcome) {
    if (sink == null) {
      return;
    }
    if (watch.clock.blurs(usualDelayNs())) {
      outcome.arrivedAt(ProbeOutcome.NO_TIME).repliedAt(ProbeOutcome.NO_TIME, ProbeOutcome.NO_TIME);
      if (!blurred) {
        blurred = true;
        sink.onRemarks(BLURRED);
      }
    }
    if (outcome.role() != ProbeOutcome.Role.EXTRA_REPLY) {
      sink.onEvent(PathEvent.SENT, outcome.sendNs());
    }
    sink.onOutcome(outcome);
  }

  final void emit(PathEvent event, long timeNs) {
    if (sink != null) {
      sink.onEvent(event, timeNs);
    }
  }

  /** Tells of the copies and the reordering that were noted while a probe waited. */
  final void emitIrregularities(Sighting probe, long timeNs) {
    for (int copy = 0; copy < probe.duplicates; copy++) {
      emit(PathEvent.DUPLICATE, timeNs);
    }
    if (probe.reordered) {
      emit(PathEvent.REORDERED, timeNs);
    }
  }

  /** Tells of a packet whose probe has been passed on already. */
  final void emitStraggler(int sequence, long timeNs) {
    if (ring.remembers(sequence)) {
      emit(ring.arrived(sequence) ? PathEvent.DUPLICATE : PathEvent.LATE, timeNs);
      ring.markArrived(sequence);
    }
  }

  /** The value {@code step} of {@code steps} along the way, for a probe that left no trace. */
  static long between(long from, long to, int step, int steps) {
    return from + (long) ((double) (to - from) * step / steps);
  }
}
