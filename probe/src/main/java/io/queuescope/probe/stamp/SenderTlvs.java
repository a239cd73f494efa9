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

  private static final int FOLLOW_UP_TLV_BYTES = Tlvs.HEADER_BYTES + Tlvs.FOLLOW_UP_BYTES;
  private static final int HMAC_TLV_BYTES = Tlvs.HEADER_BYTES + StampSigner.HMAC_BYTES;

  /** As far as any request writes; a reused buffer may hold another's fields up to here. */
  private static final int LONGEST_WRITTEN =
      StampPacket.AUTHENTICATED_BASE_BYTES
          + FOLLOW_UP_TLV_BYTES
          + HMAC_TLV_BYTES
          + Tlvs.HEADER_BYTES;

  private SenderTlvs() {}

  /** Fills what follows a request's base. The bulk of the padding is left as the buffer has it. */
  public static void write(StampPacket request, @Nullable StampSigner signer) {
    int at = request.baseBytes();
    request.clear(at, Math.min(request.length(), LONGEST_WRITTEN));
    int spare = request.length() - at - FOLLOW_UP_TLV_BYTES - (signer == null ? 0 : HMAC_TLV_BYTES);
    if (spare == 0 || spare >= Tlvs.HEADER_BYTES) {
      at = header(request, at, Tlvs.FOLLOW_UP, Tlvs.FOLLOW_UP_BYTES);
      if (signer != null) {
        signer.signTlvs(request, at);
        at = header(request, at, Tlvs.HMAC, StampSigner.HMAC_BYTES);
      }
    }
    if (request.length() - at >= Tlvs.HEADER_BYTES) {
      header(request, at, Tlvs.EXTRA_PADDING, request.length() - at - Tlvs.HEADER_BYTES);
    }
  }

  /** Whether the reflector understood the follow-up request, which is always the first TLV. */
  public static boolean hasFollowUp(StampPacket reply, @Nullable StampSigner signer) {
    int tlv = reply.baseBytes();
    int faults = Tlvs.UNRECOGNISED | Tlvs.MALFORMED | Tlvs.INTEGRITY_FAILED;
    return reply.length() >= tlv + FOLLOW_UP_TLV_BYTES
        && (reply.byteAt(tlv) & faults) == 0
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
