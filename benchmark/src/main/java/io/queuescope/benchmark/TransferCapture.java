package io.queuescope.benchmark;

import io.queuescope.testbed.Project;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;

/** Writes a pcap file of real TCP: the example's download again and again, each on other ports. */
final class TransferCapture {
  private static final int FILE_HEADER_BYTES = 24;
  private static final int RECORD_HEADER_BYTES = 16;
  private static final int PROTOCOL_AT = RECORD_HEADER_BYTES + 14 + 9;
  private static final int PORTS_AT = RECORD_HEADER_BYTES + 14 + 20;
  private static final int TCP = 6;
  private static final int EXAMPLE_SECONDS = 13;

  private TransferCapture() {}

  static Path write(Path file, int packets) throws IOException {
    ByteBuffer example;
    Path source = Project.root().resolve("examples/slow-download.pcap.gz");
    try (InputStream in = new GZIPInputStream(Files.newInputStream(source))) {
      example = ByteBuffer.wrap(in.readAllBytes()).order(ByteOrder.LITTLE_ENDIAN);
    }
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
      out.write(example.array(), 0, FILE_HEADER_BYTES);
      int at = FILE_HEADER_BYTES;
      for (int written = 0; written < packets; ) {
        int length = RECORD_HEADER_BYTES + example.getInt(at + 8);
        if (example.get(at + PROTOCOL_AT) == TCP) {
          out.write(example.array(), at, length);
          written++;
          example.putInt(at, example.getInt(at) + EXAMPLE_SECONDS);
          for (int port = at + PORTS_AT; port < at + PORTS_AT + 4; port += 2) {
            example.putShort(port, (short) (example.getShort(port) + 1));
          }
        }
        at = at + length == example.limit() ? FILE_HEADER_BYTES : at + length;
      }
    }
    return file;
  }
}
