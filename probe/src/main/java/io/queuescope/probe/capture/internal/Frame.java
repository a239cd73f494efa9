package io.queuescope.probe.capture.internal;

import io.queuescope.collector.ProbeOutcome;
import java.nio.ByteBuffer;

/** One captured frame. A reader fills one instance again and again, so it must not be kept. */
public final class Frame {
  /** Big-endian, and read by index only. */
  public ByteBuffer bytes = ByteBuffer.allocate(0);

  public int start;
  public int capturedBytes;

  /** The length before a snap length cut it. */
  public int wireBytes;

  /** Nanoseconds since 1970, or {@link ProbeOutcome#NO_TIME}. */
  public long timeNs;

  /** A LINKTYPE_ number of the tcpdump project's registry. */
  public int linkType;
}
