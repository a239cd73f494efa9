package io.queuescope.probe.stamp;

import java.security.DigestException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/**
 * Signs and verifies packets with HMAC-SHA-256, cut to 16 bytes (RFC 8762 4.4, RFC 8972 4.8). It is
 * built on the bare digest because {@code javax.crypto.Mac} allocates for every message. One thread
 * uses an instance.
 */
public final class StampSigner {
  static final int HMAC_BYTES = 16;

  private static final int BASE_HMAC_AT = StampPacket.AUTHENTICATED_BASE_BYTES - HMAC_BYTES;
  private static final int BLOCK_BYTES = 64;
  private static final int DIGEST_BYTES = 32;

  private final MessageDigest sha256;
  private final byte[] innerPad;
  private final byte[] outerPad;
  private final byte[] chunk = new byte[BASE_HMAC_AT];
  private final byte[] hmac = new byte[DIGEST_BYTES];

  public StampSigner(StampKey key) {
    try {
      sha256 = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has SHA-256", e);
    }
    innerPad = key.padded(BLOCK_BYTES, 0x36);
    outerPad = key.padded(BLOCK_BYTES, 0x5C);
  }

  /** Signs the base, which must be complete. */
  public void sign(StampPacket packet) {
    compute(packet, 0, BASE_HMAC_AT);
    write(packet, BASE_HMAC_AT);
  }

  /** Whether the base is whole and was signed with this key. */
  public boolean verify(StampPacket packet) {
    if (packet.length() < StampPacket.AUTHENTICATED_BASE_BYTES) {
      return false;
    }
    compute(packet, 0, BASE_HMAC_AT);
    return matches(packet, BASE_HMAC_AT);
  }

  /** Fills in the HMAC TLV at {@code tlv}, over the sequence number and the TLVs before it. */
  void signTlvs(StampPacket packet, int tlv) {
    compute(packet, packet.baseBytes(), tlv);
    write(packet, tlv + Tlvs.HEADER_BYTES);
  }

  boolean verifyTlvs(StampPacket packet, int tlv) {
    compute(packet, packet.baseBytes(), tlv);
    return matches(packet, tlv + Tlvs.HEADER_BYTES);
  }

  private void compute(StampPacket packet, int from, int to) {
    sha256.update(innerPad);
    if (from > 0) {
      digest(packet, 0, Integer.BYTES);
    }
    digest(packet, from, to);
    try {
      sha256.digest(hmac, 0, DIGEST_BYTES);
      sha256.update(outerPad);
      sha256.update(hmac);
      sha256.digest(hmac, 0, DIGEST_BYTES);
    } catch (DigestException e) {
      throw new IllegalStateException("the buffer fits a digest", e);
    }
  }

  private void digest(StampPacket packet, int from, int to) {
    for (int at = from; at < to; at += chunk.length) {
      int count = Math.min(chunk.length, to - at);
      packet.copyOut(at, chunk, count);
      sha256.update(chunk, 0, count);
    }
  }

  private void write(StampPacket packet, int at) {
    for (int i = 0; i < HMAC_BYTES; i++) {
      packet.putByte(at + i, hmac[i]);
    }
  }

  /** Takes the same time wherever the first difference lies. */
  private boolean matches(StampPacket packet, int at) {
    int difference = 0;
    for (int i = 0; i < HMAC_BYTES; i++) {
      difference |= packet.byteAt(at + i) ^ (hmac[i] & 0xFF);
    }
    return difference == 0;
  }
}
