package io.queuescope.probe.internal.send;

import io.queuescope.probe.internal.net.FakeHost;
import io.queuescope.probe.internal.net.IcmpError;
import io.queuescope.probe.internal.net.ProbeSocket;
import io.queuescope.probe.internal.net.Tally;
import io.queuescope.probe.internal.net.Timers;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.reflect.Responder;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.ReflectorSettings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;

/** The real sender and the real reflector on simulated time, with a network that a test bends. */
public final class SimulatedPath {
  public static final long MS = 1_000_000;
  static final long ROUND_TRIP_NS = 13 * MS;
  public static final InetSocketAddress TARGET = new InetSocketAddress("192.0.2.1", 862);

  /** One probe's way there and back, which {@link #network} may change. */
  static final class Trip {
    int index;
    byte[] request;
    InetSocketAddress target;
    int sourcePort;
    long forwardNs = 8 * MS;
    long heldNs = 5 * MS;

    /** Between the time written in the reply and its departure. */
    long leavingNs;

    long reverseNs = 5 * MS;
    boolean dropForward;
    boolean dropReverse;

    /** For a probe that gets several replies: which are lost, and how far apart the rest arrive. */
    IntPredicate dropReply = place -> false;

    long replyGapNs;

    /** What the host 192.0.2.{@link #errorHost} says of it. */
    IcmpError.Kind error;

    int errorHost;
    List<byte[]> replies = List.of();
    boolean duplicateRequest;
    long replyAgainAfterNs;
    UnaryOperator<byte[]> changeReply = reply -> reply;
  }

  private record Event(long atNs, int order, Runnable action) {}

  private record Arrival(byte[] payload, long wallNs) {}

  private long elapsedNs;
  private int eventCount;
  private int nextPort = 40_000;
  private final PriorityQueue<Event> events =
      new PriorityQueue<>(Comparator.comparingLong(Event::atNs).thenComparingInt(Event::order));

  final FakeHost far = new FakeHost(() -> elapsedNs);
  final FakeHost near =
      new FakeHost(() -> elapsedNs) {
        @Override
        public ProbeSocket connect(Flow flow, ProbeSocket.Listener listener) throws IOException {
          if (unreachable) {
            throw new IOException("Network is unreachable");
          }
          return new Socket(flow, listener);
        }
      };
  final Journal journal = new Journal();
  final Tally<Vital> vitals = new Tally<>(Vital.class);
  final List<Trip> trips = new ArrayList<>();

  /** Sent from a port that the path has left, to see whether that still fails. */
  final List<Trip> retries = new ArrayList<>();

  private int pinnedPort;
  private final Timers timers =
      new Timers(
          near.clock(),
          failure -> {
            throw failure;
          });

  Consumer<Trip> network = trip -> {};
  Responder reflector;
  Prober prober;
  boolean unreachable;
  boolean senderPaused;
  long wakingNs;
  int largestPayload = Integer.MAX_VALUE;
  int socketRoom = Integer.MAX_VALUE;
  int returningDscp;
  int openSockets;
  int droppedBySocket;

  SimulatedPath() {
    restartReflector(ReflectorSettings.on(TARGET));
  }

  static PathSettings.Builder singles() {
    return PathSettings.to(TARGET).trainRate(0);
  }

  void restartReflector(ReflectorSettings.Builder settings) {
    reflector = new Responder(settings.build(), far);
  }

  SimulatedPath start(PathSettings.Builder settings) {
    return start(settings, 0);
  }

  SimulatedPath start(PathSettings.Builder settings, long firstSequence) {
    pinnedPort = settings.build().sourcePort();
    Shared shared = new Shared(near, timers, vitals, stopped -> {});
    prober = new Prober(shared, settings.build(), journal, new SplittableRandom(1), firstSequence);
    prober.start();
    return this;
  }

  SimulatedPath run(double seconds) {
    long endNs = elapsedNs + Math.round(seconds * 1e9);
    while (elapsedNs < endNs) {
      long untilNs = events.isEmpty() ? endNs : Math.min(endNs, events.peek().atNs);
      elapsedNs += Math.min(untilNs - elapsedNs, senderPaused ? Long.MAX_VALUE : sleepNs());
      while (!events.isEmpty() && events.peek().atNs <= elapsedNs) {
        events.poll().action.run();
      }
      if (!senderPaused) {
        timers.fireDue();
      }
    }
    return this;
  }

  /** Lets the last probes through unharmed, stops, and waits for every outcome. */
  Journal finish() {
    network = trip -> {};
    run(0.2);
    prober.stop(60_000 * MS);
    run(61);
    return journal;
  }

  private long sleepNs() {
    long delayNs = timers.delayNs();
    return delayNs == 0 ? 2_000 : delayNs + wakingNs;
  }

  private void after(long delayNs, Runnable action) {
    events.add(new Event(elapsedNs + delayNs, eventCount++, action));
  }

  private void reflect(Trip trip, Socket socket) {
    far.leavingNs = trip.leavingNs;
    InetSocketAddress source = new InetSocketAddress("192.0.2.2", trip.sourcePort);
    trip.replies = far.askForAll(reflector, trip.request, source, trip.heldNs);
    for (int i = 0; i < trip.replies.size() && !trip.dropReverse; i++) {
      if (trip.dropReply.test(i)) {
        continue;
      }
      byte[] changed = trip.changeReply.apply(trip.replies.get(i));
      after(trip.leavingNs + trip.reverseNs + i * trip.replyGapNs, () -> socket.deliver(changed));
      if (trip.replyAgainAfterNs > 0) {
        after(trip.reverseNs + trip.replyAgainAfterNs, () -> socket.deliver(changed));
      }
    }
  }

  /** Like the kernel's, it keeps what arrives, with wall-clock stamps, until it is read. */
  private final class Socket implements ProbeSocket {
    private final Transport.Flow flow;
    private final Listener listener;
    private final int port;
    private final boolean retry;
    private final List<Arrival> waiting = new ArrayList<>();
    private long emptiedNs = near.clock().nowNs();
    private int drops;

    Socket(Transport.Flow flow, Listener listener) {
      this.flow = flow;
      this.listener = listener;
      port = flow.sourcePort() == 0 ? nextPort++ : flow.sourcePort();
      retry = flow.sourcePort() != pinnedPort;
      openSockets++;
    }

    void deliver(byte[] payload) {
      if (waiting.size() < socketRoom) {
        waiting.add(new Arrival(payload, near.wallNs()));
      } else {
        drops++;
        droppedBySocket++;
      }
    }

    @Override
    public int send(int length, int count, int firstTag) {
      if (length > largestPayload) {
        return 0;
      }
      for (int i = 0; i < count; i++) {
        Trip trip = new Trip();
        trip.index = trips.size();
        trip.request = new byte[length];
        near.outbox().get(i * Transport.LARGEST_PROBE_BYTES, trip.request);
        trip.target = flow.target();
        trip.sourcePort = port;
        (retry ? retries : trips).add(trip);
        network.accept(trip);
        if (trip.error != null) {
          IcmpError error = new IcmpError();
          error.kind = trip.error;
          error.fromBytes = 4;
          ByteBuffer.wrap(error.from).putInt(0xC0000200 | trip.errorHost);
          after(MS, () -> listener.onError(error));
        }
        for (int copy = trip.duplicateRequest ? 2 : 1; copy > 0 && !trip.dropForward; copy--) {
          after(trip.forwardNs + trip.heldNs, () -> reflect(trip, this));
        }
        listener.onSent(firstTag + i, near.clock().nowNs());
      }
      return count;
    }

    @Override
    public int receivedDscp() {
      return returningDscp;
    }

    @Override
    public int localPort() {
      return port;
    }

    @Override
    public boolean tooLarge() {
      return true;
    }

    @Override
    public int largestPayload() {
      return largestPayload;
    }

    @Override
    public String failure() {
      return "Message too long";
    }

    @Override
    public void poll() {
      near.clock().checkForStep();
      for (Arrival arrival : waiting) {
        long timeNs = near.clock().fromWall(arrival.wallNs, emptiedNs);
        listener.onDatagram(ByteBuffer.wrap(arrival.payload), 0, arrival.payload.length, timeNs);
      }
      waiting.clear();
      emptiedNs = near.clock().nowNs();
    }

    @Override
    public int drops() {
      return drops;
    }

    @Override
    public void close() {
      openSockets--;
    }
  }
}
