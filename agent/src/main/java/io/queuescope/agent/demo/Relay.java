package io.queuescope.agent.demo;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Carries one sender's datagrams to a reflector through a {@link FiniteQueue}, in real time, and
 * the replies straight back. It does not look into them.
 */
final class Relay implements AutoCloseable {
  private static final int HEADER_BYTES = 8 + 20 + 14;
  private static final int LARGEST_BYTES = 2048;
  private static final int MOST_WAITING = 1024;

  /** A sleep ends late, so the last stretch before a departure is spent watching the clock. */
  private static final long SPIN_NS = 300_000;

  private record Departure(long dueNs, ByteBuffer payload) {}

  private interface Step {
    void run() throws IOException, InterruptedException;
  }

  private final FiniteQueue queue;
  private final DatagramChannel near = DatagramChannel.open(StandardProtocolFamily.INET);
  private final DatagramChannel far = DatagramChannel.open(StandardProtocolFamily.INET);
  private final BlockingQueue<Departure> waiting = new ArrayBlockingQueue<>(MOST_WAITING);
  private final ByteBuffer request = ByteBuffer.allocateDirect(LARGEST_BYTES);
  private final ByteBuffer reply = ByteBuffer.allocateDirect(LARGEST_BYTES);
  private final List<Thread> threads = new ArrayList<>();
  private volatile @Nullable SocketAddress sender;

  /** Starts relaying, on a free port of the reflector's address. */
  Relay(FiniteQueue queue, InetSocketAddress reflector) throws IOException {
    this.queue = queue;
    near.bind(new InetSocketAddress(reflector.getAddress(), 0));
    far.connect(reflector);
    repeat("relay-in", this::admit);
    repeat("relay-out", this::depart);
    repeat("relay-back", this::carryBack);
  }

  InetSocketAddress address() throws IOException {
    return (InetSocketAddress) near.getLocalAddress();
  }

  private void admit() throws IOException, InterruptedException {
    SocketAddress from = near.receive(request.clear());
    long dueNs = queue.offer(System.nanoTime(), request.position() + HEADER_BYTES);
    sender = from;
    if (dueNs != FiniteQueue.DROPPED) {
      ByteBuffer payload = ByteBuffer.allocate(request.position()).put(request.flip()).flip();
      waiting.put(new Departure(dueNs, payload));
    }
  }

  private void depart() throws IOException, InterruptedException {
    Departure next = waiting.take();
    for (long leftNs = next.dueNs - System.nanoTime();
        leftNs > 0;
        leftNs = next.dueNs - System.nanoTime()) {
      if (leftNs > SPIN_NS) {
        LockSupport.parkNanos(leftNs - SPIN_NS);
      } else {
        Thread.onSpinWait();
      }
    }
    far.write(next.payload);
  }

  private void carryBack() throws IOException {
    far.read(reply.clear());
    SocketAddress to = sender;
    if (to != null) {
      near.send(reply.flip(), to);
    }
  }

  private void repeat(String name, Step step) {
    Runnable loop =
        () -> {
          while (true) {
            try {
              step.run();
            } catch (ClosedChannelException | InterruptedException closed) {
              return;
            } catch (IOException e) {
              // One datagram is lost, as on any link.
            }
          }
        };
    Thread thread = new Thread(loop, name);
    thread.setDaemon(true);
    threads.add(thread);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    threads.forEach(Thread::interrupt);
    near.close();
    far.close();
  }
}
