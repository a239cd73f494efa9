package io.queuescope.probe.internal.net;

import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Asks the kernel's routing tables, as {@code ip route get} does (rtnetlink(7)). */
final class KernelRoutes {
  private static final int AF_NETLINK = 16;
  private static final short NEW_ROUTE = 24;
  private static final short GET_ROUTE = 26;
  private static final short REQUEST = 1;
  private static final int HEADERS_BYTES = 16 + 12;

  private static final short DESTINATION = 1;
  private static final short SOURCE = 2;
  private static final short OUT_INTERFACE = 4;
  private static final short GATEWAY = 5;
  private static final short MARK = 16;

  private record Route(int interfaceIndex, boolean hasGateway) {}

  private final KernelTransport transport;

  KernelRoutes(KernelTransport transport) {
    this.transport = transport;
  }

  /** As {@link Transport#detour}. */
  Transport.@Nullable Detour detour(Transport.Flow flow) {
    InetAddress source = flow.sourceAddress();
    if (source == null || flow.device() != null) {
      return null;
    }
    try {
      NetworkInterface owner = NetworkInterface.getByInetAddress(source);
      Route taken = owner == null ? null : ask(flow, source, 0);
      if (owner == null || taken == null || taken.interfaceIndex() == owner.getIndex()) {
        return null;
      }
      // An address on a loopback or dummy interface is meant to be used on every link.
      Route own = ask(flow, source, owner.getIndex());
      NetworkInterface used = NetworkInterface.getByIndex(taken.interfaceIndex());
      boolean uplink = own != null && (own.hasGateway() || owner.isPointToPoint());
      return uplink && used != null && !used.isLoopback()
          ? new Transport.Detour(owner.getName(), used.getName())
          : null;
    } catch (SocketException unknown) {
      return null;
    }
  }

  private @Nullable Route ask(Transport.Flow flow, InetAddress source, int throughIndex) {
    int fd = Libc.socket(AF_NETLINK, Libc.SOCK_RAW | Libc.NONBLOCK_CLOEXEC, 0);
    if (fd < 0) {
      return null;
    }
    byte[] target = flow.target().getAddress().getAddress();
    ByteBuffer message = transport.scratch.duplicate().order(transport.scratch.order());
    message.putInt(0).putShort(GET_ROUTE).putShort(REQUEST).putLong(0);
    message.put((byte) (target.length == 4 ? Libc.AF_INET : Libc.AF_INET6));
    message.put((byte) (8 * target.length)).put((byte) (8 * target.length)).put(new byte[9]);
    attribute(message, DESTINATION, target.length).put(target);
    attribute(message, SOURCE, target.length).put(source.getAddress());
    attribute(message, OUT_INTERFACE, Integer.BYTES).putInt(throughIndex);
    attribute(message, MARK, Integer.BYTES).putInt(flow.mark());
    message.putInt(0, message.position());
    // The kernel has queued its answer by the time that the send returns.
    Libc.send(fd, transport.scratchAddress, message.position(), 0);
    long length = Libc.recv(fd, transport.scratchAddress, KernelTransport.SCRATCH_BYTES, 0);
    Libc.close(fd);
    return length < HEADERS_BYTES || message.getShort(4) != NEW_ROUTE
        ? null
        : read(message, length);
  }

  private static ByteBuffer attribute(ByteBuffer message, short type, int valueBytes) {
    return message.putShort((short) (4 + valueBytes)).putShort(type);
  }

  private static Route read(ByteBuffer answer, long length) {
    int index = 0;
    boolean gateway = false;
    for (int at = HEADERS_BYTES; at + 8 <= length; at += Math.max(4, answer.getChar(at) + 3 & ~3)) {
      index = answer.getShort(at + 2) == OUT_INTERFACE ? answer.getInt(at + 4) : index;
      gateway |= answer.getShort(at + 2) == GATEWAY;
    }
    return new Route(index, gateway);
  }
}
