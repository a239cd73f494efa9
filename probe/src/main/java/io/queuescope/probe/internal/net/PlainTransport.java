package io.queuescope.probe.internal.net;

import io.netty.channel.ChannelHandler;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.queuescope.probe.stamp.StampTime;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;

/**
 * Netty's NIO channels, with times taken in this process. Packets are written straight to the JDK
 * channel underneath, so that the time is taken next to the call and a refusal is known at once.
 */
final class PlainTransport implements Transport {
  static final int LARGEST_DATAGRAM_BYTES = 65_536;

  private static final int BUFFER_BYTES = 4 << 20;

  /** After a pause, waiting replies must be read before the timers give their probes up. */
  private static final int READS_PER_TURN = 4096;

  private final PacketLoop loop;
  private final HostClock clock;
  private final ByteBuffer outbox = Transport.newOutbox();

  PlainTransport(PacketLoop loop, HostClock clock) {
    this.loop = loop;
    this.clock = clock;
  }

  static DatagramChannel open(InetAddress like) throws IOException {
    DatagramChannel channel;
    try {
      channel =
          DatagramChannel.open(
              like instanceof Inet6Address
                  ? StandardProtocolFamily.INET6
                  : StandardProtocolFamily.INET);
    } catch (UnsupportedOperationException e) {
      throw new SocketException("IPv6 is not available");
    }
    // Linux caps the size, and other systems refuse one that is too large.
    for (int bytes = BUFFER_BYTES; bytes >= LARGEST_DATAGRAM_BYTES; bytes /= 2) {
      try {
        return channel.setOption(StandardSocketOptions.SO_RCVBUF, bytes);
      } catch (SocketException tooLarge) {
        // Half the size is tried next.
      }
    }
    return channel;
  }

  /** Starts reading a bound channel. */
  NioDatagramChannel register(DatagramChannel bound, ChannelHandler reader) {
    NioDatagramChannel channel = new NioDatagramChannel(bound);
    FixedRecvByteBufAllocator buffers = new FixedRecvByteBufAllocator(LARGEST_DATAGRAM_BYTES);
    channel.config().setRecvByteBufAllocator(buffers.maxMessagesPerRead(READS_PER_TURN));
    channel.pipeline().addLast(reader);
    loop.register(channel).syncUninterruptibly();
    return channel;
  }

  @Override
  public boolean kernel() {
    return false;
  }

  @Override
  public HostClock clock() {
    return clock;
  }

  @Override
  public int errorEstimate(long nowNs) {
    return StampTime.UNSYNCHRONISED;
  }

  @Override
  public ByteBuffer outbox() {
    return outbox;
  }

  @Override
  public ProbeSocket connect(Flow flow, ProbeSocket.Listener listener) throws IOException {
    requirePlain(flow);
    return new PlainProbeSocket(this, flow, listener);
  }

  @Override
  public ControlSocket control(Flow flow) throws IOException {
    requirePlain(flow);
    return new PlainControlSocket(flow);
  }

  private static void requirePlain(Flow flow) throws SocketException {
    if (flow.echo() || flow.device() != null || flow.mark() != 0) {
      throw new SocketException(
          (flow.echo() ? "ICMP" : "an interface or a mark") + " needs Linux and kernel timestamps");
    }
  }

  @Override
  public ServiceSocket listen(InetSocketAddress address, ServiceSocket.Listener listener)
      throws IOException {
    return new PlainServiceSocket(this, address, listener);
  }

  @Override
  public void close() {}
}
