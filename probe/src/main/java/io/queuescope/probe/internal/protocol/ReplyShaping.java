package io.queuescope.probe.internal.protocol;

import io.queuescope.probe.stamp.SenderTlvs.Shaping;

/**
 * Finds out whether a reflector sends replies of the number and size asked for (RFC 10052). Now and
 * then a train asks for short ones; a reflector that does not know the request mirrors it as ever.
 */
public final class ReplyShaping {
  private static final long FIRST_RETRY_NS = 1_000_000_000L;

  /** After a clear no. A reflector may be replaced or set up anew, but seldom is. */
  private static final long LONGEST_RETRY_NS = 600_000_000_000L;

  /** Ours refuses a train now and then, as after a restart. This many in a row are a policy. */
  private static final int MOST_REFUSALS = 5;

  private boolean works;
  private long trialNs = Long.MIN_VALUE;
  private long retryNs = FIRST_RETRY_NS;
  private int refusals;

  public boolean works() {
    return works;
  }

  /** Whether the train that leaves now should ask. */
  public boolean takeTrial(long nowNs) {
    if (works || nowNs < trialNs) {
      return false;
    }
    trialNs = nowNs + retryNs;
    retryNs = Math.min(LONGEST_RETRY_NS, 2 * retryNs);
    return true;
  }

  /**
   * Takes the answer to a probe that asked.
   *
   * @param train whether it asked for several replies
   */
  public void onAnswer(Shaping answer, boolean train, long nowNs) {
    if (answer == Shaping.DONE) {
      // Short replies that were under way do not undo a refusal of trains.
      works |= retryNs > FIRST_RETRY_NS;
      retryNs = FIRST_RETRY_NS;
      refusals = train ? 0 : refusals;
    } else if (answer != Shaping.REFUSED || !train || ++refusals >= MOST_REFUSALS) {
      giveUp(nowNs);
    }
  }

  public void giveUp(long nowNs) {
    forget();
    trialNs = nowNs + LONGEST_RETRY_NS;
  }

  /** Starts afresh, for another reflector. */
  public void forget() {
    works = false;
    refusals = 0;
    trialNs = Long.MIN_VALUE;
    retryNs = FIRST_RETRY_NS;
  }
}
