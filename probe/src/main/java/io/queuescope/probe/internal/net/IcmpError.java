package io.queuescope.probe.internal.net;

import io.netty.util.NetUtil;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** What a router or the target said of a packet that it did not pass on. Instances are reused. */
public final class IcmpError {
  /** The errors that say why a packet did not arrive (RFC 792, RFC 1812 5.2.7.1, RFC 4443 3). */
  public enum Kind {
    PORT_CLOSED,
    PROHIBITED,
    NO_ROUTE,
    HOST_UNREACHABLE,
    TTL_EXCEEDED
  }

  public Kind kind = Kind.PORT_CLOSED;

  /** The address of whoever said so, in its first {@link #fromBytes}; none if that is 0. */
  public final byte[] from = new byte[16];

  public int fromBytes;

  /** When it arrived, or {@code ProbeOutcome.NO_TIME}. */
  public long timeNs;

  /** Holds the start of the packet as it was given to the socket. Old routers quote none of it. */
  public ByteBuffer quote = ByteBuffer.allocate(0);

  public int quoteStart;
  public int quoteBytes;

  /** Who said so; null if the system does not tell. */
  public @Nullable String sender() {
    return fromBytes == 0 ? null : NetUtil.bytesToIpAddress(from, 0, fromBytes);
  }

  /** Null for one that says nothing of the kind, such as that a packet was too large. */
  static @Nullable Kind kindOf(boolean ipv6, int type, int code) {
    if (type == (ipv6 ? 3 : 11)) {
      return code == 0 ? Kind.TTL_EXCEEDED : null;
    }
    if (type != (ipv6 ? 1 : 3)) {
      return null;
    }
    if (ipv6) {
      return switch (code) {
        case 1, 5, 6 -> Kind.PROHIBITED;
        case 3 -> Kind.HOST_UNREACHABLE;
        case 4 -> Kind.PORT_CLOSED;
        default -> Kind.NO_ROUTE;
      };
    }
    return switch (code) {
      case 1, 7, 12 -> Kind.HOST_UNREACHABLE;
      case 2, 3 -> Kind.PORT_CLOSED;
      case 4 -> null;
      case 9, 10, 13 -> Kind.PROHIBITED;
      default -> Kind.NO_ROUTE;
    };
  }
}
