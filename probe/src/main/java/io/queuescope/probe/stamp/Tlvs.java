package io.queuescope.probe.stamp;

import org.jspecify.annotations.Nullable;

/** The framing of the TLVs that follow a packet's base (RFC 8972 4). */
final class Tlvs {
  static final int HEADER_BYTES = 4;
  static final int NONE = -1;

  static final int UNRECOGNISED = 0x80;
  static final int MALFORMED = 0x40;
  static final int INTEGRITY_FAILED = 0x20;
  static final int RESERVED = 0x1F;

  /** RFC 10052's C flag: the replies are not those asked for. */
  static final int NOT_CONFORMANT = 0x10;

  static final int EXTRA_PADDING = 1;
  static final int TIMESTAMP_INFORMATION = 3;
  static final int CLASS_OF_SERVICE = 4;
  static final int DIRECT_MEASUREMENT = 5;
  static final int FOLLOW_UP = 7;
  static final int HMAC = 8;
  static final int REFLECTED_CONTROL = 12;

  static final int FOLLOW_UP_BYTES = 16;

  /** A Reflected Test Packet Control TLV's length, number and interval, before any sub-TLV. */
  static final int CONTROL_BYTES = 8;

  private Tlvs() {}

  /** Whether a TLV starts here. A header of zeros is the plain padding of RFC 8762, and no TLV. */
  static boolean startsAt(StampPacket packet, int at) {
    return at + HEADER_BYTES <= packet.length() && packet.intAt(at) != 0;
  }

  static int type(StampPacket packet, int tlv) {
    return packet.byteAt(tlv + 1);
  }

  static int valueBytes(StampPacket packet, int tlv) {
    return packet.shortAt(tlv + 2);
  }

  static int end(StampPacket packet, int tlv) {
    return tlv + HEADER_BYTES + valueBytes(packet, tlv);
  }

  /**
   * Whether the TLVs may be used: always without a key, and with one if an HMAC TLV covers them.
   */
  static boolean intact(StampPacket packet, @Nullable StampSigner signer) {
    if (signer == null) {
      return true;
    }
    boolean signed = false;
    boolean uncovered = false;
    for (int tlv = packet.baseBytes(); startsAt(packet, tlv); tlv = end(packet, tlv)) {
      if (type(packet, tlv) == HMAC && !signed) {
        if (valueBytes(packet, tlv) != StampSigner.HMAC_BYTES
            || end(packet, tlv) > packet.length()
            || !signer.verifyTlvs(packet, tlv)) {
          return false;
        }
        signed = true;
        uncovered = false;
      } else {
        uncovered |= type(packet, tlv) != EXTRA_PADDING;
      }
    }
    return !uncovered;
  }
}
