package io.queuescope.probe.replay.internal;

import io.queuescope.probe.input.InputException;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.zip.GZIPInputStream;

/** A file or pipe to replay, unpacked if it is gzip, with its first bytes open to inspection. */
public final class ReplayInput implements Closeable {
  private static final int HEAD_BYTES = 16;
  private static final int BUFFER_BYTES = 1 << 16;

  /** Formats that people will try, by their first bytes, with what to do about each. */
  private static final Map<String, String> FOREIGN =
      Map.of(
          "28b52ffd", "is packed with zstd; pipe it in: zstdcat FILE | queuescope replay -",
          "fd377a58", "is packed with xz; pipe it in: xzcat FILE | queuescope replay -",
          "425a6839", "is packed with bzip2; pipe it in: bzcat FILE | queuescope replay -",
          "04224d18", "is packed with lz4; pipe it in: lz4cat FILE | queuescope replay -",
          "504b0304", "is a zip archive or a spreadsheet; unpack it, or save the sheet as CSV",
          "d0cf11e0", "is a spreadsheet; save the sheet as CSV");

  private final InputStream content;
  private byte[] head = new byte[0];
  private boolean cutOff;

  /** Reads {@code raw}, and tells {@code progress} how many of its bytes are done. */
  public ReplayInput(String name, InputStream raw, LongConsumer progress) throws IOException {
    InputStream in = peek(new Counted(raw, progress));
    // Twice, as when a browser saves a packed file that the server packed again.
    for (int layer = 0; layer < 2 && startsWith("1f8b"); layer++) {
      try {
        in = peek(new Unpacked(in));
      } catch (EOFException e) {
        throw new InputException(name + ": the file ends inside its gzip header");
      }
    }
    content = in;
    if (head.length == 0) {
      throw new InputException(name + ": the file is empty");
    }
    for (Map.Entry<String, String> format : FOREIGN.entrySet()) {
      if (startsWith(format.getKey())) {
        throw new InputException(name + " " + format.getValue());
      }
    }
  }

  /** The first bytes of the content: 16, unless it is shorter. */
  public byte[] head() {
    return head.clone();
  }

  public InputStream content() {
    return content;
  }

  /** Whether the gzip data ended early. The content then simply ends there. */
  public boolean cutOff() {
    return cutOff;
  }

  @Override
  public void close() throws IOException {
    content.close();
  }

  private InputStream peek(InputStream in) throws IOException {
    InputStream buffered = new BufferedInputStream(in);
    buffered.mark(HEAD_BYTES);
    head = buffered.readNBytes(HEAD_BYTES);
    buffered.reset();
    return buffered;
  }

  private boolean startsWith(String hex) {
    return HexFormat.of().formatHex(head).startsWith(hex);
  }

  private static final class Counted extends FilterInputStream {
    private final LongConsumer progress;
    private long bytes;

    Counted(InputStream in, LongConsumer progress) {
      super(in);
      this.progress = progress;
    }

    @Override
    public int read(byte[] target, int at, int length) throws IOException {
      int read = in.read(target, at, length);
      bytes += Math.max(0, read);
      progress.accept(bytes);
      return read;
    }

    /** A channel over a pipe cannot tell, and throws if asked. */
    @Override
    public int available() {
      return 0;
    }
  }

  private final class Unpacked extends GZIPInputStream {
    Unpacked(InputStream packed) throws IOException {
      super(
          new FilterInputStream(packed) {
            /** At 0 the JDK takes a gzip member for the last, though a pipe may have more. */
            @Override
            public int available() {
              return 1;
            }
          },
          BUFFER_BYTES);
    }

    @Override
    public int read(byte[] target, int at, int length) throws IOException {
      try {
        return super.read(target, at, length);
      } catch (EOFException e) {
        cutOff = true;
        return -1;
      }
    }
  }
}
