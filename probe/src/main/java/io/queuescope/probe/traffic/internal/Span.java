package io.queuescope.probe.traffic.internal;

import io.queuescope.collector.Estimate;
import java.util.function.Supplier;

/**
 * The time that a capture covers.
 *
 * @param reason why there is none, where it is not {@link #known}
 */
record Span(long firstNs, long lastNs, String reason) {
  /** A stream that is silent for longer than this has paused, and is not just slow. */
  static final long PAUSE_NS = 2_000_000_000L;

  static Span between(long firstNs, long lastNs) {
    return new Span(firstNs, lastNs, "all packets have the same time");
  }

  static Span unknown(long packets, long untimed) {
    return new Span(
        0,
        0,
        packets == 0 ? "the capture has no packets" : untimed + " packets have no usable time");
  }

  boolean known() {
    return lastNs > firstNs;
  }

  double seconds() {
    return (lastNs - firstNs) / 1e9;
  }

  Estimate ifKnown(Supplier<Estimate> figure) {
    return known() ? figure.get() : Estimate.unknown(reason);
  }
}
