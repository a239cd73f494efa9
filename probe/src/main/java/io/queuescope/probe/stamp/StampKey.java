package io.queuescope.probe.stamp;

import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The shared secret of authenticated mode. No message and no {@code toString} reveals it. */
public final class StampKey {
  private static final int SHORTEST_BYTES = 16;
  private static final int LONGEST_BYTES = 64;
  private static final int LONGEST_FILE_BYTES = 4096;

  private final byte[] bytes;

  private StampKey(byte[] bytes) {
    this.bytes = bytes;
  }

  /** A key of 16 to 64 bytes. */
  public static StampKey of(byte[] bytes) {
    if (bytes.length < SHORTEST_BYTES || bytes.length > LONGEST_BYTES) {
      throw new IllegalArgumentException("a key has 16 to 64 bytes");
    }
    return new StampKey(bytes.clone());
  }

  /**
   * Reads a file that holds the key in hexadecimal digits. Blanks, colons and a leading {@code 0x}
   * are ignored.
   *
   * @throws InputException if the file cannot be read or holds anything else
   */
  public static StampKey read(Path file) {
    byte[] content;
    try (InputStream in = Files.newInputStream(file)) {
      content = in.readNBytes(LONGEST_FILE_BYTES + 1);
    } catch (IOException e) {
      throw InputException.ofFile(file, e);
    }
    // Digits are ASCII in every usual encoding, once the byte order mark and UTF-16's zeros go.
    String digits =
        new String(content, StandardCharsets.ISO_8859_1)
            .replaceFirst("^(\\xEF\\xBB\\xBF|\\xFF\\xFE|\\xFE\\xFF)", "")
            .replaceAll("[\\s:\\x00]", "")
            .toLowerCase(Locale.ROOT)
            .replaceFirst("^0x", "");
    if (content.length > LONGEST_FILE_BYTES || !digits.matches("([0-9a-f]{2}){16,64}")) {
      throw new InputException(
          file
              + ": a key file holds 16 to 64 bytes as pairs of hexadecimal digits;"
              + " make one with 'openssl rand -hex 32'");
    }
    return new StampKey(HexFormat.of().parseHex(digits));
  }

  /** The key, padded with zeros to {@code length} and combined with {@code mask} (RFC 2104). */
  byte[] padded(int length, int mask) {
    byte[] block = Arrays.copyOf(bytes, length);
    for (int i = 0; i < length; i++) {
      block[i] ^= (byte) mask;
    }
    return block;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StampKey key && MessageDigest.isEqual(bytes, key.bytes);
  }

  @Override
  public int hashCode() {
    return bytes.length;
  }

  @Override
  public String toString() {
    return "(secret)";
  }
}
