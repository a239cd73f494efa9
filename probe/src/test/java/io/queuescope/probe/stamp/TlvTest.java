package io.queuescope.probe.stamp;

import static io.queuescope.probe.stamp.StampPacketTest.hex;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.ProbeOutcome;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The expected bytes follow the figures of RFC 8972. */
class TlvTest {
  private static final long LEFT_NS = 1_767_225_600_500_000_000L;
  private static final byte[] KEY = hex("000102030405060708090a0b0c0d0e0f");

  /** DSCP 46 with ECT(0). */
  private static final int TRAFFIC_CLASS = 0xBA;

  private record Session(int replied, long previousReplyNs, boolean clockSynchronised)
      implements ReflectorTlvs.Session {}

  private static final Session SESSION = new Session(6, LEFT_NS, true);

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "padding,            80010002abcd,                     00010002abcd",
    "class of service,   8004000428000000,                 000400042ae80000",
    "timestamp info,     8003000400000000,                 0003000401020102",
    "direct measurement, 8005000c000000090000000000000000, 0005000c000000090000000700000006",
    "follow-up, 8007001000000000000000000000000000000000,  0007001000000005ed0037808000000002000000",
    "unknown then known, 00630001ff80010000,               80630001ff00010000",
    "overlong,           80010009ab80010000,               40010009ab80010000",
    "wrong length,       80040002000080010000,             40040002000080010000",
    "short follow-up,    80070002abcdabcd,                 400700020000abcd",
    "cut follow-up,      80070010abcd,                     400700100000",
    "long follow-up,     8007000dffffffffffffffffffffffffff, 4007000d000000000000000000000000ff",
    "reserved flags,     9f0100009f630000,                 0001000080630000",
    "plain zeros,        0000000000000000,                 0000000000000000",
    "a stub,             800100,                           800100",
  })
  void theReflectorAnswers(String name, String request, String reply) {
    byte[] bytes = hex("00".repeat(44) + request);
    new ReflectorTlvs(null).answer(view(bytes, false), TRAFFIC_CLASS, SESSION);

    assertThat(HexFormat.of().formatHex(bytes, 44, bytes.length)).isEqualTo(reply);
  }

  @Test
  void theReplyKeepsTheDscpUnlessAnotherIsAskedFor() {
    ReflectorTlvs tlvs = new ReflectorTlvs(null);
    tlvs.answer(view(hex("00".repeat(44) + "8004000428000000"), false), TRAFFIC_CLASS, SESSION);
    assertThat(tlvs.replyDscp()).isEqualTo(10);
    tlvs.answer(view(new byte[44], false), TRAFFIC_CLASS, SESSION);
    assertThat(tlvs.replyDscp()).isEqualTo(46);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void requestsOfEverySizeAreWellFormedAndBringAFollowUpWhereItFits(boolean signed) {
    StampSigner signer = signed ? new StampSigner(StampKey.of(KEY)) : null;
    int fits = signed ? 152 : 64;
    for (int length = signed ? 112 : 44; length < 200; length++) {
      byte[] bytes = new byte[length];
      Arrays.fill(bytes, (byte) 0x77);
      StampPacket packet = view(bytes, signed);
      packet.writeRequest(9, 1, 1);
      SenderTlvs.write(packet, signer);
      assertThat(SenderTlvs.hasFollowUp(packet, signer))
          .as("copied by a plain reflector")
          .isFalse();

      reflect(packet, signer);

      for (int tlv = packet.baseBytes(); Tlvs.startsAt(packet, tlv); tlv = Tlvs.end(packet, tlv)) {
        assertThat(bytes[tlv]).as("flags at %d of %d", tlv, length).isZero();
      }
      assertThat(SenderTlvs.hasFollowUp(packet, signer))
          .isEqualTo(length == fits || length >= fits + 4);
      if (length == fits) {
        assertThat(SenderTlvs.followUpNs(packet, 5, LEFT_NS)).isEqualTo(LEFT_NS);
        assertThat(SenderTlvs.followUpNs(packet, 4, LEFT_NS)).isEqualTo(ProbeOutcome.NO_TIME);
      }
    }
  }

  @Test
  void theHmacTlvCoversTheSequenceNumberAndTheTlvsBeforeIt() throws GeneralSecurityException {
    byte[] bytes = new byte[160];
    StampPacket packet = view(bytes, true);
    StampSigner signer = new StampSigner(StampKey.of(KEY));
    packet.writeRequest(9, 1, 1);
    SenderTlvs.write(packet, signer);

    assertThat(Arrays.copyOfRange(bytes, 136, 152))
        .isEqualTo(StampPacketTest.hmac(KEY, hex("00000009 80070010" + "00".repeat(16))));

    bytes[120] = 1;
    reflect(packet, signer);
    assertThat(new byte[] {bytes[112], bytes[132], bytes[152]}).containsOnly(0xA0);
    assertThat(SenderTlvs.hasFollowUp(packet, signer)).isFalse();
  }

  @Test
  void inAuthenticatedModeAnUnsignedTlvIsNotActedOn() {
    byte[] bytes = hex("00".repeat(112) + "9f04000428000000");
    ReflectorTlvs tlvs = new ReflectorTlvs(new StampSigner(StampKey.of(KEY)));
    tlvs.answer(view(bytes, true), 0, SESSION);

    assertThat(HexFormat.of().formatHex(bytes, 112, 120)).isEqualTo("a004000428000000");
    assertThat(tlvs.replyDscp()).isZero();
  }

  private static void reflect(StampPacket packet, StampSigner signer) {
    ReflectorTlvs tlvs = new ReflectorTlvs(signer);
    tlvs.answer(packet, 0, SESSION);
    packet.turnIntoReply(packet.length(), 6, 1, LEFT_NS, 255);
    tlvs.sign(packet);
  }

  private static StampPacket view(byte[] bytes, boolean signed) {
    return new StampPacket(signed).wrap(ByteBuffer.wrap(bytes), 0, bytes.length);
  }
}
