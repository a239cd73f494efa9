package io.queuescope.probe.passive.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.PathEvent;
import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.capture.internal.StreamKey;
import org.jspecify.annotations.Nullable;

/**
 * Matches one STAMP session's requests and replies by number; {@link StampOutcomes} judges them.
 */
final class StampSession extends ProbeStream {
  /** After this many packets in a row that fit nowhere, the numbering has started again. */
  private static final int MOST_MISFITS = 16;

  /** A gap up to this long needs no time to have passed: probes leave in bursts. */
  private static final int LONGEST_BURST = 64;

  /** How far a reply may be ahead of the requests, of which the capture may have missed a few. */
  private static final int FURTHEST_REPLY_AHEAD = 4;

  private static final long CLOCKS_AGREE_NS = 2_000_000_000L;

  /** The kernel sends a reply within this time of the T3 that the reflector wrote in it. */
  private static final long LONGEST_FOLLOW_UP_NS = 1_000_000_000L;

  int ssid;
  final Chasers chasers = new Chasers();
  final OffloadedFrames requestFrames = new OffloadedFrames();
  final OffloadedFrames replyFrames = new OffloadedFrames();

  /** The probe answered last, while the next reply may tell when that answer really left. */
  @Nullable Sighting awaitingFollowUp;

  private final boolean onKnownPort;
  private final VantageChoice choice;
  private final StampOutcomes outcomes;
  private boolean started;
  private int misfits;
  private long requests;
  private long lastRequestStamp = NO_TIME;

  private long leastRoundTripNs = Long.MAX_VALUE;

  /** Of the highest number so far. */
  private long newestSeenNs;

  private long newestSendNs = NO_TIME;
  private long startedNs;
  private long numbersSinceStart;

  StampSession(
      Watch watch, StreamKey ends, int ssid, boolean firstOnThesePorts, boolean onKnownPort) {
    super(
        watch, ends.source() + " > " + ends.target() + (firstOnThesePorts ? "" : " ssid " + ssid));
    this.ssid = ssid;
    this.onKnownPort = onKnownPort;
    choice = new VantageChoice(this, ends.copy());
    outcomes = new StampOutcomes(this, choice);
  }

  boolean hasRequests() {
    return requests > 0;
  }

  void onRequest(StampFields fields, Packet packet) {
    lastSeenNs = packet.timeNs;
    requests++;
    choice.onRequest(packet.ttl);
    Sighting probe = locate(fields, packet, true);
    if (probe == null || probe.requested()) {
      if (choice.requestsHaveArrived()) {
        onRepeat(probe, fields.sequence);
      }
    } else {
      probe.reordered |= probe != ring.get(ring.size() - 1) && !choice.repliesDecide();
      probe.requestNs = packet.timeNs;
      probe.follower = fields.sendNs == lastRequestStamp;
      lastRequestStamp = fields.sendNs;
      probe.stamp = fields.sendNs;
      probe.sizeBytes = fields.sizeBytes;
      probe.repliesAsked = Math.min(fields.repliesAsked, ReplyTrain.LONGEST);
      outcomes.onArrival();
      choice.onSighting(probe);
    }
    release(packet.timeNs, Urgency.PATIENT);
  }

  void onReply(StampFields fields, Packet packet) {
    lastSeenNs = packet.timeNs;
    choice.onReply(packet.ttl);
    if (choice.requestsHaveArrived() && fields.sequence - ring.first() < 0) {
      return;
    }
    Sighting probe = locate(fields, packet, !hasRequests());
    followUp(fields);
    if (probe != null && probe.answered() && joinsTrain(probe, fields, packet)) {
      outcomes.onRepeatedReply(fields);
    } else if (probe == null || probe.answered()) {
      if (probe != null || ring.arrived(fields.sequence)) {
        outcomes.onRepeatedReply(fields);
      }
      if (probe != null || fields.repliesAsked == 1) {
        onRepeat(probe, fields.sequence);
      }
    } else if (probe.requested() && packet.timeNs - probe.requestNs > watch.timeoutNs) {
      outcomes.onLateReply();
    } else {
      if (!probe.requested()) {
        probe.stamp = fields.sendNs;
        probe.sizeBytes = fields.sizeBytes;
      }
      probe.answer(fields, packet);
      awaitingFollowUp = fields.followsUp ? probe : null;
      if (probe.requested()) {
        leastRoundTripNs = Math.min(leastRoundTripNs, packet.timeNs - probe.requestNs);
      }
      outcomes.onReply(probe, fields);
      choice.onSighting(probe);
    }
    release(packet.timeNs, Urgency.PATIENT);
  }

  /** Takes an ICMP error about a request, which shows that replies would have been captured. */
  void onRefused() {
    choice.onRefused();
  }

  @Override
  void release(long nowNs, Urgency urgency) {
    outcomes.release(nowNs, urgency);
  }

  @Override
  @Nullable String note() {
    return outcomes.note();
  }

  @Override
  long usualDelayNs() {
    return choice.requestsHaveArrived() ? 0 : leastRoundTripNs;
  }

  /** Further replies to one request share its T2, while those to a duplicated request do not. */
  private static boolean joinsTrain(Sighting probe, StampFields fields, Packet packet) {
    if (fields.arrivalNs != probe.arrivalNs || !probe.awaitsReplies()) {
      return false;
    }
    if (probe.train == null) {
      probe.train =
          new ReplyTrain(
              new ReplyTrain.Reply(probe.reflectorSequence, probe.replySendNs, probe.replyNs));
    }
    return probe.train.add(
        new ReplyTrain.Reply(fields.reflectorSequence, fields.replySendNs, packet.timeNs));
  }

  /** Follow-Up Telemetry (RFC 8972 4.7) gives the kernel's time for the previous reply. */
  private void followUp(StampFields fields) {
    Sighting probe = awaitingFollowUp;
    if (probe == null || fields.followUpNs == NO_TIME) {
      return;
    }
    ReplyTrain.Reply reply = probe.train == null ? null : probe.train.get(fields.followedSequence);
    if (reply != null) {
      reply.sentNs = corrected(reply.sentNs, fields.followUpNs);
    } else if (probe.reflectorSequence == fields.followedSequence) {
      probe.replySendNs = corrected(probe.replySendNs, fields.followUpNs);
    }
  }

  private static long corrected(long writtenNs, long leftNs) {
    return writtenNs != NO_TIME && leftNs >= writtenNs && leftNs - writtenNs < LONGEST_FOLLOW_UP_NS
        ? leftNs
        : writtenNs;
  }

  private void onRepeat(@Nullable Sighting probe, int sequence) {
    if (probe != null) {
      probe.duplicates++;
    } else if (sequence - ring.first() >= 0) {
      emit(PathEvent.STRAY, newestSendNs == NO_TIME ? lastSeenNs : newestSendNs);
    } else {
      emitStraggler(sequence, newestSendNs == NO_TIME ? lastSeenNs : newestSendNs);
    }
  }

  /**
   * The sighting that a packet belongs to; null if it has been passed on, or never was.
   *
   * @param leads whether this kind of packet is the first to show a new number
   */
  private @Nullable Sighting locate(StampFields fields, Packet packet, boolean leads) {
    int offset = fields.sequence - ring.first();
    int skipped = offset - ring.size();
    boolean newer = fields.sendNs != NO_TIME && fields.sendNs > newestSendNs;
    if (started && offset >= 0 && skipped < 0 && sameProbe(ring.get(offset), fields)) {
      misfits = 0;
      return ring.get(offset);
    }
    if (started && offset >= 0 && skipped >= 0) {
      boolean follows =
          leads ? plausibleGap(skipped, packet.timeNs) : newer && skipped < FURTHEST_REPLY_AHEAD;
      if (follows) {
        return advance(fields, packet, skipped);
      }
    }
    if (started && !(leads && (newer || ++misfits >= MOST_MISFITS))) {
      return null;
    }
    outcomes.restart(packet.timeNs, fields.sequence);
    started = true;
    startedNs = packet.timeNs;
    numbersSinceStart = 0;
    return advance(fields, packet, 0);
  }

  private static boolean sameProbe(Sighting probe, StampFields fields) {
    return !probe.seen()
        || probe.stamp == fields.sendNs
        || probe.stamp == NO_TIME
        || fields.sendNs == NO_TIME;
  }

  /** Whether the sender can have sent that many since the last, at a few times its usual rate. */
  private boolean plausibleGap(int skipped, long timeNs) {
    double usualGapNs = (newestSeenNs - startedNs + 1.0) / numbersSinceStart;
    return skipped <= LONGEST_BURST + 4 * Math.max(0, timeNs - newestSeenNs) / usualGapNs
        && watch.allowsGap(skipped);
  }

  private Sighting advance(StampFields fields, Packet packet, int skipped) {
    boolean timed = fields.sendNs != NO_TIME && newestSendNs != NO_TIME;
    long sinceNs = fields.sendNs - newestSendNs;
    if (timed
        && sinceNs > 0
        && (onKnownPort || Math.abs(fields.sendNs - packet.timeNs) < StampFields.DAY_NS)
        && Math.abs(packet.timeNs - newestSeenNs - sinceNs) < CLOCKS_AGREE_NS) {
      choice.onRegularStep();
    }
    for (int step = 1; step <= skipped; step++) {
      append(packet.timeNs)
          .reset(
              between(newestSeenNs, packet.timeNs, step, skipped + 1),
              timed ? between(newestSendNs, fields.sendNs, step, skipped + 1) : NO_TIME,
              fields.sizeBytes);
    }
    misfits = 0;
    numbersSinceStart += skipped + 1;
    newestSeenNs = packet.timeNs;
    newestSendNs = fields.sendNs;
    return append(packet.timeNs).reset(packet.timeNs, fields.sendNs, fields.sizeBytes);
  }

  private Sighting append(long nowNs) {
    if (!ring.makeRoom(!choice.neverDecided())) {
      outcomes.evictFirst(nowNs);
    }
    return ring.append();
  }
}
