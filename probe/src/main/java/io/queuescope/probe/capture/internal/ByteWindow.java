package io.queuescope.probe.capture.internal;

import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.io.InputStream;

/** The next bytes of a capture file, in one piece and in the file's byte order. */
final class ByteWindow {
  private static final int FIRST_CAPACITY = 1 << 17;

  private final String name;
  private final InputStream in;
  private byte[] buffer = new byte[FIRST_CAPACITY];
  private int start;
  private int end;
  private long consumed;
  private boolean littleEndian;

  ByteWindow(String name, InputStream in) {
    this.name = name;
    this.in = in;
  }

  void littleEndian(boolean littleEndian) {
    this.littleEndian = littleEndian;
  }

  /** Makes {@code count} bytes readable, unless the file ends first. */
  boolean fill(int count) throws IOException {
    return end - start >= count || refill(count);
  }

  boolean empty() {
    return start == end;
  }

  /** Moves past {@code count} bytes, read or not. False if the file ends first. */
  boolean skip(int count) throws IOException {
    int left = count;
    while (left > 0 && fill(1)) {
      int step = Math.min(left, end - start);
      start += step;
      consumed += step;
      left -= step;
    }
    return left == 0;
  }

  int byteAt(int at) {
    return buffer[start + at] & 0xFF;
  }

  int shortAt(int at) {
    short value = (short) Bytes.shortAt(buffer, start + at);
    return (littleEndian ? Short.reverseBytes(value) : value) & 0xFFFF;
  }

  int intAt(int at) {
    int value = Bytes.intAt(buffer, start + at);
    return littleEndian ? Integer.reverseBytes(value) : value;
  }

  long unsignedAt(int at) {
    return Integer.toUnsignedLong(intAt(at));
  }

  long longAt(int at) {
    long value = Bytes.longAt(buffer, start + at);
    return littleEndian ? Long.reverseBytes(value) : value;
  }

  /** Points {@code frame} at bytes that stay valid until the next fill. */
  void expose(Frame frame, int at, int capturedBytes) {
    frame.bytes = buffer;
    frame.start = start + at;
    frame.capturedBytes = capturedBytes;
  }

  InputException damaged(String what) {
    return new InputException(name + ": damaged at byte " + consumed + ": " + what);
  }

  private boolean refill(int count) throws IOException {
    byte[] old = buffer;
    if (count > old.length) {
      buffer = new byte[2 * count];
    }
    System.arraycopy(old, start, buffer, 0, end - start);
    end -= start;
    start = 0;
    while (end < count) {
      int read = in.read(buffer, end, buffer.length - end);
      if (read < 0) {
        return false;
      }
      end += read;
    }
    return true;
  }
}
