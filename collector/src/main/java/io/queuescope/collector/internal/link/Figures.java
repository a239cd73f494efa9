package io.queuescope.collector.internal.link;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.Figure;
import io.queuescope.collector.PathReport.Bottleneck;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.timeline.Segment;

/** Derives all of a bottleneck's figures from the few that a kind of link estimates. */
final class Figures {
  private Figures() {}

  static Bottleneck of(Evidence evidence, Link link) {
    Segment segment = evidence.segment();
    double ownPps = evidence.series().count / segment.seconds();
    Estimate capacity = link.capacityBps();
    Estimate bytesPerSecond = Intervals.rising(capacity, bps -> bps / 8);
    Estimate perByte = Intervals.falling(link.traffic().meanBytes(), bytes -> 1 / bytes);
    BufferDepth buffer = link.traffic().buffer();
    Estimate bufferBytes = Intervals.times(buffer.seconds(), bytesPerSecond);
    return Figure.bottleneck(
        figure ->
            switch (figure) {
              case CAPACITY -> capacity;
              case CROSS ->
                  less(Intervals.times(link.load(), capacity), segment.ownBitsPerSecond());
              case AVAILABLE ->
                  Intervals.times(
                      Intervals.falling(link.utilization().estimate(), busy -> 1 - busy), capacity);
              case LOAD -> link.load();
              case UTILIZATION -> link.utilization().estimate();
              case BUFFER_SECONDS -> buffer.seconds();
              case BUFFER_BYTES -> bufferBytes;
              case BUFFER_PACKETS -> Intervals.times(bufferBytes, perByte);
              case CROSS_PACKETS ->
                  less(
                      Intervals.times(Intervals.times(link.load(), bytesPerSecond), perByte),
                      ownPps);
              case PACKET_SIZE -> link.traffic().meanBytes();
              case FREE_BUFFER_BYTES -> Intervals.times(buffer.freeSeconds(), bytesPerSecond);
              case FREE_BUFFER_SECONDS -> buffer.freeSeconds();
            });
  }

  private static Estimate less(Estimate all, double own) {
    return Intervals.rising(all, value -> Math.max(0, value - own));
  }
}
