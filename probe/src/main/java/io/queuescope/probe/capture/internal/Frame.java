package io.queuescope.probe.capture.internal;

import io.queuescope.collector.ProbeOutcome;

/** One captured frame. A reader fills one instance again and again, so it must not be kept. */
public final class Frame {
  public byte[] bytes = new byte[0];
  public int start;
  public int capturedBytes;

  /** The length before a snap length cut it. */
  public int wireBytes;

  /** Nanoseconds since 1970, or {@link ProbeOutcome#NO_TIME}. */
  public long timeNs;

  /** A LINKTYPE_ number of the tcpdump project's registry. */
  public int linkType;
}
