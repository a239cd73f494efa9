package io.queuescope.probe.internal.protocol;

import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.Protocol;
import io.queuescope.probe.stamp.StampKey;
import io.queuescope.probe.stamp.StampPacket;
import java.net.Inet6Address;
import org.jspecify.annotations.Nullable;

/** The smallest payloads of each protocol, and what a path's packets take of an Ethernet link. */
public final class Sizes {
  /** ICMP's header is as long as UDP's. */
  private static final int UDP_AND_ETHERNET_BYTES = 8 + 14;

  private Sizes() {}

  /** What the link carries beside a payload. */
  public static int headerBytes(boolean ipv6) {
    return UDP_AND_ETHERNET_BYTES + (ipv6 ? 40 : 20);
  }

  public static int headerBytes(PathSettings settings) {
    return headerBytes(settings.address().getAddress() instanceof Inet6Address);
  }

  public static double linkBits(PathSettings settings, int payloadBytes) {
    return 8.0 * (payloadBytes + headerBytes(settings));
  }

  public static double probeBits(PathSettings settings) {
    return linkBits(settings, settings.probeBytes());
  }

  public static double trainBits(PathSettings settings) {
    return settings.trainLength() * linkBits(settings, settings.trainBytes());
  }

  /** What so many bits add to the single probe that they replace, though at least half of them. */
  public static double extraBits(PathSettings settings, double bits) {
    return Math.max(bits - probeBits(settings), bits / 2);
  }

  public static int smallestBytes(PathSettings settings) {
    // A TWAMP session announces the size of its single probes, and may drop smaller packets.
    return settings.protocol() == Protocol.TWAMP
        ? settings.probeBytes()
        : smallestBytes(settings.protocol(), settings.key());
  }

  public static int smallestBytes(Protocol protocol, @Nullable StampKey key) {
    if (protocol == Protocol.ICMP) {
      return EchoCodec.SMALLEST_BYTES;
    }
    return key == null ? StampPacket.BASE_BYTES : StampPacket.AUTHENTICATED_BASE_BYTES;
  }
}
