package io.queuescope.probe.capture.internal;

import java.io.IOException;

/** The classic pcap format, in either byte order, with micro- or nanoseconds. */
final class PcapReader {
  static final int HEADER_BYTES = 24;

  private static final int MICROSECONDS = 0xA1B2C3D4;
  private static final int NANOSECONDS = 0xA1B23C4D;

  /** Written by some routers' firmware: each record's header has eight more bytes. */
  private static final int EXTENDED = 0xA1B2CD34;

  private final ByteWindow window;
  private final FrameSink sink;
  private final Frame frame = new Frame();
  private long tickNs;
  private int headerBytes;

  PcapReader(ByteWindow window, FrameSink sink) {
    this.window = window;
    this.sink = sink;
  }

  static boolean recognises(int magic) {
    return isMagic(magic) || isMagic(Integer.reverseBytes(magic));
  }

  /** Returns whether the file ended between two records. */
  boolean read() throws IOException {
    window.littleEndian(!isMagic(window.intAt(0)));
    tickNs = window.intAt(0) == NANOSECONDS ? 1 : 1000;
    headerBytes = window.intAt(0) == EXTENDED ? 24 : 16;
    if (window.shortAt(4) != 2) {
      throw window.damaged("pcap version " + window.shortAt(4) + " is unknown");
    }
    // The upper half describes the frame check sequence.
    frame.linkType = window.intAt(20) & 0xFFFF;
    window.skip(HEADER_BYTES);
    while (window.fill(headerBytes)) {
      if (!readRecord()) {
        return false;
      }
    }
    return window.empty();
  }

  /** Returns whether it was whole. */
  private boolean readRecord() throws IOException {
    long seconds = window.unsignedAt(0);
    long ticks = window.unsignedAt(4);
    int capturedBytes = window.intAt(8);
    frame.wireBytes = window.intAt(12);
    // After a crash a file often ends in zeros.
    if ((seconds | ticks | capturedBytes | frame.wireBytes) == 0) {
      return false;
    }
    CaptureFile.checkLengths(
        window, Integer.toUnsignedLong(capturedBytes), Integer.toUnsignedLong(frame.wireBytes));
    if (!window.fill(headerBytes + capturedBytes)) {
      return false;
    }
    frame.timeNs = seconds * 1_000_000_000L + ticks * tickNs;
    window.expose(frame, headerBytes, capturedBytes);
    sink.onFrame(frame);
    return window.skip(headerBytes + capturedBytes);
  }

  private static boolean isMagic(int magic) {
    return magic == MICROSECONDS || magic == NANOSECONDS || magic == EXTENDED;
  }
}
