package io.queuescope.probe.simulation;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Where packets wait for a link, and the rule for which goes next and which is dropped. */
public interface Buffer {
  void add(Packet packet);

  /** The packet to send now; null if there is none. */
  @Nullable Packet next();

  /** One queue that drops what does not fit. */
  static Buffer fifo(int packets) {
    ArrayDeque<Packet> queue = new ArrayDeque<>();
    return new Buffer() {
      @Override
      public void add(Packet packet) {
        if (queue.size() < packets) {
          queue.add(packet);
        } else {
          packet.dropped().run();
        }
      }

      @Override
      public @Nullable Packet next() {
        return queue.poll();
      }
    };
  }

  /** One queue under CoDel (RFC 8289): it drops ever faster while waits stay above 5 ms. */
  final class Codel implements Buffer {
    private static final double TARGET_SECONDS = 0.005;
    private static final double INTERVAL_SECONDS = 0.1;

    private record Waiting(Packet packet, double since) {}

    private final Clock clock;
    private final ArrayDeque<Waiting> queue = new ArrayDeque<>();
    private double nextDrop = Double.NaN;
    private double lastDrop;
    private int drops;

    public Codel(Clock clock) {
      this.clock = clock;
    }

    @Override
    public void add(Packet packet) {
      queue.add(new Waiting(packet, clock.now()));
    }

    @Override
    public @Nullable Packet next() {
      for (Waiting head = queue.poll(); head != null; head = queue.poll()) {
        if (clock.now() - head.since < TARGET_SECONDS || queue.isEmpty()) {
          nextDrop = Double.NaN;
        } else if (Double.isNaN(nextDrop)) {
          nextDrop = clock.now() + INTERVAL_SECONDS;
          drops = clock.now() - lastDrop < 16 * INTERVAL_SECONDS ? drops / 2 : 0;
        }
        if (!(clock.now() >= nextDrop)) {
          return head.packet;
        }
        lastDrop = clock.now();
        nextDrop += INTERVAL_SECONDS / Math.sqrt(++drops);
        head.packet.dropped().run();
      }
      return null;
    }
  }

  /** A CoDel queue for each flow, served in turns with new flows first (RFC 8290). */
  final class Fair implements Buffer {
    private static final int QUANTUM_BYTES = 1514;

    private static final class Flow {
      final Codel queue;
      int deficitBytes;
      boolean listed;

      Flow(Clock clock) {
        queue = new Codel(clock);
      }
    }

    private final Clock clock;
    private final Map<Integer, Flow> flows = new HashMap<>();
    private final ArrayDeque<Flow> fresh = new ArrayDeque<>();
    private final ArrayDeque<Flow> old = new ArrayDeque<>();

    public Fair(Clock clock) {
      this.clock = clock;
    }

    @Override
    public void add(Packet packet) {
      Flow flow = flows.computeIfAbsent(packet.flow(), id -> new Flow(clock));
      flow.queue.add(packet);
      if (!flow.listed) {
        flow.listed = true;
        flow.deficitBytes = QUANTUM_BYTES;
        fresh.add(flow);
      }
    }

    @Override
    public @Nullable Packet next() {
      while (!fresh.isEmpty() || !old.isEmpty()) {
        ArrayDeque<Flow> list = fresh.isEmpty() ? old : fresh;
        Flow flow = list.element();
        Packet packet = flow.deficitBytes > 0 ? flow.queue.next() : null;
        if (packet != null) {
          flow.deficitBytes -= packet.bytes();
          return packet;
        }
        list.remove();
        flow.listed = flow.deficitBytes <= 0 || list == fresh;
        flow.deficitBytes += flow.deficitBytes <= 0 ? QUANTUM_BYTES : 0;
        if (flow.listed) {
          old.add(flow);
        }
      }
      return null;
    }
  }
}
