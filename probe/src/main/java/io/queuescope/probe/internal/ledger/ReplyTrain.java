package io.queuescope.probe.internal.ledger;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.ProbePlan;
import java.util.Arrays;

/**
 * The replies to a probe that asked for several (RFC 10052). Only the reflector's count tells them
 * apart. The {@link Ledger} reuses instances.
 */
final class ReplyTrain {
  /** A power of two above the longest train, so that its numbers never share a slot. */
  private static final int SLOTS = 2 * Integer.highestOneBit(ProbePlan.Train.LONGEST);

  private final boolean[] arrived = new boolean[SLOTS];
  private final long[] farSendNs = new long[SLOTS];
  private final long[] arrivalNs = new long[SLOTS];
  private int asked;
  private int count;
  private int lowest;
  private int highest;

  void reset(int replies) {
    Arrays.fill(arrived, false);
    asked = replies;
    count = 0;
  }

  /** Enters a reply, unless it is a copy or lies too far from the others to be one of them. */
  boolean add(int farSequence, long leftNs, long arrivedNs) {
    if (count == 0) {
      lowest = highest = farSequence;
    } else if (farSequence - lowest >= asked
        || highest - farSequence >= asked
        || has(farSequence)) {
      return false;
    }
    lowest = farSequence - lowest < 0 ? farSequence : lowest;
    highest = farSequence - highest > 0 ? farSequence : highest;
    arrived[slot(farSequence)] = true;
    farSendNs[slot(farSequence)] = leftNs;
    arrivalNs[slot(farSequence)] = arrivedNs;
    count++;
    return true;
  }

  boolean complete() {
    return count == asked;
  }

  /** The lowest number that came. */
  int lowest() {
    return lowest;
  }

  /** Whether the replies that came leave it possible that the first had this number. */
  boolean mayStartAt(int farSequence) {
    return lowest - farSequence >= 0 && highest - farSequence < asked;
  }

  boolean has(int farSequence) {
    return farSequence - lowest >= 0 && highest - farSequence >= 0 && arrived[slot(farSequence)];
  }

  long farSendNs(int farSequence) {
    return has(farSequence) ? farSendNs[slot(farSequence)] : NO_TIME;
  }

  void setFarSendNs(int farSequence, long leftNs) {
    farSendNs[slot(farSequence)] = leftNs;
  }

  long arrivalNs(int farSequence) {
    return has(farSequence) ? arrivalNs[slot(farSequence)] : NO_TIME;
  }

  private static int slot(int farSequence) {
    return farSequence & (SLOTS - 1);
  }
}
