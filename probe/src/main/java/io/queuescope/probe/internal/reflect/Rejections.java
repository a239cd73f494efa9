package io.queuescope.probe.internal.reflect;

import io.netty.util.NetUtil;
import io.queuescope.probe.internal.net.Request;
import io.queuescope.probe.live.HostPort;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * The packets that a reflector turned away for one reason. The packet thread only counts; the words
 * are made when someone asks, and once a minute at most, so that a flood fills no log.
 */
final class Rejections {
  private static final long BETWEEN_LINES_NS = 60_000_000_000L;

  private final String reason;
  private long untold;
  private long sourceHigh;
  private long sourceLow;
  private int sourcePort;
  private long nextLineNs = Long.MIN_VALUE;

  Rejections(String reason) {
    this.reason = reason;
  }

  void add(Request request) {
    untold++;
    sourceHigh = request.sourceHigh;
    sourceLow = request.sourceLow;
    sourcePort = request.sourcePort;
  }

  /** Adds a line on those since the last line, if one is due. */
  void tell(List<String> lines, long nowNs) {
    if (untold == 0 || nowNs < nextLineNs) {
      return;
    }
    byte[] bytes = ByteBuffer.allocate(16).putLong(sourceHigh).putLong(sourceLow).array();
    int from = Request.isIpv4(sourceHigh, sourceLow) ? 12 : 0;
    HostPort source = new HostPort(NetUtil.bytesToIpAddress(bytes, from, 16 - from), sourcePort);
    String packets = untold == 1 ? "1 packet, from " : untold + " packets, the last from ";
    lines.add("did not answer " + packets + source + ": " + reason);
    untold = 0;
    nextLineNs = nowNs + BETWEEN_LINES_NS;
  }
}
