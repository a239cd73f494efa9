package io.queuescope.probe.trace.internal;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.passive.internal.Spacing;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns rows in send order into outcomes, and counts the duplicated and the reordered. */
final class TraceOutcomes implements Consumer<TraceRow> {
  private static final int LONGEST_REORDERING = 1024;

  private final OutcomeSink sink;
  private final boolean numbered;
  private final Spacing spacing = new Spacing();
  private final ProbeOutcome outcome = new ProbeOutcome();

  /** The latest rows that no later probe has overtaken, and so in order of arrival. */
  private final Deque<TraceRow> inOrder = new ArrayDeque<>();

  private @Nullable TraceRow previous;

  TraceOutcomes(OutcomeSink sink, boolean numbered) {
    this.sink = sink;
    this.numbered = numbered;
    announce();
  }

  void finish() {
    if (spacing.reconsider()) {
      announce();
    }
  }

  private void announce() {
    sink.onSource(new PathSource("trace", "trace", spacing.mayBePoisson(), Map.of()));
  }

  @Override
  public void accept(TraceRow row) {
    if (numbered
        && previous != null
        && previous.seq() == row.seq()
        && previous.sendNs() == row.sendNs()) {
      sink.onEvent(PathEvent.DUPLICATE, row.sendNs());
      return;
    }
    previous = row;
    if (spacing.onSend(row.sendNs())) {
      announce();
    }
    outcome.reset(row.sendNs(), row.sizeBytes(), row.lost() ? Fate.LOST_FORWARD : Fate.RECEIVED);
    sink.onOutcome(outcome.arrivedAt(row.receiveNs()).found(row.busy()));
    if (row.lost()) {
      return;
    }
    while (!inOrder.isEmpty() && inOrder.getLast().receiveNs() > row.receiveNs()) {
      inOrder.removeLast();
      sink.onEvent(PathEvent.REORDERED, row.sendNs());
    }
    if (inOrder.size() == LONGEST_REORDERING) {
      inOrder.removeFirst();
    }
    inOrder.addLast(row);
  }
}
