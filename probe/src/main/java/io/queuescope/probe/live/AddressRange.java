package io.queuescope.probe.live;

import io.netty.util.NetUtil;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.internal.net.Request;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** An IPv4 or IPv6 prefix, such as {@code 10.0.0.0/8}. A bare address is a range of one. */
public final class AddressRange {
  private final String text;
  private final long high;
  private final long low;
  private final long highMask;
  private final long lowMask;
  private final boolean ipv4;

  private AddressRange(String text, InetAddress address, int bitsOf128) {
    this.text = text;
    highMask = leadingOnes(bitsOf128);
    lowMask = leadingOnes(bitsOf128 - Long.SIZE);
    high = Request.highHalf(address) & highMask;
    low = Request.lowHalf(address) & lowMask;
    ipv4 = Request.isIpv4(high, low);
  }

  /**
   * Reads a range.
   *
   * @throws InputException if the text is none
   */
  public static AddressRange parse(String text) {
    String[] parts = text.strip().split("/", 2);
    int width = parts[0].contains(":") ? 128 : 32;
    String bits = parts.length == 1 ? String.valueOf(width) : parts[1];
    if (!HostPort.isLiteral(parts[0])
        || parts[0].contains("%")
        || !bits.matches("[0-9]{1,3}")
        || Integer.parseInt(bits) > width) {
      throw new InputException(
          "'" + text + "' is not an address range such as 10.0.0.0/8 or 2001:db8::/32");
    }
    InetAddress address = NetUtil.createInetAddressFromIpAddressString(parts[0]);
    return new AddressRange(text.strip(), address, 128 - width + Integer.parseInt(bits));
  }

  /**
   * Whether it holds an address, given as the halves of its IPv6 form; for IPv4 that is {@code
   * ::ffff:a.b.c.d}. An IPv6 range holds no IPv4 address, not even {@code ::/0}.
   */
  public boolean contains(long addressHigh, long addressLow) {
    return (addressHigh & highMask) == high
        && (addressLow & lowMask) == low
        && ipv4 == Request.isIpv4(addressHigh, addressLow);
  }

  private static long leadingOnes(int count) {
    return count <= 0 ? 0 : -1L << (Long.SIZE - Math.min(count, Long.SIZE));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof AddressRange range && text.equals(range.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return text;
  }
}
