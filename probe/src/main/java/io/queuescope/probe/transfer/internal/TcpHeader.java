package io.queuescope.probe.transfer.internal;

import io.queuescope.probe.capture.internal.Bytes;
import io.queuescope.probe.capture.internal.Packet;

/** One packet's TCP header (RFC 9293), as far as the snap length kept it. It is filled again. */
final class TcpHeader {
  static final int NOT_STATED = -1;

  private static final int FIXED_BYTES = 20;
  private static final int THROUGH_WINDOW_BYTES = 16;
  private static final int END = 0;
  private static final int PADDING = 1;
  private static final int MSS = 2;
  private static final int WINDOW_SCALE = 3;
  private static final int SACK = 5;
  private static final int TIMESTAMPS = 8;
  private static final int MOST_SACK_BLOCKS = 4;
  private static final int MOST_SCALE = 14;

  long timeNs;
  int ttl;
  int identification;
  int flags;
  int sequence;
  int acknowledgement;
  int window;
  int payloadBytes;

  /**
   * All that a link carries beside the payload; of that, the IP and TCP headers; and the options.
   */
  int overheadBytes;

  int ipAndTcpBytes;
  int optionBytes;

  /** False if the snap length cut the options, so that one not seen may have been there. */
  boolean optionsWhole;

  int mss;
  int windowScale;
  boolean stamped;
  int stamp;
  int echoedStamp;

  /** The left and the right edge of each block. */
  final int[] sackEdges = new int[2 * MOST_SACK_BLOCKS];

  int sackBlocks;

  /** Returns whether enough of it was captured. */
  boolean read(Packet packet) {
    byte[] bytes = packet.bytes;
    int at = packet.transportStart;
    optionBytes = packet.payloadStart - at - FIXED_BYTES;
    if (packet.continuation || at + THROUGH_WINDOW_BYTES > packet.capturedEnd || optionBytes < 0) {
      return false;
    }
    timeNs = packet.timeNs;
    ttl = packet.ttl;
    identification = packet.identification;
    flags = packet.tcpFlags;
    sequence = packet.tcpSequence;
    acknowledgement = Bytes.intAt(bytes, at + 8);
    window = Bytes.shortAt(bytes, at + 14);
    payloadBytes = packet.payloadBytes;
    overheadBytes = packet.datagramBytes - payloadBytes;
    ipAndTcpBytes = packet.payloadStart - packet.ipStart;
    optionsWhole = optionBytes == 0 || packet.payloadStart <= packet.capturedEnd;
    readOptions(bytes, at + FIXED_BYTES, Math.min(packet.payloadStart, packet.capturedEnd));
    return true;
  }

  boolean has(int flag) {
    return (flags & flag) != 0;
  }

  private void readOptions(byte[] bytes, int start, int end) {
    mss = NOT_STATED;
    windowScale = NOT_STATED;
    stamped = false;
    sackBlocks = 0;
    int at = start;
    while (at + 2 < end && bytes[at] != END) {
      int kind = bytes[at];
      int length = kind == PADDING ? 1 : bytes[at + 1] & 0xFF;
      if (length == 0) {
        return;
      }
      int captured = Math.min(length, end - at);
      if (kind == TIMESTAMPS && captured == 10) {
        stamped = true;
        stamp = Bytes.intAt(bytes, at + 2);
        echoedStamp = Bytes.intAt(bytes, at + 6);
      } else if (kind == SACK && captured > 2) {
        sackBlocks = Math.min(MOST_SACK_BLOCKS, (captured - 2) / 8);
        for (int edge = 0; edge < 2 * sackBlocks; edge++) {
          sackEdges[edge] = Bytes.intAt(bytes, at + 2 + 4 * edge);
        }
      } else if (kind == MSS && captured == 4) {
        mss = Bytes.shortAt(bytes, at + 2);
      } else if (kind == WINDOW_SCALE && captured == 3) {
        windowScale = Math.min(MOST_SCALE, bytes[at + 2] & 0xFF);
      }
      at += length;
    }
  }
}
