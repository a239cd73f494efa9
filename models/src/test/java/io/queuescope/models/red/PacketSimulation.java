package io.queuescope.models.red;

import io.queuescope.models.queue.Service;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.PriorityQueue;
import java.util.SplittableRandom;

/**
 * A RED queue packet by packet, sharing no equation with the model. Each TCP flow has its own
 * window, which grows by its inverse with each acknowledgement and halves with each loss, a round
 * trip after the packet was sent. For {@link WindowRed} a flow sends only when an acknowledgement
 * frees a place in its window, and that comes later by the packet's wait in the queue.
 */
final class PacketSimulation {
  private record Event(double time, Runnable action) {}

  private final PriorityQueue<Event> events =
      new PriorityQueue<>(Comparator.comparingDouble(Event::time));
  private final Deque<Double> departures = new ArrayDeque<>();
  private final RedSystem system;
  private final SplittableRandom random;
  private double now;
  private double average;
  long arrivals;
  long drops;

  PacketSimulation(RedSystem system, long seed) {
    this.system = system;
    random = new SplittableRandom(seed);
    if (system instanceof WindowRed windows) {
      double rtt = windows.flows().rttSeconds();
      for (int i = 0; i < windows.flows().flows(); i++) {
        after(random.nextDouble(rtt), new ClockedFlow(rtt)::fillWindow);
      }
    } else if (system instanceof TcpRed tcp) {
      for (int i = 0; i < tcp.flows(); i++) {
        new Flow(tcp.rttSeconds()).scheduleSend();
      }
    } else {
      nextPoissonArrival(((OpenRed) system).arrivalRatePps());
    }
  }

  /** Runs up to a time, and gives the packets then in the queue. */
  int queueAt(double time) {
    while (events.element().time <= time) {
      Event event = events.remove();
      now = event.time;
      event.action.run();
    }
    now = time;
    return queue();
  }

  double average() {
    return average;
  }

  private void after(double seconds, Runnable action) {
    events.add(new Event(now + seconds, action));
  }

  private void nextPoissonArrival(double ratePps) {
    after(
        random.nextExponential() / ratePps,
        () -> {
          admits();
          nextPoissonArrival(ratePps);
        });
  }

  private int queue() {
    while (!departures.isEmpty() && departures.getFirst() <= now) {
      departures.removeFirst();
    }
    return departures.size();
  }

  private boolean admits() {
    RedSettings red = system.red();
    Link link = system.link();
    int queue = queue();
    arrivals++;
    average += red.weight() * (queue - average);
    double min = red.minThresholdPackets();
    double max = red.maxThresholdPackets();
    double most = red.maxProbability();
    double drop =
        average <= max
            ? most * (average - min) / (max - min)
            : red.gentle() ? most + (1 - most) * (average / max - 1) : 1;
    if (random.nextDouble() < drop
        || (link.bufferPackets() != null && queue >= link.bufferPackets())) {
      drops++;
      return false;
    }
    double size = link.service() == Service.EXPONENTIAL ? random.nextExponential() : 1;
    departures.addLast((queue == 0 ? now : departures.getLast()) + size / link.serviceRatePps());
    return true;
  }

  private final class ClockedFlow {
    private final double rtt;
    private double window = 1;
    private int inFlight;

    ClockedFlow(double rtt) {
      this.rtt = rtt;
    }

    void fillWindow() {
      for (; inFlight + 0.5 < window; inFlight++) {
        after(rtt / 2, this::reachQueue);
      }
    }

    private void reachQueue() {
      boolean admitted = admits();
      double wait = departures.isEmpty() ? 0 : departures.getLast() - now;
      after(
          wait + rtt / 2,
          () -> {
            inFlight--;
            window = admitted ? window + 1 / window : Math.max(1, window / 2);
            fillWindow();
          });
    }
  }

  private final class Flow {
    private final double rtt;
    private double window = 1;

    /** How much of the next packet the window has yet to release. */
    private double owed = random.nextDouble();

    private double updated;
    private long plan;

    Flow(double rtt) {
      this.rtt = rtt;
    }

    void scheduleSend() {
      long current = ++plan;
      updated = now;
      after(owed * rtt / window, () -> sendIfPlanned(current));
    }

    private void sendIfPlanned(long planned) {
      if (planned == plan) {
        after(rtt / 2, this::reachQueue);
        owed = 1;
        scheduleSend();
      }
    }

    private void reachQueue() {
      boolean admitted = admits();
      after(
          rtt / 2,
          () -> {
            owed = Math.max(0, owed - (now - updated) * window / rtt);
            window = admitted ? window + 1 / window : Math.max(1, window / 2);
            scheduleSend();
          });
    }
  }
}
