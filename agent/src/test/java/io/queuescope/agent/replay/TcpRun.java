package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.SyntheticCapture.ns;

import io.queuescope.agent.replay.Packets.End;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;

/**
 * A packet simulation of one TCP connection over one bottleneck, captured at both ends and at a
 * router just before the bottleneck. Times are seconds. It counts the truth as it goes.
 */
final class TcpRun {
  static final int FRAME_BYTES = 1514;

  /** From the sender to the router that captures. */
  private static final double NEAR_SHARE = 0.3;

  private record Event(double time, long order, Runnable action) {}

  /** A packet as each place of capture will show it. */
  interface Wire {
    byte[] bytes(int ttl);
  }

  final double capacityBps;
  final double roundTrip;
  final int bufferBytes;
  End sender = new End("198.51.100.1", 443);
  End receiver = new End("192.0.2.1", 40_000);
  double start;
  double seconds = 10;
  double lossShare;
  double reorderedShare;
  double crossBps;
  double policerBps;
  int windowBytes = 4 << 20;
  int initialSequence = 1000;
  int segmentsPerFrame = 1;
  int segmentsPerAck = 2;
  boolean timestamps = true;
  boolean sack = true;

  /** With a size, the sender is given that many segments once in each period. */
  int messageSegments;

  double messagePeriod;
  Random random = new Random(1);

  SyntheticCapture atSender = new SyntheticCapture();
  final SyntheticCapture atRouter = new SyntheticCapture();
  final SyntheticCapture atReceiver = new SyntheticCapture();
  int segmentsSent;
  int segmentsLost;

  /** Of each segment that arrived: the path's round trip with the wait and the time on the link. */
  final List<Double> roundTrips = new ArrayList<>();

  double now;
  private final PriorityQueue<Event> events =
      new PriorityQueue<>(Comparator.comparingDouble(Event::time).thenComparingLong(Event::order));
  private long scheduled;
  private double linkFree;
  private double tokenBytes;
  private double tokensAt;

  TcpRun(double capacityBps, double roundTrip, int bufferBytes) {
    this.capacityBps = capacityBps;
    this.roundTrip = roundTrip;
    this.bufferBytes = bufferBytes;
  }

  TcpRun run() {
    now = start;
    new TcpEnds(this).connect();
    if (crossBps > 0) {
      cross();
    }
    while (!events.isEmpty() && events.element().time < start + seconds) {
      Event event = events.remove();
      now = event.time;
      event.action.run();
    }
    return this;
  }

  void after(double delay, Runnable action) {
    events.add(new Event(now + delay, scheduled++, action));
  }

  void captureAtSender(Wire packet, int uncaptured) {
    atSender.ip(ns(now), packet.bytes(64), uncaptured);
  }

  /** Takes a packet from the sender to the receiver. One without payload is never lost. */
  void out(Wire packet, int payloadBytes, Runnable arrival) {
    segmentsSent += payloadBytes > 0 ? 1 : 0;
    after(
        NEAR_SHARE * roundTrip / 2,
        () -> {
          atRouter.ip(ns(now), packet.bytes(61), payloadBytes);
          double delay = payloadBytes == 0 ? 0 : throughLink(FRAME_BYTES);
          if (delay < 0 || (payloadBytes > 0 && random.nextDouble() < lossShare)) {
            segmentsLost++;
            return;
          }
          roundTrips.add(roundTrip + delay);
          double overtaken =
              payloadBytes > 0 && random.nextDouble() < reorderedShare
                  ? 1.5 * 8 * FRAME_BYTES / capacityBps
                  : 0;
          after(
              delay + overtaken + (1 - NEAR_SHARE) * roundTrip / 2,
              () -> {
                atReceiver.ip(ns(now), packet.bytes(57), payloadBytes);
                after(hostDelay(), arrival);
              });
        });
  }

  void back(Wire packet, Runnable arrival) {
    atReceiver.ip(ns(now), packet.bytes(64), 0);
    atRouter.ip(ns(now + (1 - NEAR_SHARE) * roundTrip / 2), packet.bytes(60), 0);
    atSender.ip(ns(now + roundTrip / 2), packet.bytes(57), 0);
    after(roundTrip / 2 + 5e-6, arrival);
  }

  private double hostDelay() {
    return 10e-6 + 3e-6 * random.nextDouble();
  }

  /** The time until the packet has left the link; negative if it is dropped. */
  private double throughLink(int bytes) {
    if (policerBps > 0) {
      tokenBytes = Math.min(40_000, tokenBytes + (now - tokensAt) * policerBps / 8);
      tokensAt = now;
      if (tokenBytes < bytes) {
        return -1;
      }
      tokenBytes -= bytes;
    }
    if (Math.max(0, linkFree - now) * capacityBps / 8 + bytes > bufferBytes) {
      return -1;
    }
    linkFree = Math.max(linkFree, now) + 8.0 * bytes / capacityBps;
    return linkFree - now;
  }

  private void cross() {
    throughLink(FRAME_BYTES);
    after(-8 * FRAME_BYTES / crossBps * Math.log(random.nextDouble()), this::cross);
  }
}
