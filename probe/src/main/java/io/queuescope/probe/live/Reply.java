package io.queuescope.probe.live;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.probe.stamp.SenderTlvs;

/** What a reply says, whatever its protocol. A {@link Codec} fills one instance again and again. */
final class Reply {
  /** The number of the probe that it answers. */
  int sequence;

  /** Its copy of what {@link Codec#write} returned for that probe. */
  long quotedStamp;

  /** Its payload. */
  int bytes;

  /** Whether the far end gives its own number and times, which an echo does not. */
  boolean timed;

  int farSequence;
  long farArrivalNs = NO_TIME;
  long farSendNs = NO_TIME;

  /** Whether the far end tells, one reply later, when each reply really left. */
  boolean followsUp;

  int followedSequence;
  long followedNs = NO_TIME;

  SenderTlvs.Shaping shaping = SenderTlvs.Shaping.NOT_ASKED;

  /** The TTL with which the probe arrived; 0 if unknown. */
  int ttlThere;

  int dscpThere = SenderTlvs.NO_DSCP;

  /** Whether the reply left with the probe's original DSCP, as was asked. */
  boolean dscpGranted;
}
