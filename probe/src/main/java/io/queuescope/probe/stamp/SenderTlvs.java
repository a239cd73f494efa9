package io.queuescope.probe.stamp;

import io.queuescope.collector.ProbeOutcome;
import org.jspecify.annotations.Nullable;

/**
 * The sender's side of the TLVs. It asks for Follow-Up Telemetry wherever the probe has room, which
 * brings the time at which the previous reply really left, and pads the rest (RFC 8972 4.1, 4.7).
 */
public final class SenderTlvs {
  /** The smallest unauthenticated probe that can ask for a follow-up. */
  public static final int SMALLEST_WITH_FOLLOW_UP =
      StampPacket.BASE_BYTES + Tlvs.HEADER_BYTES + Tlvs.FOLLOW_UP_BYTES;

  /** Stands for no question about the DSCP, and for no answer. */
  public static final int NO_DSCP = -1;

  private static final int FAULTS = Tlvs.UNRECOGNISED | Tlvs.MALFORMED | Tlvs.INTEGRITY_FAILED;
  private static final int FOLLOW_UP_TLV_BYTES = Tlvs.HEADER_BYTES + Tlvs.FOLLOW_UP_BYTES;
  private static final int HMAC_TLV_BYTES = Tlvs.HEADER_BYTES + StampSigner.HMAC_BYTES;

  private static final int CLASS_TLV_BYTES = Tlvs.HEADER_BYTES + Integer.BYTES;

  /** Some reflectors insist on 12 bytes of value, so an empty sub-TLV follows the fields. */
  private static final int CONTROL_TLV_BYTES = 2 * Tlvs.HEADER_BYTES + Tlvs.CONTROL_BYTES;

  /** As far as any request writes; a reused buffer may hold another's fields up to here. */
  private static final int LONGEST_WRITTEN = shortReplyBytes(true) + Tlvs.HEADER_BYTES;

  /** What became of a request for replies of another number or size (RFC 10052). */
  public enum Shaping {
    NOT_ASKED,
    /** The reflector does not know the request, or does not allow it. */
    IGNORED,
    /** It knows it, but would not send that much. */
    REFUSED,
    DONE
  }

  private SenderTlvs() {}

  /** The smallest probe that can ask for replies of another number or size. */
  public static int askingBytes(boolean signed) {
    return (signed ? StampPacket.AUTHENTICATED_BASE_BYTES + HMAC_TLV_BYTES : StampPacket.BASE_BYTES)
        + FOLLOW_UP_TLV_BYTES
        + CONTROL_TLV_BYTES;
  }

  /** The smallest reply that holds every TLV that a probe may carry. */
  public static int shortReplyBytes(boolean signed) {
    return askingBytes(signed) + CLASS_TLV_BYTES;
  }

  public static boolean canAskForShortReply(int probeBytes, boolean signed) {
    return probeBytes >= shortReplyBytes(signed) + Tlvs.HEADER_BYTES;
  }

  /** Fills what follows a request's base. The bulk of the padding is left as the buffer has it. */
  public static void write(StampPacket request, @Nullable StampSigner signer) {
    write(request, signer, 0, 0, false, NO_DSCP);
  }

  /**
   * As {@link #write(StampPacket, StampSigner)}, with further requests where there is room.
   *
   * @param replies how many replies of {@code replyBytes} to ask for, back to back; 0 not to ask
   * @param grouped asks for no interval at all, at the price of replies that share a send time
   * @param dscp asks with which DSCP the request arrives, and for this one on the reply
   */
  public static void write(
      StampPacket request,
      @Nullable StampSigner signer,
      int replies,
      int replyBytes,
      boolean grouped,
      int dscp) {
    int at = request.baseBytes();
    request.clear(at, Math.min(request.length(), LONGEST_WRITTEN));
    int end = request.length() - (signer == null ? 0 : HMAC_TLV_BYTES);
    if (fits(at + FOLLOW_UP_TLV_BYTES, end)) {
      at = header(request, at, Tlvs.FOLLOW_UP, Tlvs.FOLLOW_UP_BYTES);
      if (replies > 0 && fits(at + CONTROL_TLV_BYTES, end)) {
        request.putShort(at + Tlvs.HEADER_BYTES, replyBytes);
        request.putShort(at + Tlvs.HEADER_BYTES + 2, replies);
        request.putInt(at + Tlvs.HEADER_BYTES + 4, grouped ? 0 : ReflectorTlvs.BACK_TO_BACK_NS);
        at = header(request, at, Tlvs.REFLECTED_CONTROL, CONTROL_TLV_BYTES - Tlvs.HEADER_BYTES);
      }
      if (dscp != NO_DSCP && fits(at + CLASS_TLV_BYTES, end)) {
        request.putByte(at + Tlvs.HEADER_BYTES, dscp << 2);
        at = header(request, at, Tlvs.CLASS_OF_SERVICE, Integer.BYTES);
      }
      if (signer != null) {
        signer.signTlvs(request, at);
        at = header(request, at, Tlvs.HMAC, StampSigner.HMAC_BYTES);
      }
    }
    if (request.length() - at >= Tlvs.HEADER_BYTES) {
      header(request, at, Tlvs.EXTRA_PADDING, request.length() - at - Tlvs.HEADER_BYTES);
    }
  }

  /** What is left after a TLV must be nothing, or enough for a padding TLV. */
  private static boolean fits(int tlvEnd, int end) {
    return tlvEnd == end || tlvEnd + Tlvs.HEADER_BYTES <= end;
  }

  /**
   * What a reply says of a request for other replies, which is always the second TLV.
   *
   * @param trusted whether its TLVs passed {@link #hasFollowUp}
   */
  public static Shaping shaping(StampPacket reply, boolean trusted) {
    int tlv = reply.baseBytes() + FOLLOW_UP_TLV_BYTES;
    if (reply.length() < tlv + CONTROL_TLV_BYTES
        || Tlvs.type(reply, tlv) != Tlvs.REFLECTED_CONTROL) {
      return Shaping.NOT_ASKED;
    }
    if (!trusted || (reply.byteAt(tlv) & FAULTS) != 0) {
      return Shaping.IGNORED;
    }
    return (reply.byteAt(tlv) & Tlvs.NOT_CONFORMANT) == 0 ? Shaping.DONE : Shaping.REFUSED;
  }

  /**
   * For a reply that {@link #hasFollowUp}: the DSCP with which its request arrived, or {@link
   * #NO_DSCP} if that was not asked or not answered.
   */
  public static int dscpThere(StampPacket reply) {
    int value = classValue(reply);
    return value == Tlvs.NONE ? NO_DSCP : (reply.shortAt(value) >> 4) & 0x3F;
  }

  /** Whether a reply that has {@link #dscpThere} left with the DSCP that was asked for. */
  public static boolean dscpGranted(StampPacket reply) {
    return (reply.shortAt(classValue(reply)) & 0x03) == 0;
  }

  private static int classValue(StampPacket reply) {
    int tlv = reply.baseBytes() + FOLLOW_UP_TLV_BYTES;
    tlv += shaping(reply, true) == Shaping.NOT_ASKED ? 0 : CONTROL_TLV_BYTES;
    boolean answered =
        reply.length() >= tlv + CLASS_TLV_BYTES
            && Tlvs.type(reply, tlv) == Tlvs.CLASS_OF_SERVICE
            && (reply.byteAt(tlv) & FAULTS) == 0;
    return answered ? tlv + Tlvs.HEADER_BYTES : Tlvs.NONE;
  }

  /** How many replies a request of ours, or a reply's copy of it, asks for; 1 if it does not. */
  public static int repliesAsked(StampPacket packet) {
    int tlv = packet.baseBytes() + FOLLOW_UP_TLV_BYTES;
    boolean asks =
        packet.length() >= tlv + Tlvs.HEADER_BYTES + 4
            && Tlvs.type(packet, tlv) == Tlvs.REFLECTED_CONTROL;
    return asks ? Math.max(1, packet.shortAt(tlv + Tlvs.HEADER_BYTES + 2)) : 1;
  }

  /** For a reply that {@link #hasFollowUp}: the reflector's number of the reply that it times. */
  public static int followedSequence(StampPacket reply) {
    return reply.intAt(reply.baseBytes() + Tlvs.HEADER_BYTES);
  }

  /** Whether the reflector understood the follow-up request, which is always the first TLV. */
  public static boolean hasFollowUp(StampPacket reply, @Nullable StampSigner signer) {
    int tlv = reply.baseBytes();
    return reply.length() >= tlv + FOLLOW_UP_TLV_BYTES
        && (reply.byteAt(tlv) & FAULTS) == 0
        && Tlvs.type(reply, tlv) == Tlvs.FOLLOW_UP
        && Tlvs.valueBytes(reply, tlv) == Tlvs.FOLLOW_UP_BYTES
        && Tlvs.intact(reply, signer);
  }

  /**
   * For a reply that {@link #hasFollowUp}: when the reply numbered {@code reflectorSequence} left,
   * or {@link ProbeOutcome#NO_TIME} if it speaks of another.
   */
  public static long followUpNs(StampPacket reply, int reflectorSequence, long nearNs) {
    int value = reply.baseBytes() + Tlvs.HEADER_BYTES;
    return reply.intAt(value) == reflectorSequence
        ? StampTime.decode(reply.longAt(value + Integer.BYTES), reply.errorEstimate(), nearNs)
        : ProbeOutcome.NO_TIME;
  }

  private static int header(StampPacket request, int at, int type, int valueBytes) {
    request.putByte(at, Tlvs.UNRECOGNISED);
    request.putByte(at + 1, type);
    request.putShort(at + 2, valueBytes);
    return at + Tlvs.HEADER_BYTES + valueBytes;
  }
}
