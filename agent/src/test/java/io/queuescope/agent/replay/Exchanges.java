package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.SyntheticCapture.ns;

import io.queuescope.agent.replay.Packets.End;
import io.queuescope.collector.Fate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;

/** A STAMP session whose every time is known, to be captured anywhere along its path. */
final class Exchanges {
  static final long MS = 1_000_000;

  /** From T1 to the wire, from the wire to T2, and the reflector's hold. */
  static final long STACK_NS = 20_000;

  /** Times on the wire, on the sender's clock. */
  record Probe(int sequence, int sizeBytes, Fate fate, long leftNs, long arrivedNs, long backNs) {
    long repliedNs() {
      return arrivedNs + 3 * STACK_NS;
    }
  }

  End sender = new End("192.0.2.1", 40_000);
  End reflector = new End("198.51.100.1", 862);
  int count = 300;
  int firstSequence;
  int ssid;
  int routers = 3;
  long offsetNs = 37_000 * MS;
  long oneWayNs = 10 * MS;
  boolean counting = true;
  boolean requests = true;
  boolean replies = true;
  IntToLongFunction leaves = index -> ns(0.01 * index);
  IntToLongFunction queueing = index -> index * 7919 % 5000 * 1000L;
  IntUnaryOperator size = index -> 86;
  IntFunction<Fate> fate = index -> Fate.RECEIVED;
  UnaryOperator<byte[]> requestLayout = UnaryOperator.identity();
  UnaryOperator<byte[]> replyLayout = UnaryOperator.identity();

  List<Probe> probes() {
    List<Probe> probes = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      long leftNs = leaves.applyAsLong(i);
      long arrivedNs = leftNs + oneWayNs + queueing.applyAsLong(i);
      long backNs = arrivedNs + 3 * STACK_NS + oneWayNs;
      probes.add(
          new Probe(
              firstSequence + i, size.applyAsInt(i), fate.apply(i), leftNs, arrivedNs, backNs));
    }
    return probes;
  }

  SyntheticCapture atSender() {
    return atSender(new SyntheticCapture());
  }

  SyntheticCapture atSender(SyntheticCapture capture) {
    return capture(capture, 0, 0);
  }

  SyntheticCapture atReflector() {
    return capture(new SyntheticCapture(), 1, offsetNs);
  }

  /** Halfway, behind the queue and the forward losses, on a third clock. */
  SyntheticCapture between() {
    return capture(new SyntheticCapture(), 0.5, -5_000 * MS);
  }

  private SyntheticCapture capture(SyntheticCapture capture, double place, long clockNs) {
    int answered = firstSequence;
    long beyondNs = Math.round((1 - place) * oneWayNs);
    int before = (int) Math.round(place * routers);
    for (Probe probe : probes()) {
      byte[] request = Packets.stampRequest(probe.sequence, probe.leftNs - STACK_NS, ssid);
      boolean arrives = probe.fate != Fate.LOST_FORWARD;
      if (requests && (arrives || place == 0)) {
        long seenNs = place == 0 ? probe.leftNs : probe.arrivedNs - beyondNs;
        add(capture, seenNs + clockNs, true, 255 - before, requestLayout.apply(request), probe);
      }
      if (arrives) {
        long t2Ns = probe.arrivedNs + STACK_NS + offsetNs;
        int own = counting ? answered++ : probe.sequence;
        byte[] reply = replyLayout.apply(Packets.stampReply(own, t2Ns, t2Ns + STACK_NS, request));
        if (replies && (probe.fate == Fate.RECEIVED || place == 1)) {
          add(
              capture,
              probe.repliedNs() + beyondNs + clockNs,
              false,
              255 - routers + before,
              reply,
              probe);
        }
      }
    }
    return capture;
  }

  private void add(
      SyntheticCapture capture, long timeNs, boolean out, int ttl, byte[] payload, Probe probe) {
    int headerBytes = sender.host().contains(":") ? 62 : 42;
    int uncaptured = Math.max(0, probe.sizeBytes - headerBytes - payload.length);
    capture.ip(
        timeNs,
        Packets.udp(out ? sender : reflector, out ? reflector : sender, ttl, payload, uncaptured),
        uncaptured);
  }
}
