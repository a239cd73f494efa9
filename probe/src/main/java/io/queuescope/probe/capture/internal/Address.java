package io.queuescope.probe.capture.internal;

import io.netty.util.NetUtil;
import java.nio.ByteBuffer;

/** IP addresses as two longs, with IPv4 mapped into IPv6 (RFC 4291 2.5.5.2). */
public final class Address {
  private static final long MAPPED = 0xFFFFL;

  private Address() {}

  /** The low half of an IPv4 address; the high half is 0. */
  public static long ofV4(int address) {
    return (MAPPED << 32) | Integer.toUnsignedLong(address);
  }

  public static boolean multicast(long high, long low) {
    return v4(high, low) ? (int) low >>> 28 == 0xE : high >>> 56 == 0xFF;
  }

  /** Whether a multicast group never leaves its link: such groups carry control traffic. */
  public static boolean linkScoped(long high, long low) {
    return v4(high, low) ? (int) low >>> 8 == 0xE00000 : ((high >>> 48) & 0xF) <= 2;
  }

  public static boolean loopback(long high, long low) {
    return v4(high, low) ? (int) low >>> 24 == 127 : high == 0 && low == 1;
  }

  /** Netty's class is slow to load, so only IPv6 goes through it. */
  public static String text(long high, long low) {
    return v4(high, low)
        ? (low >> 24 & 0xFF)
            + "."
            + (low >> 16 & 0xFF)
            + "."
            + (low >> 8 & 0xFF)
            + "."
            + (low & 0xFF)
        : NetUtil.bytesToIpAddress(ByteBuffer.allocate(16).putLong(high).putLong(low).array());
  }

  static String text(long high, long low, int port) {
    return (v4(high, low) ? text(high, low) : "[" + text(high, low) + "]") + ":" + port;
  }

  private static boolean v4(long high, long low) {
    return high == 0 && low >>> 32 == MAPPED;
  }
}
