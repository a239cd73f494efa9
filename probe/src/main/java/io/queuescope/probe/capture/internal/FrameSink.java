package io.queuescope.probe.capture.internal;

/** Takes what a capture file or an interface yields. One thread calls a sink. */
public interface FrameSink {
  void onFrame(Frame frame);

  /** Takes a count of packets that the capturing host missed between two times. */
  void onDrops(long packets, long fromNs, long toNs);

  /** Takes something that the user should know about the capture. */
  void onNote(String note);
}
