package io.queuescope.probe.stamp;

import io.queuescope.collector.ProbeOutcome;
import org.jspecify.annotations.Nullable;

/**
 * The reflector's side of the TLVs (RFC 8972 4): answers those of a request in place. One thread
 * uses an instance, for one packet after another.
 */
public final class ReflectorTlvs {
  /**
   * The most that a session can save by asking for short replies, to spend on long ones. It covers
   * the longest train of full-sized Ethernet frames twice.
   */
  public static final int MOST_CREDIT_BYTES = 1 << 19;

  /** An interval between replies up to this is met by sending them as fast as possible. */
  static final int BACK_TO_BACK_NS = 1000;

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

    /** Whether it may be asked for replies of another number or size (RFC 10052). */
    default boolean shapesReplies() {
      return false;
    }

    /** Whether it may have these replies in place of one that mirrors the request. */
    default boolean grants(int replies, int replyBytes) {
      return false;
    }
  }

  private final @Nullable StampSigner signer;
  private int hmacTlv = Tlvs.NONE;
  private int replyDscp;
  private int followUpTlv = Tlvs.NONE;
  private int controlTlv;
  private int replies;
  private boolean withoutInterval;
  private int replyBytes;

  /** Where the Extra Padding TLVs start that end the request, or its end if there are none. */
  private int paddingAt;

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
    followUpTlv = controlTlv = Tlvs.NONE;
    replies = 1;
    replyBytes = packet.length();
    paddingAt = packet.baseBytes();
    boolean intact = Tlvs.intact(packet, signer);
    for (int tlv = packet.baseBytes(); Tlvs.startsAt(packet, tlv); tlv = Tlvs.end(packet, tlv)) {
      int flags =
          intact
              ? answerOne(packet, tlv, trafficClass, session)
              : (packet.byteAt(tlv) & ~Tlvs.RESERVED) | Tlvs.INTEGRITY_FAILED;
      packet.putByte(tlv, flags);
      if (intact && (flags & Tlvs.MALFORMED) != 0) {
        paddingAt = packet.length();
        break;
      }
      if (Tlvs.type(packet, tlv) != Tlvs.EXTRA_PADDING) {
        paddingAt = Math.min(Tlvs.end(packet, tlv), packet.length());
      }
    }
    if (controlTlv != Tlvs.NONE) {
      shape(packet, session);
    }
  }

  /** How many replies the request gets. */
  public int replies() {
    return replies;
  }

  /** Whether several replies were asked for with no interval at all between them. */
  public boolean withoutInterval() {
    return replies > 1 && withoutInterval;
  }

  /** The length of each. Where it exceeds the request's, the buffer must have the room. */
  public int replyBytes() {
    return replyBytes;
  }

  /** Makes the padding end with the reply, once the packet has the reply's length. */
  public void pad(StampPacket reply) {
    if (controlTlv != Tlvs.NONE && paddingAt < replyBytes) {
      reply.putShort(paddingAt, Tlvs.EXTRA_PADDING);
      reply.putShort(paddingAt + 2, replyBytes - paddingAt - Tlvs.HEADER_BYTES);
    }
  }

  /** Brings the follow-up up to date, for the next of several replies. */
  public void followUpAgain(StampPacket reply, Session session) {
    if (followUpTlv != Tlvs.NONE) {
      followUp(reply, followUpTlv + Tlvs.HEADER_BYTES, session);
    }
  }

  /** RFC 10052 3: as long as asked, in whole words, but no shorter than its TLVs need. */
  private void shape(StampPacket packet, Session session) {
    int value = controlTlv + Tlvs.HEADER_BYTES;
    int asked = (packet.shortAt(value) + 3) & ~3;
    int bytes = asked <= paddingAt ? paddingAt : Math.max(asked, paddingAt + Tlvs.HEADER_BYTES);
    int count = packet.shortAt(value + 2);
    boolean paced =
        count > 1 && Integer.compareUnsigned(packet.intAt(value + 4), BACK_TO_BACK_NS) > 0;
    if (!paced && session.grants(count, bytes)) {
      replies = count;
      withoutInterval = packet.intAt(value + 4) == 0;
      replyBytes = bytes;
    } else {
      packet.putByte(controlTlv, Tlvs.NOT_CONFORMANT);
      controlTlv = Tlvs.NONE;
    }
  }

  /** Sub-TLVs choose among the reflectors of a group, which this one never answers for. */
  private static boolean hasSubTlvs(StampPacket packet, int tlv) {
    int end = Math.min(Tlvs.end(packet, tlv), packet.length());
    for (int at = tlv + Tlvs.HEADER_BYTES + Tlvs.CONTROL_BYTES; at < end; at++) {
      if (packet.byteAt(at) != 0) {
        return true;
      }
    }
    return false;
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
    return followUpTlv != Tlvs.NONE;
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
          case Tlvs.REFLECTED_CONTROL ->
              controlTlv == Tlvs.NONE && session.shapesReplies() && !hasSubTlvs(packet, tlv)
                  ? Math.max(Tlvs.CONTROL_BYTES, valueBytes)
                  : Tlvs.NONE;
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
      case Tlvs.FOLLOW_UP -> {
        followUpTlv = tlv;
        followUp(packet, value, session);
      }
      case Tlvs.REFLECTED_CONTROL -> controlTlv = tlv;
      case Tlvs.HMAC -> hmacTlv = tlv;
      default -> {}
    }
    return 0;
  }

  private void followUp(StampPacket packet, int value, Session session) {
    packet.clear(value, value + Tlvs.FOLLOW_UP_BYTES);
    long leftNs = session.previousReplyNs();
    if (leftNs != ProbeOutcome.NO_TIME) {
      packet.putInt(value, session.replied() - 1);
      packet.putLong(value + 4, StampTime.toNtp(leftNs));
    }
    packet.putByte(value + 12, LOCAL_SOFTWARE);
  }
}
