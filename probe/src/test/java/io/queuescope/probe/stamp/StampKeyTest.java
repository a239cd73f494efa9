package io.queuescope.probe.stamp;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StampKeyTest {
  private static final String DIGITS = "c0ffee030405060708090a0b0c0d0e0f";

  @TempDir Path folder;

  @Test
  void readsTheSameKeyHoweverTheFileWasSaved() throws IOException {
    for (byte[] content :
        List.of(
            DIGITS.getBytes(UTF_8),
            ("\uFEFF\r\n 0x" + DIGITS.toUpperCase(Locale.ROOT) + "\r\n").getBytes(UTF_8),
            DIGITS.replaceAll("(..)", "$1:").getBytes(UTF_16),
            ("\uFEFF" + DIGITS + "\r\n").getBytes(UTF_16LE))) {
      StampKey key = StampKey.read(Files.write(folder.resolve("key"), content));

      assertThat(key).isEqualTo(StampKey.of(StampPacketTest.hex(DIGITS)));
      assertThat(key.toString()).doesNotContain("c0ffee");
    }
  }

  @Test
  void refusesAnythingElseWithoutQuotingIt() throws IOException {
    for (String content :
        List.of(
            "",
            "c0ffee",
            DIGITS + "0",
            DIGITS.repeat(5),
            "c0ffee is my passphrase, and a long one",
            DIGITS + " ".repeat(5000))) {
      Path file = Files.writeString(folder.resolve("key"), content);

      assertThatThrownBy(() -> StampKey.read(file))
          .isInstanceOf(InputException.class)
          .hasMessageContaining(file.toString())
          .hasMessageNotContaining("c0ffee");
    }
    assertThatThrownBy(() -> StampKey.read(folder.resolve("absent")))
        .hasMessageContaining("no such file");
  }
}
