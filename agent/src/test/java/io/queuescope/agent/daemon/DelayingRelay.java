package io.queuescope.agent.daemon;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Stands between one sender and a reflector, and holds each reply back. */
@SuppressWarnings("FutureReturnValueIgnored") // Both threads end with the socket.
final class DelayingRelay implements AutoCloseable {
  private final ScheduledExecutorService threads = Executors.newScheduledThreadPool(2);
  private final DatagramSocket socket;

  DelayingRelay(InetSocketAddress reflector, Duration delay) throws IOException {
    socket = new DatagramSocket(0, reflector.getAddress());
    socket.setReceiveBufferSize(1 << 20);
    threads.submit(
        () -> {
          SocketAddress sender = reflector;
          while (true) {
            DatagramPacket packet = new DatagramPacket(new byte[2000], 2000);
            socket.receive(packet);
            boolean reply = packet.getSocketAddress().equals(reflector);
            sender = reply ? sender : packet.getSocketAddress();
            packet.setSocketAddress(reply ? sender : reflector);
            threads.schedule(
                () -> send(packet), reply ? delay.toMillis() : 0, TimeUnit.MILLISECONDS);
          }
        });
  }

  InetSocketAddress address() {
    return (InetSocketAddress) socket.getLocalSocketAddress();
  }

  @Override
  public void close() {
    threads.shutdownNow();
    socket.close();
  }

  private void send(DatagramPacket packet) {
    try {
      socket.send(packet);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
