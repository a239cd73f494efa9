package io.queuescope.probe.passive.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.stamp.SenderTlvs;
import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.probe.stamp.StampTime;
import java.nio.ByteBuffer;

/**
 * The fields of a captured STAMP packet, as far as the snap length kept them. Authenticated mode is
 * recognised by its zeros where the timestamp would be; without the key, the HMAC is not checked.
 */
final class StampFields {
  /** Where the copy of the sender's sequence number ends, and the copy of T1 with it. */
  private static final int OPEN_SEQUENCE_END = 28;

  private static final int OPEN_STAMP_END = 36;
  private static final int AUTHENTICATED_SEQUENCE_END = 52;
  private static final int AUTHENTICATED_STAMP_END = 72;
  private static final int AUTHENTICATED_HEAD_END = 28;
  private static final long LONGEST_HOLD_NS = 16_000_000_000L;

  /** A reflector on an unknown port must answer faster than this to be taken for one. */
  private static final long LONGEST_HOLD_TO_GUESS_NS = 1_000_000_000L;

  private static final int PTP_FLAG = 0x4000;
  static final long DAY_NS = 86_400_000_000_000L;

  /** The sender's number and T1, from a request or from a reply's copies. */
  int sequence;

  long sendNs;
  int ssid;

  /** As the link carries it. */
  int sizeBytes;

  /** Of a reply. T2 and T3 are both {@code NO_TIME} if either is unusable. */
  int reflectorSequence;

  long arrivalNs;
  long replySendNs;

  /** How many replies a request asks for, or a reply says that it is one of (RFC 10052). */
  int repliesAsked;

  /** When the reply with that number of the reflector's really left, or {@code NO_TIME}. */
  long followUpNs;

  int followedSequence;
  boolean followsUp;

  private final StampPacket open = new StampPacket(false);
  private final StampPacket authenticated = new StampPacket(true);
  private ByteBuffer buffer = ByteBuffer.allocate(0);

  /** Returns whether enough of it was captured. */
  boolean readRequest(Packet packet) {
    StampPacket view = view(packet);
    if (view == open && !view.holdsRequest()) {
      return false;
    }
    sequence = view.sequence();
    sizeBytes = packet.datagramBytes;
    sendNs = StampTime.decode(view.timestamp(), 0, packet.timeNs);
    // In TWAMP-Light the SSID's place holds padding.
    boolean stamp = packet.payloadBytes >= StampPacket.BASE_BYTES && view.hasBlankReplyFields();
    ssid = stamp ? view.ssid() : 0;
    repliesAsked = SenderTlvs.repliesAsked(view);
    return true;
  }

  /** Returns whether enough of it was captured. */
  boolean readReply(Packet packet) {
    StampPacket view = view(packet);
    if (view.length() < (view == open ? OPEN_SEQUENCE_END : AUTHENTICATED_SEQUENCE_END)) {
      return false;
    }
    boolean hasStamp = view.length() >= (view == open ? OPEN_STAMP_END : AUTHENTICATED_STAMP_END);
    sequence = view.senderSequence();
    sizeBytes = packet.datagramBytes;
    sendNs = hasStamp ? StampTime.decode(view.senderTimestamp(), 0, packet.timeNs) : NO_TIME;
    ssid = view.ssid();
    reflectorSequence = view.sequence();
    repliesAsked =
        SenderTlvs.shaping(view, true) == SenderTlvs.Shaping.DONE
            ? SenderTlvs.repliesAsked(view)
            : 1;
    followsUp = SenderTlvs.hasFollowUp(view, null);
    followedSequence = followsUp ? SenderTlvs.followedSequence(view) : 0;
    followUpNs = followsUp ? SenderTlvs.followUpNs(view, followedSequence, packet.timeNs) : NO_TIME;
    arrivalNs = view.receiveTimeNs(packet.timeNs);
    replySendNs = view.sendTimeNs(packet.timeNs);
    if (arrivalNs == NO_TIME || replySendNs < arrivalNs) {
      arrivalNs = NO_TIME;
      replySendNs = NO_TIME;
    }
    return true;
  }

  /** For packets between two STAMP ports: only a reply has two timestamps close together. */
  boolean looksLikeReply(Packet packet) {
    return readReply(packet) && arrivalNs != NO_TIME && replySendNs - arrivalNs < LONGEST_HOLD_NS;
  }

  /** For any port: T2 and T3 lie close together, and the zeros after the copy of T1 are there. */
  boolean mayBeReply(Packet packet) {
    StampPacket view = view(packet);
    if (!view.holdsReply() || view.receiveTimestamp() == 0 || view.senderTimestamp() == 0) {
      return false;
    }
    long held = view.timestamp() - view.receiveTimestamp();
    return held >= 0
        && held < 1L << 33
        && (view != open || view.length() < 40 || packet.shortAt(38) == 0)
        && looksLikeReply(packet)
        && replySendNs - arrivalNs < LONGEST_HOLD_TO_GUESS_NS;
  }

  /** For any port: T1 is of today, or the packet is blank where STAMP leaves room for a reply. */
  boolean mayBeRequest(Packet packet) {
    StampPacket view = view(packet);
    if (view == open && !view.holdsRequest()) {
      return false;
    }
    return isRecent(view.timestamp(), view.errorEstimate(), packet.timeNs)
        || (view.length() >= StampPacket.BASE_BYTES
            && view.timestamp() != 0
            && (view.errorEstimate() & 0xFF) != 0
            && view.hasBlankReplyFields());
  }

  /** Whether a timestamp, in the format that {@code errorEstimate} names, is within a day. */
  static boolean isRecent(long stamp, int errorEstimate, long nowNs) {
    long now =
        (errorEstimate & PTP_FLAG) == 0 ? StampTime.toNtp(nowNs) >>> 32 : nowNs / 1_000_000_000;
    return Math.abs((long) (int) ((stamp >>> 32) - now)) < DAY_NS / 1_000_000_000;
  }

  private StampPacket view(Packet packet) {
    boolean zeros =
        packet.payloadBytes >= StampPacket.AUTHENTICATED_BASE_BYTES
            && packet.payloadCaptured >= AUTHENTICATED_HEAD_END
            && packet.longAt(4) == 0
            && packet.intAt(12) == 0;
    if (buffer.array() != packet.bytes) {
      buffer = ByteBuffer.wrap(packet.bytes);
    }
    return (zeros ? authenticated : open).wrap(buffer, packet.payloadStart, packet.payloadCaptured);
  }
}
