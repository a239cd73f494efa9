package io.queuescope.agent.demo;

import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.internal.net.HostClock;
import io.queuescope.probe.internal.net.Network;
import io.queuescope.probe.internal.net.ProbeSocket;
import io.queuescope.probe.internal.net.Timers;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.stamp.StampPacket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Carries one sender's probes to a reflector through a {@link FiniteQueue}, in real time, and the
 * replies straight back.
 *
 * <p>A thread on a busy machine runs milliseconds late, which a link never does. So the relay acts
 * like a transparent clock of IEEE 1588: it measures how long it kept each packet beyond the link's
 * own delay, and books that time in the reply as time that the reflector held the probe.
 */
final class Relay extends Timers.Timer {
  private static final int HEADER_BYTES = 8 + 20 + 14;
  private static final int MOST_IN_FLIGHT = 4096;
  private static final long READ_PERIOD_NS = 2_000_000;

  /** From the queue to the reflector. It leaves time to read a probe before it is due. */
  private static final long PROPAGATION_NS = 5_000_000;

  private record Departure(long dueNs, int sequence, ByteBuffer payload) {}

  private final FiniteQueue queue;
  private final Timers timers;
  private final HostClock clock;
  private final ByteBuffer outbox;
  private final ProbeSocket near;
  private final ProbeSocket far;
  private final StampPacket packet = new StampPacket(false);
  private final Queue<Departure> waiting = new ArrayDeque<>();

  // By sequence number.
  private final long[] dueNs = new long[MOST_IN_FLIGHT];
  private final long[] leftNs = new long[MOST_IN_FLIGHT];

  private int replies;

  /** Starts relaying what {@code sender} sends to {@code address}. Runs on the network's loop. */
  Relay(
      Network network,
      FiniteQueue queue,
      InetSocketAddress sender,
      InetSocketAddress address,
      InetSocketAddress reflector)
      throws IOException {
    this.queue = queue;
    Transport transport = network.transport();
    timers = network.timers();
    clock = transport.clock();
    outbox = transport.outbox();
    near = transport.connect(flow(sender, address.getPort()), new FromSender());
    far = transport.connect(flow(reflector, 0), new FromReflector());
    timers.set(this, clock.nowNs(), clock.nowNs());
  }

  private static Transport.Flow flow(InetSocketAddress target, int sourcePort) {
    return new Transport.Flow(target, target.getAddress(), sourcePort, 0, 255, false);
  }

  @Override
  protected void fire(long nowNs) {
    while (!waiting.isEmpty() && waiting.element().dueNs <= nowNs) {
      Departure next = waiting.remove();
      outbox.put(0, next.payload, 0, next.payload.capacity());
      dueNs[slot(next.sequence)] = next.dueNs;
      leftNs[slot(next.sequence)] = clock.nowNs();
      far.send(next.payload.capacity(), 1, next.sequence);
    }
    near.poll();
    far.poll();
    long wakeNs = nowNs + READ_PERIOD_NS;
    if (!waiting.isEmpty()) {
      wakeNs = Math.min(wakeNs, waiting.element().dueNs);
    }
    timers.set(this, wakeNs, wakeNs);
  }

  void close() {
    timers.cancel(this);
    near.close();
    far.close();
  }

  private long orNow(long timeNs) {
    return timeNs == ProbeOutcome.NO_TIME ? clock.nowNs() : timeNs;
  }

  private static int slot(int sequence) {
    return Math.floorMod(sequence, MOST_IN_FLIGHT);
  }

  private final class FromSender implements ProbeSocket.Listener {
    @Override
    public void onDatagram(ByteBuffer buffer, int start, int length, long timeNs) {
      long departureNs = queue.offer(orNow(timeNs), length + HEADER_BYTES);
      if (departureNs != FiniteQueue.DROPPED) {
        ByteBuffer payload = ByteBuffer.allocate(length).put(0, buffer, start, length);
        int sequence = packet.wrap(buffer, start, length).sequence();
        waiting.add(new Departure(departureNs + PROPAGATION_NS, sequence, payload));
      }
    }

    @Override
    public void onSent(int tag, long timeNs) {}
  }

  private final class FromReflector implements ProbeSocket.Listener {
    @Override
    public void onDatagram(ByteBuffer buffer, int start, int length, long timeNs) {
      packet.wrap(outbox.put(0, buffer, start, length), 0, length);
      int slot = slot(packet.senderSequence());
      long arrivalNs = orNow(timeNs);
      packet.writeReceiveTime(packet.receiveTimeNs(arrivalNs) - (leftNs[slot] - dueNs[slot]));
      packet.writeSendTime(packet.sendTimeNs(arrivalNs) + (clock.nowNs() - arrivalNs));
      near.send(length, 1, replies++);
    }

    @Override
    public void onSent(int sequence, long timeNs) {
      leftNs[slot(sequence)] = timeNs;
    }
  }
}
