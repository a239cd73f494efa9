package io.queuescope.probe.stamp;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The expected bytes follow the figures of RFC 8762, and scapy builds the same. */
class StampPacketTest {
  private static final long NEW_YEAR_NS =
      Instant.parse("2026-01-01T00:00:00Z").toEpochMilli() * 1_000_000;
  private static final byte[] REQUEST =
      hex("00000007 ed00378080000000 8001 1234" + "00".repeat(28));
  private static final byte[] REPLY =
      hex(
          "00000005 ed003780c0000000 8001 1234 ed003780a0000000 00000007 ed00378080000000 8001 0000 fe 000000");
  private static final byte[] KEY = hex("000102030405060708090a0b0c0d0e0f");

  static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void writesBigEndianRequestsAndRepliesAnywhereInAnyBuffer(boolean littleEndian) {
    byte[] bytes = new byte[50];
    Arrays.fill(bytes, (byte) 0x55);
    ByteBuffer buffer =
        ByteBuffer.wrap(bytes).order(littleEndian ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    StampPacket packet = new StampPacket(false).wrap(buffer, 3, 44);

    packet.writeRequest(7, 0x8001, 0x1234);
    packet.writeSendTime(NEW_YEAR_NS + 500_000_000);
    assertThat(Arrays.copyOfRange(bytes, 3, 47)).isEqualTo(REQUEST);
    assertThat(packet.hasBlankReplyFields()).isTrue();

    packet.turnIntoReply(44, 5, 0x8001, NEW_YEAR_NS + 625_000_000, 254);
    packet.writeSendTime(NEW_YEAR_NS + 750_000_000);
    assertThat(Arrays.copyOfRange(bytes, 3, 47)).isEqualTo(REPLY);
    assertThat(packet.hasBlankReplyFields()).isFalse();
    assertThat(new byte[] {bytes[2], bytes[47]}).containsOnly(0x55);
  }

  @ParameterizedTest
  @ValueSource(ints = {38, 41, 44})
  void readsRepliesOfEveryVendorsLength(int length) {
    StampPacket reply =
        new StampPacket(false).wrap(ByteBuffer.wrap(Arrays.copyOf(REPLY, length)), 0, length);

    assertThat(reply.holdsReply()).isTrue();
    assertThat(reply.sequence()).isEqualTo(5);
    assertThat(reply.senderSequence()).isEqualTo(7);
    assertThat(reply.ssid()).isEqualTo(0x1234);
    assertThat(reply.senderTimeNs(NEW_YEAR_NS)).isEqualTo(NEW_YEAR_NS + 500_000_000);
    assertThat(reply.receiveTimeNs(NEW_YEAR_NS)).isEqualTo(NEW_YEAR_NS + 625_000_000);
    assertThat(reply.sendTimeNs(NEW_YEAR_NS)).isEqualTo(NEW_YEAR_NS + 750_000_000);
    assertThat(reply.wrap(ByteBuffer.wrap(REPLY), 0, 37).holdsReply()).isFalse();
  }

  @Test
  void signsARequestAsOpenSslDoesAndNoticesEveryChangedByte() {
    byte[] bytes = new byte[112];
    StampPacket packet = new StampPacket(true).wrap(ByteBuffer.wrap(bytes), 0, 112);
    StampSigner signer = new StampSigner(StampKey.of(KEY));
    packet.writeRequest(7, 0x8001, 0x1234);
    packet.writeSendTime(NEW_YEAR_NS + 500_000_000);
    signer.sign(packet);

    assertThat(Arrays.copyOfRange(bytes, 96, 112))
        .isEqualTo(hex("907454bdfcbef72083084a7180e01eea"));
    assertThat(signer.verify(packet)).isTrue();
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] ^= 1;
      assertThat(signer.verify(packet)).as("byte %d", i).isFalse();
      bytes[i] ^= 1;
    }
  }

  @Test
  void anAuthenticatedReplyHasTheLayoutOfTheRfc() {
    byte[] bytes = new byte[112];
    StampPacket packet = new StampPacket(true).wrap(ByteBuffer.wrap(bytes), 0, 112);
    packet.writeRequest(7, 0x8001, 0x1234);
    packet.writeSendTime(NEW_YEAR_NS + 500_000_000);
    packet.turnIntoReply(112, 5, 0x8002, NEW_YEAR_NS + 625_000_000, 254);
    packet.writeSendTime(NEW_YEAR_NS + 750_000_000);

    assertThat(HexFormat.of().formatHex(bytes, 0, 96))
        .isEqualTo(
            "00000005000000000000000000000000"
                + "ed003780c00000008002123400000000"
                + "ed003780a00000000000000000000000"
                + "00000007000000000000000000000000"
                + "ed003780800000008001000000000000"
                + "fe000000000000000000000000000000");
  }

  @Test
  void agreesWithThePlatformsHmacForKeysOfEveryLength() throws GeneralSecurityException {
    Random random = new Random(1);
    for (int keyBytes = 16; keyBytes <= 64; keyBytes++) {
      byte[] key = new byte[keyBytes];
      byte[] bytes = new byte[112];
      random.nextBytes(key);
      random.nextBytes(bytes);
      new StampSigner(StampKey.of(key))
          .sign(new StampPacket(true).wrap(ByteBuffer.wrap(bytes), 0, 112));

      assertThat(Arrays.copyOfRange(bytes, 96, 112)).isEqualTo(hmac(key, Arrays.copyOf(bytes, 96)));
    }
  }

  static byte[] hmac(byte[] key, byte[] text) throws GeneralSecurityException {
    Mac mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec(key, "HmacSHA256"));
    return Arrays.copyOf(mac.doFinal(text), 16);
  }
}
