package io.queuescope.probe.capture.internal;

import io.queuescope.collector.ProbeOutcome;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * The pcapng format: sections, each with its own byte order and interfaces. A block is its type,
 * its length, a body and its length again; offsets here are from the block's start.
 */
final class PcapngReader {
  static final int SECTION = 0x0A0D0D0A;

  private static final int INTERFACE = 1;
  private static final int OBSOLETE_PACKET = 2;
  private static final int SIMPLE_PACKET = 3;
  private static final int STATISTICS = 5;
  private static final int ENHANCED_PACKET = 6;
  private static final int BYTE_ORDER_MAGIC = 0x1A2B3C4D;

  private static final int IF_TSRESOL = 9;
  private static final int IF_TSOFFSET = 14;
  private static final int EPB_DROPCOUNT = 4;
  private static final int ISB_IFDROP = 5;
  private static final int ISB_OSDROP = 7;

  private static final int FRAMING_BYTES = 12;
  private static final int PACKET_DATA_AT = 28;
  private static final int MOST_BLOCK_BYTES = 16 << 20;
  private static final int MOST_INTERFACES = 1 << 16;

  private final ByteWindow window;
  private final FrameSink sink;
  private final List<PcapngInterface> interfaces = new ArrayList<>();
  private final Frame frame = new Frame();

  /** Where the current block's body ends. */
  private int bodyEnd;

  PcapngReader(ByteWindow window, FrameSink sink) {
    this.window = window;
    this.sink = sink;
  }

  /** Returns whether the file ended between two blocks. */
  boolean read() throws IOException {
    while (window.fill(FRAMING_BYTES)) {
      if (!readBlock()) {
        return false;
      }
    }
    return window.empty();
  }

  /** Returns whether it was whole. */
  private boolean readBlock() throws IOException {
    if (window.intAt(0) == SECTION) {
      readByteOrder();
    }
    // After a crash a file often ends in zeros.
    if (window.longAt(0) == 0) {
      return false;
    }
    long length = window.unsignedAt(4);
    if (length < FRAMING_BYTES || length > MOST_BLOCK_BYTES || length % 4 != 0) {
      throw window.damaged("a block claims a length of " + length + " bytes");
    }
    if (!window.fill((int) length)) {
      return false;
    }
    bodyEnd = (int) length - Integer.BYTES;
    if (window.intAt(bodyEnd) != length) {
      throw window.damaged("the lengths at the two ends of a block differ");
    }
    readBody(window.intAt(0));
    return window.skip((int) length);
  }

  private void readByteOrder() {
    window.littleEndian(false);
    window.littleEndian(window.intAt(8) != BYTE_ORDER_MAGIC);
    if (window.intAt(8) != BYTE_ORDER_MAGIC) {
      throw window.damaged("a section lacks the byte-order mark of pcapng");
    }
  }

  private void readBody(int type) {
    switch (type) {
      case SECTION -> readSection();
      case INTERFACE -> readInterface();
      case ENHANCED_PACKET, OBSOLETE_PACKET -> readPacket(type == ENHANCED_PACKET);
      case SIMPLE_PACKET -> readSimplePacket();
      case STATISTICS -> readStatistics();
      default -> {}
    }
  }

  private void readSection() {
    require(24);
    if (window.shortAt(12) != 1) {
      throw window.damaged("pcapng version " + window.shortAt(12) + " is unknown");
    }
    interfaces.clear();
  }

  private void readInterface() {
    require(16);
    if (interfaces.size() == MOST_INTERFACES) {
      throw window.damaged("a section has more than " + MOST_INTERFACES + " interfaces");
    }
    PcapngInterface described = new PcapngInterface(window.shortAt(8), window.unsignedAt(12));
    int resolutionAt = option(16, IF_TSRESOL, 1);
    if (resolutionAt > 0) {
      described.resolution(window.byteAt(resolutionAt));
    }
    described.offsetSeconds = longOption(16, IF_TSOFFSET);
    interfaces.add(described);
  }

  private void readPacket(boolean enhanced) {
    require(PACKET_DATA_AT);
    PcapngInterface source = described(enhanced ? window.unsignedAt(8) : window.shortAt(8));
    CaptureFile.checkLengths(window, window.unsignedAt(20), window.unsignedAt(24));
    int capturedBytes = window.intAt(20);
    require(PACKET_DATA_AT + capturedBytes);
    frame.timeNs = source.timeNs((window.unsignedAt(12) << 32) | window.unsignedAt(16));
    if (frame.timeNs != ProbeOutcome.NO_TIME) {
      long drops =
          enhanced
              ? longOption(PACKET_DATA_AT + padded(capturedBytes), EPB_DROPCOUNT)
              : obsoleteDrops();
      if (drops > 0) {
        source.drops += drops;
        sink.onDrops(drops, source.lastNs, frame.timeNs);
      }
      source.lastNs = frame.timeNs;
    }
    deliver(source, PACKET_DATA_AT, capturedBytes, window.intAt(24));
  }

  /** The obsolete packet block has a field for them, which is all ones if they are unknown. */
  private int obsoleteDrops() {
    return window.shortAt(10) == 0xFFFF ? 0 : window.shortAt(10);
  }

  private void readSimplePacket() {
    require(12);
    PcapngInterface source = described(0);
    CaptureFile.checkLengths(window, 0, window.unsignedAt(8));
    int wireBytes = window.intAt(8);
    long snapBytes = source.snapBytes == 0 ? wireBytes : source.snapBytes;
    frame.timeNs = ProbeOutcome.NO_TIME;
    deliver(source, 12, (int) Math.min(Math.min(wireBytes, snapBytes), bodyEnd - 12), wireBytes);
  }

  /** These are totals since the capture began, so they do not say when the drops happened. */
  private void readStatistics() {
    require(20);
    PcapngInterface source = described(window.unsignedAt(8));
    long total = longOption(20, ISB_IFDROP) + longOption(20, ISB_OSDROP);
    if (total > source.drops) {
      sink.onDrops(total - source.drops, ProbeOutcome.NO_TIME, ProbeOutcome.NO_TIME);
      source.drops = total;
    }
  }

  private void deliver(PcapngInterface source, int at, int capturedBytes, int wireBytes) {
    frame.linkType = source.linkType;
    frame.wireBytes = wireBytes;
    window.expose(frame, at, capturedBytes);
    sink.onFrame(frame);
  }

  private PcapngInterface described(long id) {
    if (id >= interfaces.size()) {
      throw window.damaged("a block names interface " + id + ", which was never described");
    }
    return interfaces.get((int) id);
  }

  private long longOption(int from, int code) {
    int at = option(from, code, Long.BYTES);
    return at > 0 ? window.longAt(at) : 0;
  }

  /** Where the value of an option lies, or -1. */
  private int option(int from, int code, int valueBytes) {
    int at = from;
    while (at + 4 + valueBytes <= bodyEnd && window.shortAt(at) != 0) {
      if (window.shortAt(at) == code && window.shortAt(at + 2) == valueBytes) {
        return at + 4;
      }
      at += 4 + padded(window.shortAt(at + 2));
    }
    return -1;
  }

  private void require(int end) {
    if (end > bodyEnd) {
      throw window.damaged("a block's length is too short for its content");
    }
  }

  private static int padded(int bytes) {
    return (bytes + 3) & ~3;
  }
}
