package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.Packets.hex;
import static io.queuescope.agent.replay.Packets.join;
import static io.queuescope.agent.replay.SyntheticCapture.ACK;
import static io.queuescope.agent.replay.SyntheticCapture.SYN;

import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The two ends of a {@link TcpRun}, which count in segments. The sender is Reno with a gentler cut,
 * and takes a segment for lost once three sent after it have arrived. The receiver delays its
 * acknowledgements by up to 40 ms.
 */
final class TcpEnds {
  private static final int SCALE = 7;
  private static final double ACK_TIMER = 0.04;

  private final TcpRun run;
  private final int mss;

  // The sender. Segments in flight map to the order of their sending.
  private final Map<Integer, Integer> inFlight = new LinkedHashMap<>();
  private final BitSet toResend = new BitSet();
  private double window = 10;
  private double threshold = Double.MAX_VALUE;
  private int available = Integer.MAX_VALUE;
  private int next;
  private int acknowledged;
  private int sendings;
  private int recoveredAt;
  private int sendersEcho;
  private int acks;

  // The receiver.
  private final BitSet arrived = new BitSet();
  private int unacknowledged;
  private int receiversEcho;
  private int acksSent;

  TcpEnds(TcpRun run) {
    this.run = run;
    mss = run.timestamps ? 1448 : 1460;
  }

  void connect() {
    byte[] offers = hex("020405b4 0103030" + SCALE);
    byte[] syn = join(offers, stamps(0));
    TcpRun.Wire opening =
        ttl ->
            Packets.tcp(run.sender, run.receiver, ttl, SYN, run.initialSequence, 0, 64_000, syn, 0);
    run.captureAtSender(opening, 0);
    receiversEcho = stamp();
    run.out(
        opening,
        0,
        () -> {
          byte[] options = join(offers, stamps(receiversEcho));
          int stamp = stamp();
          run.back(
              ttl ->
                  Packets.tcp(
                      run.receiver, run.sender, ttl, SYN | ACK, 0, number(0), 64_000, options, 0),
              () -> {
                sendersEcho = stamp;
                TcpRun.Wire done = fromSender(0, 0);
                run.captureAtSender(done, 0);
                run.out(done, 0, () -> {});
                available = run.messageSegments > 0 ? 0 : available;
                offerMessage();
              });
        });
  }

  private void offerMessage() {
    if (run.messageSegments > 0) {
      available += run.messageSegments;
      run.after(run.messagePeriod, this::offerMessage);
    }
    send();
  }

  private void send() {
    double delay = 0;
    while (inFlight.size() + (toResend.isEmpty() ? run.segmentsPerFrame : 1)
        <= Math.max(window, run.segmentsPerFrame)) {
      boolean resends = !toResend.isEmpty();
      int first = resends ? toResend.nextSetBit(0) : next;
      int count = resends ? 1 : Math.min(run.segmentsPerFrame, available - next);
      if (!resends
          && (count == 0 || (long) (next + count - acknowledged) * mss > run.windowBytes)) {
        break;
      }
      toResend.clear(first);
      next += resends ? 0 : count;
      transmit(first, count, delay);
      delay += 2e-6;
    }
    int acksThen = ++acks;
    run.after(
        0.2 + 4 * run.roundTrip + 8.0 * run.bufferBytes / run.capacityBps,
        () -> onTimeout(acksThen));
  }

  private void transmit(int first, int count, double delay) {
    TcpRun.Wire frame = fromSender(first, count);
    run.after(delay, () -> run.captureAtSender(frame, count * mss));
    int stamp = stamp();
    for (int each = first; each < first + count; each++) {
      int segment = each;
      inFlight.put(segment, sendings++);
      TcpRun.Wire packet = fromSender(segment, 1);
      run.after(delay, () -> run.out(packet, mss, () -> onData(segment, stamp)));
    }
  }

  private void onTimeout(int acksThen) {
    if (acks == acksThen && !inFlight.isEmpty()) {
      inFlight.keySet().forEach(toResend::set);
      inFlight.clear();
      threshold = Math.max(2, 0.7 * window);
      window = 1;
      send();
    }
  }

  private void onAck(int through, int latest, int stamp) {
    sendersEcho = stamp;
    int latestSending = inFlight.getOrDefault(latest, 0);
    int before = inFlight.size();
    inFlight.remove(latest);
    for (; acknowledged < through; acknowledged++) {
      inFlight.remove(acknowledged);
      toResend.clear(acknowledged);
    }
    if (before + run.segmentsPerFrame >= window - 1) {
      window += (before - inFlight.size()) * (window < threshold ? 1 : 1 / window);
    }
    while (!inFlight.isEmpty()) {
      Map.Entry<Integer, Integer> oldest = inFlight.entrySet().iterator().next();
      if (oldest.getValue() > latestSending - 3) {
        break;
      }
      if (oldest.getValue() >= recoveredAt) {
        recoveredAt = sendings;
        threshold = Math.max(2, 0.7 * window);
        window = threshold;
      }
      toResend.set(oldest.getKey());
      inFlight.remove(oldest.getKey());
    }
    send();
  }

  private void onData(int segment, int stamp) {
    boolean inOrder = segment == arrived.length() && arrived.nextClearBit(0) == segment;
    if (unacknowledged == 0 && segment == arrived.nextClearBit(0)) {
      receiversEcho = stamp;
    }
    arrived.set(segment);
    if (!inOrder || ++unacknowledged >= run.segmentsPerAck) {
      acknowledge(segment);
    } else {
      int acksThen = acksSent;
      run.after(
          ACK_TIMER,
          () -> {
            if (acksSent == acksThen) {
              acknowledge(segment);
            }
          });
    }
  }

  private void acknowledge(int latest) {
    acksSent++;
    unacknowledged = 0;
    int through = arrived.nextClearBit(0);
    byte[] block = new byte[0];
    if (run.sack && latest > through) {
      block =
          ByteBuffer.allocate(12)
              .putInt(0x0101050A)
              .putInt(number(arrived.previousClearBit(latest) + 1))
              .putInt(number(arrived.nextClearBit(latest)))
              .array();
    }
    byte[] options = join(stamps(receiversEcho), block);
    int stamp = stamp();
    run.back(
        ttl ->
            Packets.tcp(
                run.receiver,
                run.sender,
                ttl,
                ACK,
                1,
                number(through),
                run.windowBytes >> SCALE,
                options,
                0),
        () -> onAck(through, latest, stamp));
  }

  private TcpRun.Wire fromSender(int first, int count) {
    byte[] options = stamps(sendersEcho);
    return ttl ->
        Packets.tcp(
            run.sender, run.receiver, ttl, ACK, number(first), 1, 500, options, count * mss);
  }

  private byte[] stamps(int echo) {
    return run.timestamps
        ? ByteBuffer.allocate(12).putInt(0x0101080A).putInt(stamp()).putInt(echo).array()
        : new byte[0];
  }

  private int stamp() {
    return 1 + (int) (1000 * run.now);
  }

  private int number(int segment) {
    return run.initialSequence + 1 + segment * mss;
  }
}
