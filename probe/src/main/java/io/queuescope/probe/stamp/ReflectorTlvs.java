package io.queuescope.probe.stamp;

import io.queuescope.collector.ProbeOutcome;
import org.jspecify.annotations.Nullable;

/**
 * The reflector's side of the TLVs (RFC 8972 4): answers those of a request in place. One thread
 * uses an instance, for one packet after another.
 */
public final class ReflectorTlvs {
  private static final int LOCAL_SOFTWARE = 2;
  private static final int SOURCE_NTP = 1;
  private static final int SOURCE_FREE_RUNNING = 5;

  /** What the TLVs may ask about the session that a request belongs to. */
  public interface Session {
    /** The replies sent before this one. */
    int replied();

    /** When the previous reply left, on the wall clock, or {@link ProbeOutcome#NO_TIME}. */
    long previousReplyNs();

    boolean clockSynchronised();
  }

  private final @Nullable StampSigner signer;
  private int hmacTlv = Tlvs.NONE;
  private int replyDscp;
  private boolean followUpAsked;

  public ReflectorTlvs(@Nullable StampSigner signer) {
    this.signer = signer;
  }

  /**
   * Answers the TLVs of a packet that is still a request.
   *
   * @param trafficClass the DSCP and ECN bits with which it arrived
   */
  public void answer(StampPacket packet, int trafficClass, Session session) {
    hmacTlv = Tlvs.NONE;
    replyDscp = trafficClass >> 2;
    followUpAsked = false;
    boolean intact = Tlvs.intact(packet, signer);
    for (int tlv = packet.baseBytes(); Tlvs.startsAt(packet, tlv); tlv = Tlvs.end(packet, tlv)) {
      int flags =
          intact
              ? answerOne(packet, tlv, trafficClass, session)
              : (packet.byteAt(tlv) & ~Tlvs.RESERVED) | Tlvs.INTEGRITY_FAILED;
      packet.putByte(tlv, flags);
      if (intact && (flags & Tlvs.MALFORMED) != 0) {
        return;
      }
    }
  }

  /** Signs the answered TLVs, once the packet has the reply's sequence number. */
  public void sign(StampPacket reply) {
    if (signer != null && hmacTlv != Tlvs.NONE) {
      signer.signTlvs(reply, hmacTlv);
    }
  }

  /** The request's DSCP, or the one that its Class of Service TLV asks for. */
  public int replyDscp() {
    return replyDscp;
  }

  public boolean followUpAsked() {
    return followUpAsked;
  }

  /** Returns the flags of the answer. */
  private int answerOne(StampPacket packet, int tlv, int trafficClass, Session session) {
    int type = Tlvs.type(packet, tlv);
    int valueBytes = Tlvs.valueBytes(packet, tlv);
    int expectedBytes =
        switch (type) {
          case Tlvs.EXTRA_PADDING -> valueBytes;
          case Tlvs.TIMESTAMP_INFORMATION -> Math.max(4, valueBytes);
          case Tlvs.CLASS_OF_SERVICE -> 4;
          case Tlvs.DIRECT_MEASUREMENT -> 12;
          case Tlvs.FOLLOW_UP -> Tlvs.FOLLOW_UP_BYTES;
          case Tlvs.HMAC -> signer == null ? Tlvs.NONE : StampSigner.HMAC_BYTES;
          default -> Tlvs.NONE;
        };
    boolean overruns = Tlvs.end(packet, tlv) > packet.length();
    if (expectedBytes == Tlvs.NONE) {
      return Tlvs.UNRECOGNISED | (overruns ? Tlvs.MALFORMED : 0);
    }
    int value = tlv + Tlvs.HEADER_BYTES;
    if (overruns || valueBytes != expectedBytes) {
      if (type == Tlvs.FOLLOW_UP) {
        // RFC 8972 4.7: its number and its time are zeroed, as far as it has them.
        int end = value + Math.min(valueBytes, Integer.BYTES + Long.BYTES);
        packet.clear(value, Math.min(end, packet.length()));
      }
      return Tlvs.MALFORMED;
    }
    switch (type) {
      case Tlvs.TIMESTAMP_INFORMATION -> {
        int source = session.clockSynchronised() ? SOURCE_NTP : SOURCE_FREE_RUNNING;
        packet.putShort(value, (source << 8) | LOCAL_SOFTWARE);
        packet.putShort(value + 2, (source << 8) | LOCAL_SOFTWARE);
      }
      case Tlvs.CLASS_OF_SERVICE -> {
        replyDscp = packet.byteAt(value) >> 2;
        packet.putInt(value, (replyDscp << 26) | (trafficClass << 18));
      }
      case Tlvs.DIRECT_MEASUREMENT -> {
        packet.putInt(value + 4, session.replied() + 1);
        packet.putInt(value + 8, session.replied());
      }
      case Tlvs.FOLLOW_UP -> followUp(packet, value, session);
      case Tlvs.HMAC -> hmacTlv = tlv;
      default -> {}
    }
    return 0;
  }

  private void followUp(StampPacket packet, int value, Session session) {
    followUpAsked = true;
    packet.clear(value, value + Tlvs.FOLLOW_UP_BYTES);
    long leftNs = session.previousReplyNs();
    if (leftNs != ProbeOutcome.NO_TIME) {
      packet.putInt(value, session.replied() - 1);
      packet.putLong(value + 4, StampTime.toNtp(leftNs));
    }
    packet.putByte(value + 12, LOCAL_SOFTWARE);
  }
}
