package io.queuescope.probe.passive.internal;

import io.queuescope.collector.Fate;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.capture.internal.StreamKey;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One RTP source (RFC 3550) as a one-way path to the place of capture. The media clock stands in
 * for the send times, so delays are known only up to a constant.
 */
final class RtpStream extends ProbeStream {
  /** The fields of one packet. */
  static final class Header {
    int sequence;
    int timestamp;
    int payloadType;
    int sizeBytes;
    long timeNs;

    Header copy() {
      Header copy = new Header();
      copy.sequence = sequence;
      copy.timestamp = timestamp;
      copy.payloadType = payloadType;
      copy.sizeBytes = sizeBytes;
      copy.timeNs = timeNs;
      return copy;
    }
  }

  private static final int STEPS_TO_RECOGNISE = 7;

  /** A number further back than this has started again (RFC 3550 A.1). */
  private static final int MOST_MISORDER = 100;

  private static final long INFER_AFTER_NS = 5_000_000_000L;
  private static final long GIVE_UP_AFTER_NS = 30_000_000_000L;

  private final StreamKey ends;
  private final Header newest = new Header();
  private boolean started;

  /** The newest packet's number and timestamp, extended past their wrap. */
  private int sequence;

  private long ticks;
  private final FrameOrder order = new FrameOrder();
  private int mainType = -1;
  private int mainTypeLead;
  private double usualGapNs;
  private int packetsInFrame;
  private int mostPacketsInFrame;
  private int regularSteps;
  private long jumps;
  private long nextTryNs;

  private int ticksPerSecond;
  private boolean anchored;
  private long anchorTicks;
  private long anchorNs;
  private long lastDelayNs;
  private long lastSendNs;

  /** The key's tag is the SSRC. */
  RtpStream(Watch watch, StreamKey ends) {
    super(watch, ends.source() + " > " + ends.target() + " rtp " + ssrc(ends));
    this.ends = ends;
  }

  void onPacket(Header header) {
    lastSeenNs = header.timeNs;
    vote(header.payloadType);
    int ahead = (short) (header.sequence - sequence);
    if (started && ahead <= 0 && (-ahead <= MOST_MISORDER || -ahead < ring.size())) {
      onEarlier(header, sequence + ahead);
    } else if (started && ahead > 0 && lostOnTheWay(ahead - 1, header)) {
      advance(header, ahead - 1);
    } else {
      jumps += started ? 1 : 0;
      release(header.timeNs, Urgency.ENDED);
      sequence = header.sequence - 1;
      order.settleAll();
      ring.restartAt(header.sequence);
      advance(header, 0);
    }
    release(header.timeNs, Urgency.PATIENT);
  }

  @Override
  void release(long nowNs, Urgency urgency) {
    boolean ended = urgency == Urgency.ENDED;
    if (!recognised() && !recognise(nowNs, urgency.over())) {
      return;
    }
    while (ring.size() > 0) {
      Sighting packet = ring.get(0);
      boolean settled =
          (packet.requested() && !packet.unordered)
              || urgency.over()
              || nowNs - packet.seenNs >= watch.timeoutNs;
      if (!ended && !(settled && packet.seenNs < watch.barrierNs)) {
        return;
      }
      passOn();
    }
  }

  @Override
  @Nullable String note() {
    if (ticksPerSecond == 0) {
      return "the rate of its RTP clock could not be inferred, so only loss is measured";
    }
    return jumps == 0 ? null : "jumps in its sequence numbers (" + jumps + ") do not count as loss";
  }

  /** Events such as key presses share the stream, and their timestamps stand still. */
  private void vote(int payloadType) {
    mainTypeLead = Math.min(50, mainTypeLead + (payloadType == mainType ? 1 : -1));
    if (mainTypeLead < 0) {
      mainType = payloadType;
      mainTypeLead = 1;
    }
  }

  /** Skipped numbers are loss if the stream did not pause, and had the time to send them. */
  private boolean lostOnTheWay(int skipped, Header header) {
    long silenceNs = header.timeNs - newest.timeNs;
    if (skipped > 0 && silenceNs > watch.timeoutNs) {
      return false;
    }
    double mediaNs =
        ticksPerSecond == 0 ? 0 : 1e9 * (header.timestamp - newest.timestamp) / ticksPerSecond;
    double elapsedNs = Math.max((double) silenceNs, Math.min(mediaNs, (double) watch.timeoutNs));
    double sendable = 2 * elapsedNs / Math.max(1, usualGapNs) + 2.0 * mostPacketsInFrame + 8;
    return skipped <= sendable && watch.allowsGap(skipped);
  }

  private void advance(Header header, int skipped) {
    long nextTicks = ticks + (header.timestamp - newest.timestamp);
    for (int step = 1; step <= skipped; step++) {
      append(header.timeNs)
          .reset(
              between(newest.timeNs, header.timeNs, step, skipped + 1),
              between(ticks, nextTicks, step, skipped + 1),
              newest.sizeBytes);
    }
    Sighting packet = append(header.timeNs).reset(header.timeNs, nextTicks, header.sizeBytes);
    packet.requestNs = header.timeNs;
    // Of a video frame, only the first packet leaves at its timestamp.
    boolean firstOfFrame = skipped == 0 || mostPacketsInFrame <= 1;
    packet.punctual =
        header.payloadType == mainType && order.onPacket(packet, skipped > 0) && firstOfFrame;
    if (started) {
      learnPace(header, skipped, nextTicks == ticks);
    }
    started = true;
    sequence += skipped + 1;
    ticks = nextTicks;
    newest.timestamp = header.timestamp;
    newest.timeNs = header.timeNs;
    newest.sizeBytes = header.sizeBytes;
  }

  private void learnPace(Header header, int skipped, boolean sameFrame) {
    long gapNs = header.timeNs - newest.timeNs;
    if (gapNs >= 0 && gapNs <= watch.timeoutNs) {
      regularSteps = Math.min(64, regularSteps + 1);
      usualGapNs += (gapNs / (skipped + 1.0) - usualGapNs) / regularSteps;
    }
    packetsInFrame = sameFrame && header.payloadType == mainType ? packetsInFrame + 1 : 1;
    mostPacketsInFrame = Math.max(mostPacketsInFrame, Math.min(packetsInFrame, 1000));
  }

  private void onEarlier(Header header, int number) {
    int offset = number - ring.first();
    if (offset < 0) {
      emitStraggler(number, lastSendNs);
      return;
    }
    Sighting packet = ring.get(offset);
    if (packet.requested()) {
      packet.duplicates++;
      return;
    }
    packet.requestNs = header.timeNs;
    packet.stamp = ticks + (header.timestamp - newest.timestamp);
    packet.sizeBytes = header.sizeBytes;
    packet.reordered = true;
    packet.punctual =
        mostPacketsInFrame <= 1 && header.payloadType == mainType && !order.reorders();
  }

  private Sighting append(long nowNs) {
    if (!ring.makeRoom(recognised())) {
      if (recognised() || recognise(nowNs, true)) {
        passOn();
      } else {
        order.settle(ring.get(0));
        ring.removeFirst(false);
      }
    }
    return ring.append();
  }

  private boolean recognise(long nowNs, boolean now) {
    // A timestamp that never moves belongs to some other protocol with a counter in that place.
    if (regularSteps < STEPS_TO_RECOGNISE || ring.size() == 0 || ring.get(0).stamp == ticks) {
      return false;
    }
    ticksPerSecond = RtpClock.ofPayloadType(mainType);
    boolean inferred = ticksPerSecond == 0;
    if (inferred) {
      long heldNs = nowNs - ring.get(0).seenNs;
      if (!now && (heldNs < INFER_AFTER_NS || nowNs < nextTryNs)) {
        return false;
      }
      nextTryNs = nowNs + INFER_AFTER_NS;
      boolean lastChance = now || heldNs >= GIVE_UP_AFTER_NS;
      ticksPerSecond = RtpClock.inferred(ring, lastChance);
      if (ticksPerSecond == 0 && !lastChance) {
        return false;
      }
    }
    Map<String, String> details = new HashMap<>();
    details.put("sender", ends.source());
    details.put("receiver", ends.target());
    details.put("ssrc", ssrc(ends));
    details.put("payload_type", Integer.toString(mainType));
    if (ticksPerSecond > 0) {
      details.put("clock_rate", ticksPerSecond + (inferred ? " (inferred)" : ""));
    }
    announce(new PathSource("rtp", "capture", false, details));
    return true;
  }

  private void passOn() {
    Sighting packet = ring.get(0);
    order.settle(packet);
    boolean timed = packet.punctual && ticksPerSecond > 0;
    lastSendNs = timed ? mediaTimeNs(packet) : Math.max(lastSendNs, guessedSendNs(packet));
    Fate lost = watch.droppedAround(packet.seenNs) ? Fate.LOST_LOCAL : Fate.LOST_FORWARD;
    ProbeOutcome outcome =
        watch.outcome.reset(
            lastSendNs, packet.sizeBytes, packet.requested() ? Fate.RECEIVED : lost);
    emit(timed ? outcome.arrivedAt(packet.requestNs) : outcome);
    emitIrregularities(packet, lastSendNs);
    ring.removeFirst(packet.requested());
  }

  /** Its timestamp, unless the media clock has just been set; else by the latest delay. */
  private long guessedSendNs(Sighting packet) {
    long byDelayNs = packet.seenNs - lastDelayNs;
    long byStampNs = anchored && !order.reorders() ? onMediaClockNs(packet.stamp) : byDelayNs;
    return Math.abs(byStampNs - byDelayNs) > watch.timeoutNs ? byDelayNs : byStampNs;
  }

  /** A delay that changes at once by more than the timeout is the media clock being set. */
  private long mediaTimeNs(Sighting packet) {
    long delayNs = packet.requestNs - onMediaClockNs(packet.stamp);
    if (!anchored || Math.abs(delayNs - lastDelayNs) > watch.timeoutNs) {
      anchored = true;
      anchorTicks = packet.stamp;
      anchorNs = packet.requestNs - lastDelayNs;
    } else {
      lastDelayNs = delayNs;
    }
    return packet.requestNs - lastDelayNs;
  }

  private long onMediaClockNs(long stamp) {
    return anchorNs + Math.round(1e9 * (stamp - anchorTicks) / ticksPerSecond);
  }

  private static String ssrc(StreamKey ends) {
    return String.format(Locale.ROOT, "0x%08x", ends.tag);
  }
}
