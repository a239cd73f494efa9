package io.queuescope.probe.record;

import io.queuescope.collector.OutcomeSink;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32C;
import java.util.zip.GZIPInputStream;

/** Reads one file of a recording, plain or gzip, a block at a time. */
final class PartReader implements Closeable {
  private final DataInputStream in;
  private final String label;
  private final BlockDecoder first;
  private final BlockDecoder.Start start;
  private long offset = (long) Format.MAGIC.length + Short.BYTES;

  /** Reads the part's header, and names it {@code label} in warnings. */
  PartReader(InputStream bytes, String label) throws IOException {
    this.label = label;
    try {
      in = new DataInputStream(unzipped(new BufferedInputStream(bytes)));
      if (!Recording.recognises(in.readNBytes(Format.MAGIC.length))) {
        throw new IOException("not a recording");
      }
      int version = in.readUnsignedShort();
      if (version < 1 || version > Format.VERSION) {
        throw new IOException(
            "a recording of version "
                + version
                + ", and this release reads versions 1 to "
                + Format.VERSION
                + ": use a later one");
      }
      first = nextBlock();
      start = first.start();
    } catch (EOFException e) {
      throw new IOException("the recording is cut off within its header", e);
    }
  }

  static PartReader open(Path file) throws IOException {
    InputStream bytes = Files.newInputStream(file);
    try {
      return new PartReader(bytes, file.toString());
    } catch (IOException e) {
      bytes.close();
      throw e;
    }
  }

  String label() {
    return label;
  }

  BlockDecoder.Start start() {
    return start;
  }

  /** Replays up to the end, or up to the first block that is not whole. */
  void replay(OutcomeSink sink, List<String> warnings) {
    long skipped = 0;
    long blockOffset = 0;
    try {
      skipped += first.replay(sink);
      for (blockOffset = offset; !atEnd(); blockOffset = offset) {
        skipped += nextBlock().replay(sink);
      }
    } catch (IOException e) {
      String what = e instanceof EOFException ? "cut off" : e.getMessage();
      warnings.add(
          label + ": " + what + " after byte " + blockOffset + "; the file was read up to there");
    }
    if (skipped > 0) {
      warnings.add(label + ": " + skipped + " entries are missing, as the disk was full or slow");
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private static InputStream unzipped(InputStream in) throws IOException {
    in.mark(2);
    boolean gzip = (in.read() | in.read() << 8) == GZIPInputStream.GZIP_MAGIC;
    in.reset();
    return gzip ? new BufferedInputStream(new GZIPInputStream(in)) : in;
  }

  private boolean atEnd() throws IOException {
    in.mark(1);
    boolean end = in.read() < 0;
    in.reset();
    return end;
  }

  private BlockDecoder nextBlock() throws IOException {
    int length = in.readInt();
    if (length <= 0 || length > Format.MOST_BLOCK_BYTES) {
      throw new IOException("damaged");
    }
    byte[] payload = new byte[length];
    in.readFully(payload);
    CRC32C checksum = new CRC32C();
    checksum.update(payload);
    if (in.readInt() != (int) checksum.getValue()) {
      throw new IOException("damaged");
    }
    offset += length + 2L * Integer.BYTES;
    return new BlockDecoder(payload);
  }
}
