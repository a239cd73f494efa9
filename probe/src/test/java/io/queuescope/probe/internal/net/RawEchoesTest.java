package io.queuescope.probe.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RawEchoesTest {
  @Test
  void theChecksumIsThatOfRfc1071sExample() {
    ByteBuffer bytes = ByteBuffer.wrap(HexFormat.of().parseHex("ff0001f203f4f5f6f7"));

    assertThat(RawEchoes.checksum(bytes, 1, 8)).isEqualTo(0x220D);
    assertThat(RawEchoes.checksum(bytes, 1, 3)).isEqualTo(~0xF201 & 0xFFFF);
  }

  @Test
  void onlyAnIntactReplyToOurOwnEchoIsTakenFromBehindItsIpHeader() {
    RawEchoes echoes = new RawEchoes(false);
    Random random = new Random(1);
    for (int round = 0; round < 2000; round++) {
      int headerBytes = 4 * (5 + random.nextInt(11));
      int length = headerBytes + 8 + random.nextInt(40);
      byte[] bytes = new byte[length];
      random.nextBytes(bytes);
      ByteBuffer packet = ByteBuffer.wrap(bytes).put(0, (byte) (0x40 | headerBytes / 4));
      boolean reply = random.nextBoolean();
      echoes.seal(
          packet.put(headerBytes, (byte) (reply ? 0 : 8)), headerBytes, length - headerBytes);

      assertThat(echoes.replyOffset(packet, 0, length))
          .isEqualTo(reply ? headerBytes : RawEchoes.NOT_OURS);
      assertThat(echoes.replyOffset(packet, 0, random.nextInt(headerBytes + 8)))
          .isEqualTo(RawEchoes.NOT_OURS);
      bytes[length - 1] ^= 1;
      assertThat(echoes.replyOffset(packet, 0, length)).isEqualTo(RawEchoes.NOT_OURS);
    }
  }
}
