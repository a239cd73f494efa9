package io.queuescope.probe.traffic.internal;

import io.queuescope.collector.Estimate;
import io.queuescope.probe.traffic.TrafficProfile;

/** What is kept of finished flows. */
final class FlowTotals {
  /** About 70 full packets: from an initial window of 10, three round trips of slow start. */
  private static final long LONG_FLOW_BYTES = 100_000;

  private static final String NO_FLOW = "the capture has no unicast TCP or UDP flow";
  private static final String NO_LONG_FLOW = "no TCP flow carried 100 kB one way";

  private final SizeDistribution sizes = new SizeDistribution();
  private final Ratio meanSize = new Ratio();
  private final Ratio handshake = new Ratio();
  private final Ratio longHandshake = new Ratio();
  private final Ratio longPacketSize = new Ratio();
  private final Concurrency longFlows = new Concurrency();
  private long incomplete;
  private long joinedLate;

  void add(Flow flow) {
    if (!flow.planned) {
      return;
    }
    Flow.Direction data = flow.heavier();
    sizes.add(data.bytes);
    meanSize.add((double) data.bytes, 1);
    incomplete += flow.incomplete() ? 1 : 0;
    joinedLate += flow.joinedLate() ? 1 : 0;
    if (flow.handshakeNs > 0) {
      handshake.add(flow.handshakeNs / 1e9, 1);
    }
    if (flow.tcp && data.bytes >= LONG_FLOW_BYTES) {
      longFlows.add(flow.activeNs / 1e9);
      longPacketSize.add((double) data.bytes, (double) data.packets);
      if (flow.handshakeNs > 0) {
        longHandshake.add(flow.handshakeNs / 1e9, 1);
      }
    }
  }

  TrafficProfile.Flows flows(Span span) {
    long count = meanSize.units();
    return new TrafficProfile.Flows(
        count,
        incomplete,
        count == 0 ? Estimate.unknown(NO_FLOW) : span.ifKnown(() -> arrivalRate(count, span)),
        meanSize.estimate(NO_FLOW),
        count == 0 ? null : sizes.equallyLikely(),
        span.ifKnown(() -> handshake.estimate("the capture has no whole TCP handshake")),
        count == 0 ? NO_FLOW : null);
  }

  TrafficProfile.LongTcp longTcp(Span span) {
    long count = longPacketSize.units();
    String noHandshake =
        count == 0 ? NO_LONG_FLOW : "no long TCP flow's handshake was captured; start earlier";
    return new TrafficProfile.LongTcp(
        count,
        span.ifKnown(
            () -> longFlows.any() ? longFlows.estimate(span) : Estimate.unknown(NO_LONG_FLOW)),
        span.ifKnown(() -> longHandshake.estimate(noHandshake)),
        longPacketSize.estimate(NO_LONG_FLOW));
  }

  /**
   * Every flow seen counts, so that rate times mean size is the traffic seen. The interval reaches
   * down to the flows that are known to have begun in the capture.
   */
  private Estimate arrivalRate(long count, Span span) {
    Estimate all = Ratio.poissonRate(count, span.seconds());
    Estimate begun = Ratio.poissonRate(Math.max(1, count - joinedLate), span.seconds());
    return new Estimate(all.status(), all.value(), begun.low(), all.high(), null);
  }
}
