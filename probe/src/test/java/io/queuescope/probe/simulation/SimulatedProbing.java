package io.queuescope.probe.simulation;

import io.queuescope.collector.Fate;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.ProbeOutcome.Role;
import io.queuescope.collector.ProbePlan;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.protocol.Volley;
import io.queuescope.probe.internal.schedule.Pattern;
import io.queuescope.probe.internal.schedule.Schedule;
import io.queuescope.probe.live.PathSettings;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/** The real schedule, following the real collector's plans, across a simulated network. */
final class SimulatedProbing {
  static final double ROUND_TRIP_SECONDS = 0.02;

  private static final long EPOCH_NS = 1_790_000_000_000_000_000L;
  private static final int HEADER_BYTES = 42;

  /** Within a group, a packet takes this share of the time of one that is sent alone. */
  private static final double GROUPED_GAP_SHARE = 0.15;

  private static final double HOLD_SECONDS = 15e-6;
  private static final double NOISE_SECONDS = 1e-6;
  private static final double GIVE_UP_SECONDS = 2;
  private static final double PLAN_EVERY_SECONDS = 4;

  /** The far clock is this far ahead, and gains this much. */
  private static final double FAR_OFFSET_SECONDS = 3;

  private static final double FAR_SKEW = 40e-6;

  /** Above 0, the far clock advances only in steps of this. */
  long farTickNs;

  /** The time that a host takes to send a packet; by default, full ones leave at 3.8 Gbit/s. */
  double sendGapSeconds = 3e-6;

  /** Whether a train finds the hosts' caches cold, and other programs interrupt it. */
  boolean busyHosts;

  /** Whether the reflector sends the replies that are asked of it. */
  boolean shapesReplies = true;

  double outBits;
  double backBits;

  private final Clock clock;
  private final Element out;
  private final Element back;
  private final PathCollector collector;
  private final PathSettings settings =
      PathSettings.to(new InetSocketAddress(InetAddress.getLoopbackAddress(), 862)).build();
  private final Schedule schedule;
  private final ArrayDeque<Flight> flights = new ArrayDeque<>();
  private double plannedAt = Double.NEGATIVE_INFINITY;
  private final Host sender = new Host();
  private final Host reflector = new Host();

  /** When a host stamped its latest packet, and when that left. */
  private final class Host {
    double stampedAt;
    double leftAt;

    void send(double earliest, boolean grouped, int position) {
      int inGroups = grouped ? position - Transport.UNGROUPED_PACKETS : -1;
      if (inGroups > 0 && inGroups % Transport.groupPackets(settings.trainBytes()) != 0) {
        leftAt += GROUPED_GAP_SHARE * sendGapSeconds;
      } else {
        stampedAt = Math.max(leftAt + sendGapSeconds + stallSeconds(position), earliest);
        leftAt = stampedAt + (inGroups < 0 ? 0 : sendGapSeconds);
      }
    }
  }

  private double stallSeconds(int position) {
    if (!busyHosts || position == 0) {
      return 0;
    }
    return position == 1 ? 150e-6 : clock.random().nextInt(25) == 0 ? 1e-3 : 0;
  }

  /** One outcome in the making. */
  private static final class Flight {
    final ProbeOutcome outcome = new ProbeOutcome();
    final double sent;
    final int bytes;
    final int replyBytes;
    final int position;
    final Role role;
    boolean settled;

    Flight(double sent, int bytes, int replyBytes, int position, Role role) {
      this.sent = sent;
      this.bytes = bytes;
      this.replyBytes = replyBytes;
      this.position = position;
      this.role = role;
    }

    ProbeOutcome settle(Fate fate) {
      settled = true;
      return outcome
          .reset(nearNs(sent), bytes, fate)
          .withReplySize(replyBytes)
          .atTrainPosition(position)
          .inRole(role);
    }
  }

  SimulatedProbing(Clock clock, List<Element> out, List<Element> back, PathCollector collector) {
    this.clock = clock;
    this.out = withDistance(out);
    this.back = withDistance(back);
    this.collector = collector;
    schedule = new Schedule(clock.random().split(), true);
  }

  private Element withDistance(List<Element> elements) {
    List<Element> all = new ArrayList<>(elements);
    all.add(Element.delay(clock, ROUND_TRIP_SECONDS / 2));
    return Element.chain(all);
  }

  /** Probes for {@code seconds} more, and reports. */
  PathReport run(double seconds) {
    double end = clock.now() + seconds;
    while (clock.now() < end) {
      if (clock.now() >= plannedAt + PLAN_EVERY_SECONDS) {
        ProbePlan plan = collector.report().plan();
        Pattern.Limits limits =
            new Pattern.Limits(shapesReplies, true, ProbePlan.Train.LONGEST, Integer.MAX_VALUE);
        schedule.plan(settings, plan, limits, Math.round(1e9 * clock.now()));
        plannedAt = clock.now();
      }
      long dueNs = schedule.dueNs();
      clock.runUntil(dueNs / 1e9);
      send(schedule.trains().pick(dueNs));
      schedule.served(dueNs);
      clock.probed(schedule.dueNs() / 1e9);
      handOver();
    }
    return collector.report();
  }

  private void handOver() {
    for (Flight first = flights.peek();
        first != null && (first.settled || clock.now() > first.sent + GIVE_UP_SECONDS);
        first = flights.peek()) {
      flights.remove();
      ProbeOutcome outcome = first.settled ? first.outcome : first.settle(Fate.LOST_UNKNOWN);
      if (first.role != Role.EXTRA_REPLY || outcome.fate() != Fate.LOST_FORWARD) {
        collector.onOutcome(outcome);
      }
    }
  }

  private void send(Volley volley) {
    for (int position = 0; position < volley.packets(); position++) {
      sender.send(clock.now() + sendGapSeconds, volley.grouped(), position);
      sendOne(volley, position, Role.PROBE);
    }
    if (volley.chased()) {
      sender.send(clock.now() + sendGapSeconds, false, 0);
      sendOne(Volley.mirrored(1, settings.probeBytes(), false), 0, Role.CHASER);
    }
  }

  private void sendOne(Volley volley, int position, Role role) {
    int bytes = volley.bytes() + HEADER_BYTES;
    List<Flight> replies = new ArrayList<>();
    for (int reply = 0; reply < Math.max(1, volley.replies()); reply++) {
      replies.add(
          new Flight(
              sender.stampedAt,
              bytes,
              volley.replyBytes() + HEADER_BYTES,
              position + reply,
              reply == 0 ? role : Role.EXTRA_REPLY));
    }
    flights.addAll(replies);
    outBits += 8 * bytes;
    int flow = role == Role.CHASER ? 1 : 0;
    Runnable arrived =
        () -> {
          if (volley.replies() == 1) {
            schedule.trains().earn(volley.bytes() - volley.replyBytes());
          }
          reflect(flow, replies, volley.grouped());
        };
    Packet packet =
        new Packet(
            flow,
            bytes,
            arrived,
            () -> replies.forEach(flight -> flight.settle(Fate.LOST_FORWARD)));
    clock.at(sender.leftAt, () -> out.take(packet));
  }

  private void reflect(int flow, List<Flight> replies, boolean grouped) {
    double arrival = clock.now() + noise();
    for (Flight flight : replies) {
      reflector.send(arrival + HOLD_SECONDS, grouped && replies.size() > 1, flight.position);
      double replied = reflector.stampedAt;
      backBits += 8 * flight.replyBytes;
      Runnable returned =
          () ->
              flight
                  .settle(Fate.RECEIVED)
                  .arrivedAt(farNs(arrival))
                  .repliedAt(farNs(replied), nearNs(clock.now() + noise()));
      clock.at(
          reflector.leftAt,
          () ->
              back.take(
                  new Packet(
                      flow, flight.replyBytes, returned, () -> flight.settle(Fate.LOST_REVERSE))));
    }
  }

  /** One stamp in 500 meets a host that stalls. */
  private double noise() {
    return (clock.random().nextInt(500) == 0 ? 100 : 1)
        * NOISE_SECONDS
        * clock.random().nextExponential();
  }

  private static long nearNs(double time) {
    return EPOCH_NS + Math.round(1e9 * time);
  }

  private long farNs(double time) {
    long exactNs = nearNs(FAR_OFFSET_SECONDS + time * (1 + FAR_SKEW));
    return farTickNs == 0 ? exactNs : exactNs - exactNs % farTickNs;
  }
}
