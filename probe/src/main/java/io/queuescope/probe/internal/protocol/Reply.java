package io.queuescope.probe.internal.protocol;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.probe.stamp.SenderTlvs;

/** What a reply says, whatever its protocol. A {@link Codec} fills one instance again and again. */
public final class Reply {
  /** The number of the probe that it answers. */
  public int sequence;

  /** Its copy of what {@link Codec#write} returned for that probe. */
  public long quotedStamp;

  /** Its payload. */
  public int bytes;

  /** Whether the far end gives its own number and times, which an echo does not. */
  public boolean timed;

  public int farSequence;
  public long farArrivalNs = NO_TIME;
  public long farSendNs = NO_TIME;

  /** Whether the far end tells, one reply later, when each reply really left. */
  public boolean followsUp;

  public int followedSequence;
  public long followedNs = NO_TIME;

  public SenderTlvs.Shaping shaping = SenderTlvs.Shaping.NOT_ASKED;

  /** The TTL with which the probe arrived; 0 if unknown. */
  public int ttlThere;

  public int dscpThere = SenderTlvs.NO_DSCP;

  /** Whether the reply left with the probe's original DSCP, as was asked. */
  public boolean dscpGranted;
}
