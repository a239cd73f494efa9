package io.queuescope.probe.passive.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.probe.capture.internal.Packet;
import org.jspecify.annotations.Nullable;

/** What a capture showed of one sequence number. Reused; a time not seen is {@code NO_TIME}. */
final class Sighting {
  /** On the capture's clock: when it first showed or, for a gap, when it would have. */
  long seenNs;

  /** On the sender's clock: STAMP's T1 in nanoseconds, or RTP's timestamp in ticks. */
  long stamp;

  /** When the capture saw the packet itself, and its reply. */
  long requestNs;

  long replyNs;

  /** STAMP's T2 and T3. */
  long arrivalNs;

  long replySendNs;

  int sizeBytes;
  int reflectorSequence;
  int duplicates;
  boolean reordered;

  /** Whether it has the T1 of the request before it, as in a train, and so left later than that. */
  boolean follower;

  /** Whether an RTP packet left at the time that its timestamp names. */
  boolean punctual;

  /** Whether its stamp still waits for {@link FrameOrder}. */
  boolean unordered;

  /** An echo's identifier and number, or a chaser's number. */
  int tag;

  /** The replies that a STAMP request is to get, the size of each, and those seen if several. */
  int repliesAsked;

  int replySizeBytes;
  @Nullable ReplyTrain train;

  Sighting reset(long seenNs, long stamp, int sizeBytes) {
    this.seenNs = seenNs;
    this.stamp = stamp;
    this.sizeBytes = sizeBytes;
    requestNs = NO_TIME;
    replyNs = NO_TIME;
    arrivalNs = NO_TIME;
    replySendNs = NO_TIME;
    duplicates = 0;
    reordered = false;
    follower = false;
    punctual = false;
    repliesAsked = 1;
    replySizeBytes = 0;
    train = null;
    return this;
  }

  /** Takes the first reply to a STAMP request. */
  void answer(StampFields fields, Packet reply) {
    replyNs = reply.timeNs;
    arrivalNs = fields.arrivalNs;
    replySendNs = fields.replySendNs;
    reflectorSequence = fields.reflectorSequence;
    replySizeBytes = fields.sizeBytes;
    repliesAsked = Math.min(fields.repliesAsked, ReplyTrain.LONGEST);
  }

  /** Takes on the times of the reply with that number of the reflector's, if it was seen. */
  boolean select(int number) {
    ReplyTrain.Reply reply = train == null ? null : train.get(number);
    if (reply != null) {
      replySendNs = reply.sentNs;
      replyNs = reply.capturedNs;
    }
    return reply != null || number == reflectorSequence;
  }

  /** Whether it waits for more of a train of replies. A cut packet shows that by its size alone. */
  boolean awaitsReplies() {
    int replies = train == null ? 1 : train.count();
    return repliesAsked > 1 ? replies < repliesAsked : replySizeBytes > 2 * sizeBytes;
  }

  boolean requested() {
    return requestNs != NO_TIME;
  }

  boolean answered() {
    return replyNs != NO_TIME;
  }

  boolean seen() {
    return requested() || answered();
  }
}
