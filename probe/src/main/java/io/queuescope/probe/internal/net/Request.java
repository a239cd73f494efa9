package io.queuescope.probe.internal.net;

import java.net.InetAddress;
import java.nio.ByteBuffer;

/** A datagram that reached a {@link ServiceSocket}. The socket reuses the instance. */
public abstract class Request {
  /** The low half of an IPv4 address in IPv6 form, but for the address itself. */
  public static final long IPV4_MAPPED = 0xFFFFL << 32;

  /** Holds the payload, and has room for a reply of the largest probe's size in its place. */
  public final ByteBuffer buffer;

  public int start;
  public int length;
  public long arrivalNs;

  /** The source address as two halves, IPv4 in its mapped form. */
  public long sourceHigh;

  public long sourceLow;
  public int sourcePort;

  /** Differs between the local addresses, and the zones, on which one source may be heard. */
  public long destinationId;

  /** Whether it was sent to this host alone, and not to a group. */
  public boolean unicast = true;

  public int ttl = 255;
  public int trafficClass;

  protected Request(ByteBuffer buffer) {
    this.buffer = buffer;
  }

  /** The first 64 bits of an address in IPv6 form. */
  public static long highHalf(InetAddress address) {
    byte[] bytes = address.getAddress();
    return bytes.length == 4 ? 0 : ByteBuffer.wrap(bytes).getLong();
  }

  /** The last 64 bits of an address in IPv6 form. */
  public static long lowHalf(InetAddress address) {
    ByteBuffer bytes = ByteBuffer.wrap(address.getAddress());
    return bytes.capacity() == 4
        ? IPV4_MAPPED | Integer.toUnsignedLong(bytes.getInt())
        : bytes.getLong(Long.BYTES);
  }

  /**
   * Sends what now lies at {@link #start} back, from the address that the request was sent to.
   *
   * @param tag comes back with the send time, unless it is {@link ServiceSocket#NO_TAG}
   * @return false if the host refused
   */
  public abstract boolean reply(int replyLength, int dscp, long tag);

  /** Whether it has {@link #replyGroup}, and the buffer the room for a group. */
  public boolean takesGroups() {
    return false;
  }

  /** As {@link #reply}, for {@code count} replies that lie end to end. They get no send time. */
  public boolean replyGroup(int replyLength, int count, int dscp) {
    return false;
  }

  /** Hands the send times that are still unread to the listener. */
  public abstract void collectSendTimes();

  public static boolean isIpv4(long highHalf, long lowHalf) {
    return highHalf == 0 && (lowHalf & -1L << Integer.SIZE) == IPV4_MAPPED;
  }
}
