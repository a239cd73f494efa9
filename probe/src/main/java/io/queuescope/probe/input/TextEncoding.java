package io.queuescope.probe.input;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

/**
 * Opens text as editors and spreadsheets save it: UTF-8, UTF-16 or UTF-32, with or without a mark.
 */
public final class TextEncoding {
  /**
   * What a reader from {@link #open} gives for bytes of a legacy code page, which cannot be told
   * apart.
   */
  public static final char UNDECODABLE = '\uFFFD';

  private TextEncoding() {}

  /** A reader over {@code bytes} that starts after any byte-order mark. */
  public static Reader open(InputStream bytes) throws IOException {
    InputStream in = new BufferedInputStream(bytes);
    in.mark(4);
    byte[] head = in.readNBytes(4);
    in.reset();
    Charset charset = StandardCharsets.UTF_8;
    if (startsWith(head, 0xEF, 0xBB, 0xBF)) {
      in.skipNBytes(3);
    } else if (startsWith(head, 0xFF, 0xFE, 0, 0) || startsWith(head, 0, 0, 0xFE, 0xFF)) {
      charset = Charset.forName("UTF-32");
    } else if (startsWith(head, 0xFF, 0xFE) || startsWith(head, 0xFE, 0xFF)) {
      charset = StandardCharsets.UTF_16;
    } else if (head.length >= 2 && (head[0] == 0) != (head[1] == 0)) {
      // Without a mark, UTF-16 shows by the zero half of its first, ASCII, character.
      charset = head[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
    }
    return new InputStreamReader(in, charset);
  }

  private static boolean startsWith(byte[] head, int... prefix) {
    for (int i = 0; i < prefix.length; i++) {
      if (i >= head.length || (head[i] & 0xFF) != prefix[i]) {
        return false;
      }
    }
    return true;
  }
}
