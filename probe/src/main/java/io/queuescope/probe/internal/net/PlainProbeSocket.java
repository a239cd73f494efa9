package io.queuescope.probe.internal.net;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;

/** A sender's socket without kernel timestamps: each reply wakes the loop, which notes the time. */
final class PlainProbeSocket extends SimpleChannelInboundHandler<DatagramPacket>
    implements ProbeSocket {
  private final HostClock clock;
  private final ByteBuffer outbox;
  private final Listener listener;
  private final DatagramChannel socket;
  private final Channel channel;

  /** The only error that Java passes on, and without its sender. */
  private final IcmpError portClosed = new IcmpError();

  private String failure = "";

  PlainProbeSocket(PlainTransport transport, Transport.Flow flow, Listener listener)
      throws IOException {
    super(DatagramPacket.class);
    this.listener = listener;
    clock = transport.clock();
    outbox = transport.outbox().duplicate();
    socket = PlainTransport.open(flow.target().getAddress());
    try {
      socket.setOption(StandardSocketOptions.IP_TOS, flow.dscp() << 2);
      socket.setOption(StandardSocketOptions.SO_REUSEADDR, flow.sourcePort() != 0);
      socket.bind(
          flow.sourceAddress() == null
              ? new InetSocketAddress(flow.sourcePort())
              : new InetSocketAddress(flow.sourceAddress(), flow.sourcePort()));
      socket.connect(flow.target());
    } catch (IOException e) {
      socket.close();
      throw e;
    }
    channel = transport.register(socket, this);
  }

  @Override
  public int send(int length, int count, int firstTag) {
    for (int sent = 0; sent < count; sent++) {
      // An ICMP error about an earlier probe fails the next call once.
      boolean written = write(sent, length, firstTag);
      if (!written && !write(sent, length, firstTag)) {
        return sent;
      }
    }
    return count;
  }

  private boolean write(int index, int length, int firstTag) {
    int start = index * Transport.LARGEST_PROBE_BYTES;
    outbox.limit(start + length).position(start);
    long timeNs = clock.nowNs();
    try {
      if (socket.write(outbox) == 0) {
        failure = "the socket's buffer is full";
        return false;
      }
    } catch (PortUnreachableException e) {
      listener.onError(portClosed);
      failure = "Connection refused";
      return false;
    } catch (IOException e) {
      failure = String.valueOf(e.getMessage());
      return false;
    }
    listener.onSent(firstTag + index, timeNs);
    return true;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, DatagramPacket datagram) {
    long timeNs = clock.nowNs();
    ByteBuf content = datagram.content();
    ByteBuffer buffer = content.nioBuffer();
    listener.onDatagram(buffer, buffer.position(), content.readableBytes(), timeNs);
  }

  /** An ICMP error surfaces here. The probe that caused it is counted as lost. */
  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof PortUnreachableException) {
      listener.onError(portClosed);
    }
  }

  @Override
  public int localPort() {
    return socket.socket().getLocalPort();
  }

  @Override
  public boolean tooLarge() {
    return failure.contains("too long") || failure.contains("larger than");
  }

  @Override
  public int largestPayload() {
    return Integer.MAX_VALUE;
  }

  @Override
  public String failure() {
    return failure;
  }

  @Override
  public void poll() {
    clock.checkForStep();
  }

  @Override
  public int drops() {
    return 0;
  }

  @Override
  public void close() {
    channel.close().syncUninterruptibly();
  }
}
