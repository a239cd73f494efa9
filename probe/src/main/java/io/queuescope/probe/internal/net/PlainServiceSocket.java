package io.queuescope.probe.internal.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.List;

/**
 * A reflector's socket without kernel help. Java cannot choose the source of a reply, so a wildcard
 * address is served by one more socket for each address that the host has at the start.
 */
final class PlainServiceSocket implements ServiceSocket {
  private final PlainTransport transport;
  private final Listener listener;
  private final ByteBuffer packet =
      ByteBuffer.allocateDirect(PlainTransport.LARGEST_DATAGRAM_BYTES);
  private final List<Channel> channels = new ArrayList<>();
  private final InetSocketAddress address;

  PlainServiceSocket(PlainTransport transport, InetSocketAddress wanted, Listener listener)
      throws IOException {
    this.transport = transport;
    this.listener = listener;
    DatagramChannel first = serve(wanted, false);
    address = new InetSocketAddress(wanted.getAddress(), first.socket().getLocalPort());
    if (wanted.getAddress().isAnyLocalAddress()) {
      // Shared only meanwhile, so that a second reflector on the port is still refused.
      first.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      NetworkInterface.networkInterfaces()
          .flatMap(NetworkInterface::inetAddresses)
          .filter(own -> own instanceof Inet4Address || wanted.getAddress() instanceof Inet6Address)
          .forEach(this::serveIfPossible);
      first.setOption(StandardSocketOptions.SO_REUSEADDR, false);
    }
  }

  private void serveIfPossible(InetAddress own) {
    try {
      serve(new InetSocketAddress(own, address.getPort()), true);
    } catch (IOException notUsable) {
      // The wildcard socket answers in its place.
    }
  }

  private DatagramChannel serve(InetSocketAddress local, boolean shared) throws IOException {
    DatagramChannel socket = PlainTransport.open(local.getAddress());
    try {
      socket.setOption(StandardSocketOptions.SO_REUSEADDR, shared).bind(local);
    } catch (IOException e) {
      socket.close();
      throw e;
    }
    channels.add(transport.register(socket, new Reader(new PlainRequest(socket, channels.size()))));
    return socket;
  }

  @Override
  public InetSocketAddress address() {
    return address;
  }

  @Override
  public int drops() {
    return 0;
  }

  @Override
  public void close() {
    channels.forEach(channel -> channel.close().syncUninterruptibly());
  }

  private static final class Reader extends SimpleChannelInboundHandler<DatagramPacket> {
    private final PlainRequest request;

    Reader(PlainRequest request) {
      super(DatagramPacket.class);
      this.request = request;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket datagram) {
      request.deliver(datagram);
    }

    /** Some systems report here that a sender has gone. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {}
  }

  private final class PlainRequest extends Request {
    private final DatagramChannel socket;
    private final ByteBuffer window = packet.duplicate();
    private InetSocketAddress source = new InetSocketAddress(0);
    private int currentDscp;

    PlainRequest(DatagramChannel socket, int number) {
      super(packet);
      this.socket = socket;
      destinationId = number;
    }

    void deliver(DatagramPacket datagram) {
      arrivalNs = transport.clock().nowNs();
      transport.clock().checkForStep();
      length = datagram.content().readableBytes();
      datagram.content().readBytes(window.clear().limit(length));
      source = datagram.sender();
      sourcePort = source.getPort();
      sourceHigh = highHalf(source.getAddress());
      sourceLow = lowHalf(source.getAddress());
      listener.onRequest(this);
    }

    @Override
    public boolean reply(int replyLength, int dscp, long tag) {
      try {
        if (dscp != currentDscp) {
          socket.setOption(StandardSocketOptions.IP_TOS, dscp << 2);
          currentDscp = dscp;
        }
        return socket.send(window.clear().limit(replyLength), source) > 0;
      } catch (IOException e) {
        return false;
      }
    }

    @Override
    public void collectSendTimes() {}
  }
}
