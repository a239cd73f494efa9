package io.queuescope.probe.internal.net;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;

/** A control connection on a JDK channel. */
final class PlainControlSocket implements ControlSocket {
  private final SocketChannel channel;

  PlainControlSocket(Transport.Flow flow) throws IOException {
    channel = SocketChannel.open();
    try {
      channel.configureBlocking(false);
      channel.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
      if (flow.sourceAddress() != null) {
        channel.bind(new InetSocketAddress(flow.sourceAddress(), 0));
      }
      channel.connect(flow.target());
    } catch (IOException e) {
      close();
      throw e;
    } catch (UnsupportedAddressTypeException e) {
      close();
      throw new IOException("IPv6 is not available", e);
    }
  }

  @Override
  public void read(ByteBuffer into) throws IOException {
    if (channel.finishConnect() && channel.read(into) < 0) {
      throw new EOFException();
    }
  }

  @Override
  public void write(ByteBuffer message) throws IOException {
    channel.write(message);
    if (message.hasRemaining()) {
      throw new SocketException("the socket's buffer is full");
    }
  }

  @Override
  public InetAddress localAddress() {
    return channel.socket().getLocalAddress();
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      // Nothing more was to be said on it.
    }
  }
}
