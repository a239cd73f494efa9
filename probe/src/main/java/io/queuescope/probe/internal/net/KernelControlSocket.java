package io.queuescope.probe.internal.net;

import java.io.EOFException;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;

/** A control connection on Linux, which takes the same interface and mark as its probes. */
final class KernelControlSocket implements ControlSocket {
  /** The connection is idle during a test, and firewalls forget idle connections. */
  private static final int KEEP_ALIVE_SECONDS = 60;

  private final KernelTransport transport;
  private final KernelSocket socket;

  KernelControlSocket(KernelTransport transport, Transport.Flow flow) throws IOException {
    this.transport = transport;
    boolean ipv6 = flow.target().getAddress() instanceof Inet6Address;
    socket = new KernelSocket(transport, ipv6, false, Libc.SOCK_STREAM, 0);
    try {
      socket.steer(flow);
      socket.set(Libc.SOL_SOCKET, Libc.SO_KEEPALIVE, 1);
      socket.set(Libc.SOL_TCP, Libc.TCP_KEEPIDLE, KEEP_ALIVE_SECONDS);
      if (flow.sourceAddress() != null) {
        socket.bind(new InetSocketAddress(flow.sourceAddress(), 0));
      }
      socket.connect(flow.target());
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  @Override
  public void read(ByteBuffer into) throws IOException {
    int room = Math.min(into.remaining(), KernelTransport.SCRATCH_BYTES);
    long count = Libc.recv(socket.fd, transport.scratchAddress, room, 0);
    if (count == 0) {
      throw new EOFException();
    } else if (count > 0) {
      into.put(transport.scratch.slice(0, (int) count));
    } else if (Libc.errno() != Libc.EAGAIN) {
      throw new SocketException(Libc.strerror(Libc.errno()));
    }
  }

  @Override
  public void write(ByteBuffer message) throws IOException {
    int length = message.remaining();
    transport.scratch.put(0, message, message.position(), length);
    if (Libc.send(socket.fd, transport.scratchAddress, length, Libc.MSG_NOSIGNAL) != length) {
      throw new SocketException(Libc.strerror(Libc.errno()));
    }
  }

  @Override
  public InetAddress localAddress() throws IOException {
    return socket.localAddress();
  }

  @Override
  public void close() {
    socket.close();
  }
}
