package io.queuescope.probe.capture.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.function.BooleanSupplier;

/** Streams the frames of a pcap or pcapng file. */
public final class CaptureFile {
  /** Twice the largest frame that Linux's segmentation offload hands to a capture. */
  static final int MOST_PACKET_BYTES = 1 << 20;

  private CaptureFile() {}

  /** Whether a file that starts with {@code head} is a capture. */
  public static boolean recognises(byte[] head) {
    if (head.length < Integer.BYTES) {
      return false;
    }
    int magic = ByteBuffer.wrap(head).getInt();
    return magic == PcapngReader.SECTION || PcapReader.recognises(magic);
  }

  /**
   * Reads a file that {@link #recognises} accepts. One that is cut off is read up to there, with a
   * note; one that contradicts itself is refused.
   *
   * @param cutOff tells, at the end of the input, whether that came early
   */
  public static void read(String name, InputStream in, BooleanSupplier cutOff, FrameSink sink)
      throws IOException {
    ByteWindow window = new ByteWindow(name, in);
    if (!window.fill(PcapReader.HEADER_BYTES)) {
      throw window.damaged("the file ends inside its header");
    }
    boolean whole =
        window.intAt(0) == PcapngReader.SECTION
            ? new PcapngReader(window, sink).read()
            : new PcapReader(window, sink).read();
    if (!whole || cutOff.getAsBoolean()) {
      sink.onNote("the file is cut off; the report covers the whole packets before the cut");
    }
  }

  static void checkLengths(ByteWindow window, long capturedBytes, long wireBytes) {
    long longest = Math.max(capturedBytes, wireBytes);
    if (longest > MOST_PACKET_BYTES) {
      throw window.damaged(
          "a packet record claims a length of "
              + longest
              + " bytes, and the limit is "
              + MOST_PACKET_BYTES);
    }
  }
}
