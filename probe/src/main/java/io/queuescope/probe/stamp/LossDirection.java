package io.queuescope.probe.stamp;

import io.queuescope.collector.Fate;
import java.util.Arrays;

/**
 * Tells which way probes were lost, from the reflector's own sequence numbers (RFC 8762 4.3.1).
 *
 * <p>A counting reflector numbers its replies, so a number that never arrives is a loss on the way
 * back, and the other losses between the same two replies happened on the way out. A reflector that
 * copies the sender's number tells nothing, and neither does a count that started again after a
 * restart or a NAT rebinding.
 *
 * <p>Call {@link #onReply} as replies arrive. Then, for each probe in send order, call {@link
 * #received}, {@link #lost} or {@link #lostWithoutLaterReply}. One thread uses an instance.
 */
public final class LossDirection {
  /** Numbers remembered, so that reordered and duplicated requests leave no false hole. */
  private static final int REMEMBERED = 4096;

  /** A count that falls by more than this has started again. */
  private static final int LONGEST_REORDERING = 64;

  private final long[] arrived = new long[REMEMBERED / Long.SIZE];
  private int highest = -1;
  private boolean counting;
  private boolean differed;
  private boolean anchored;
  private int previous;
  private int lostSincePrevious;
  private int undirected;
  private int reverseLeft;
  private boolean splitKnown;
  private boolean trainsReflected;

  /** Declares that the next probe is a session's first, so that the reflector counts from 0. */
  public void startSession() {
    received(-1);
  }

  /** Declares that the next probe has nothing to do with the earlier ones. */
  public void forget() {
    received(0);
    anchored = false;
  }

  /** Takes every reply that comes in time, duplicates included, in order of arrival. */
  public void onReply(int senderSequence, int reflectorSequence) {
    int ahead = reflectorSequence - highest;
    boolean differs = senderSequence != reflectorSequence;
    // A count can meet the sender's by chance, but only a reflector that copies jumps to it.
    boolean jumpedToOurs = !differs && differed && ahead != 1;
    counting = differs || (counting && !jumpedToOurs);
    differed = differs;
    boolean restarted = ahead < -LONGEST_REORDERING || (reflectorSequence == 0 && ahead < -1);
    if (restarted || ahead >= REMEMBERED) {
      Arrays.fill(arrived, 0);
      highest = reflectorSequence;
    }
    while (reflectorSequence - highest > 0) {
      highest++;
      arrived[word(highest)] &= ~(1L << highest);
    }
    arrived[word(reflectorSequence)] |= 1L << reflectorSequence;
  }

  /**
   * Whether the reflector is seen to count. Until a request is lost or a number is skipped, one
   * that counts looks the same as one that copies.
   */
  public boolean counting() {
    return counting;
  }

  /** Moves past a probe that was answered. */
  public void received(int reflectorSequence) {
    anchored = true;
    previous = reflectorSequence;
    lostSincePrevious = 0;
    undirected = 0;
  }

  /** Moves past a lost probe that cannot wait for the next reply, as in an outage. */
  public Fate lostWithoutLaterReply() {
    lostSincePrevious++;
    undirected++;
    return Fate.LOST_UNKNOWN;
  }

  /**
   * Moves past a lost probe. Where a run holds both kinds the counts are exact but their order is
   * not known; return losses come first, since a full queue drops the tail of a train.
   *
   * @param remaining the lost probes from this one up to the next answered one
   * @param nextReflectorSequence the reflector's number in the reply to that one
   */
  public Fate lost(int remaining, int nextReflectorSequence) {
    return lost(remaining, 0, false, nextReflectorSequence);
  }

  /**
   * As {@link #lost(int, int)}, where some of the lost probes asked for several replies (RFC
   * 10052).
   *
   * @param extraReplies what the remaining probes asked for beyond one reply each
   * @param askedForSeveral whether this probe is such a one
   */
  public Fate lost(
      int remaining, int extraReplies, boolean askedForSeveral, int nextReflectorSequence) {
    if (lostSincePrevious++ == undirected) {
      split(remaining, extraReplies, nextReflectorSequence);
    }
    if (!splitKnown) {
      return Fate.LOST_UNKNOWN;
    }
    if (askedForSeveral) {
      return trainsReflected ? Fate.LOST_REVERSE : Fate.LOST_FORWARD;
    }
    return reverseLeft-- > 0 ? Fate.LOST_REVERSE : Fate.LOST_FORWARD;
  }

  private void split(int remaining, int extraReplies, int next) {
    int run = undirected + remaining;
    int step = next - previous;
    boolean restarted = step <= 0 && (next == 0 || step == 0 || step < -LONGEST_REORDERING);
    splitKnown =
        anchored && counting && !restarted && step <= run + extraReplies + LONGEST_REORDERING;
    if (!splitKnown) {
      return;
    }
    int missing = step > 0 ? missingBetween(previous, next) : missingBetween(next, previous);
    trainsReflected = extraReplies > 0 && missing > extraReplies;
    missing -= trainsReflected ? extraReplies : 0;
    // Of a run that is partly booked already, only one that went wholly one way can be told.
    splitKnown = missing == 0 || missing == run || (missing < run && undirected == 0);
    reverseLeft = trainsReflected && missing < run ? missing - 1 : missing;
  }

  private int missingBetween(int low, int high) {
    int missing = 0;
    for (int number = low + 1; number != high; number++) {
      int age = highest - number;
      if (age < 0 || age >= REMEMBERED || (arrived[word(number)] & (1L << number)) == 0) {
        missing++;
      }
    }
    return missing;
  }

  private static int word(int number) {
    return (number & (REMEMBERED - 1)) / Long.SIZE;
  }
}
