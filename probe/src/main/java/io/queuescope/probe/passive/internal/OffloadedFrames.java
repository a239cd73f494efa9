package io.queuescope.probe.passive.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.probe.capture.internal.Packet;

/**
 * Counts the packets in the frames of one direction of a session. With segmentation offload, a
 * capture sees a group of a train's packets before they are cut apart. The train's front leaves
 * singly, and so gives their size.
 */
final class OffloadedFrames {
  /** Linux cuts a message into no more. */
  private static final int MOST_PACKETS = 128;

  private long trainSendNs = NO_TIME;
  private int packetBytes;

  /** Returns the count, and makes the size in {@code fields} that of one packet. */
  int split(StampFields fields, Packet frame) {
    if (fields.sendNs != trainSendNs || fields.sendNs == NO_TIME) {
      trainSendNs = fields.sendNs;
      packetBytes = frame.payloadBytes;
    }
    if (frame.payloadBytes == packetBytes
        || frame.payloadBytes % packetBytes != 0
        || frame.payloadBytes > MOST_PACKETS * packetBytes) {
      return 1;
    }
    fields.sizeBytes -= frame.payloadBytes - packetBytes;
    return frame.payloadBytes / packetBytes;
  }
}
