package io.queuescope.probe.internal.ledger;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.internal.ledger.SentProbe.State;
import io.queuescope.probe.internal.protocol.Reply;
import io.queuescope.probe.stamp.LossDirection;
import io.queuescope.probe.stamp.SenderTlvs.Shaping;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * One path's books, in any protocol: matches replies to probes, and has each probe's fate handed to
 * the sink once, in send order.
 */
public final class Ledger {
  private static final long FOLLOW_UP_WAIT_NS = 1_000_000_000L;

  /** A loss waits for the reply that tells its direction until this many more have timed out. */
  private static final int PATIENCE_PROBES = 4;

  /** Hears of replies at once, where the sink must wait for the fate of every earlier probe. */
  public interface Observer {
    /** A probe of the current session has its first reply. */
    void onAnswer(SentProbe probe, Reply reply, long nowNs);

    /** An outcome has gone to the sink. */
    void onBooked(ProbeOutcome outcome);

    /** The replies to a probe that asked for several cannot be told apart. */
    void onUnnumberedReplies(long nowNs);
  }

  private final OutcomeSink sink;
  private final Observer observer;
  private final long timeoutNs;
  private final ProbeLog log;
  private final LossDirection direction = new LossDirection();
  private final Bookkeeper bookkeeper;
  private final ArrayDeque<ReplyTrain> spareTrains = new ArrayDeque<>(0);

  private long sessionStart;
  private long highestAnswered;
  private long lastAnswered;
  private boolean skipWanted;
  private boolean skipSpent;
  private long skipped = Long.MIN_VALUE;

  public Ledger(
      OutcomeSink sink,
      Observer observer,
      ProbeOutcome outcome,
      long timeoutNs,
      int expectedInFlight,
      long first) {
    this.sink = sink;
    this.observer = observer;
    this.timeoutNs = timeoutNs;
    log = new ProbeLog(expectedInFlight, first);
    bookkeeper = new Bookkeeper(sink, observer, outcome, log, direction);
    sessionStart = first;
    highestAnswered = lastAnswered = first - 1;
    direction.startSession();
  }

  /**
   * The number for the next probe. While nothing has been lost on the way out, a reflector that
   * counts looks like one that copies; the first loss is followed by a skipped number, which tells.
   */
  public int nextSequence(long nowNs) {
    if (skipWanted) {
      skipWanted = false;
      log.append(State.SKIPPED, nowNs);
    }
    return (int) log.next;
  }

  /** The number of the last probe entered. */
  public int lastSequence() {
    return (int) log.next - 1;
  }

  /** Enters a probe that is about to be sent, for the caller to describe. */
  public SentProbe add(int replies, long nowNs) {
    SentProbe probe = log.append(State.IN_FLIGHT, nowNs);
    probe.repliesAsked = replies;
    if (replies > 1) {
      ReplyTrain train = spareTrains.isEmpty() ? new ReplyTrain() : spareTrains.remove();
      train.reset(replies);
      probe.replies = replies;
      probe.train = train;
    }
    return probe;
  }

  /** Takes back the last probes entered, which the host refused. */
  public void retract(int count) {
    log.next -= count;
  }

  /** Books a probe of another session right after the last one entered. */
  public void addChaser(SentProbe chaser) {
    log.at(log.next - 1).chaser = chaser;
  }

  /** Marks that later probes use another socket, and perhaps take another path. */
  public void startSession(boolean newPath, long nowNs) {
    sessionStart = log.next;
    log.append(newPath ? State.NEW_PATH : State.NEW_SOCKET, nowNs);
  }

  public void onSent(int sequence, long timeNs) {
    SentProbe probe = log.find(log.numberOf(sequence));
    if (probe != null) {
      probe.leftAt(timeNs);
    }
  }

  /**
   * Books a reply, and returns whether it answers a probe of ours.
   *
   * @param arrivalNs {@link ProbeOutcome#NO_TIME} if unknown
   */
  public boolean onReply(Reply reply, long arrivalNs, long nowNs) {
    long number = log.numberOf(reply.sequence);
    SentProbe probe = log.find(number);
    if (log.forgotten(number)) {
      sink.onEvent(PathEvent.LATE, nowNs);
      return true;
    }
    if (probe == null || !probe.isQuotedBy(reply)) {
      sink.onEvent(PathEvent.STRAY, nowNs);
      return false;
    }
    boolean late = arrivalNs != NO_TIME && arrivalNs - probe.sendNs > timeoutNs;
    if (probe.state() == State.ANSWERED || probe.state() == State.ANSWERED_LATE) {
      acceptFurther(number, probe, reply, late ? null : probe.train, arrivalNs, nowNs);
    } else if (probe.state() == State.LOST || late) {
      probe.become(State.ANSWERED_LATE);
      sink.onEvent(PathEvent.LATE, nowNs);
    } else {
      probe.answer(reply, arrivalNs);
      if (probe.train != null && reply.shaping == Shaping.DONE) {
        probe.train.add(reply.farSequence, reply.farSendNs, arrivalNs);
      } else {
        expectOneReply(probe);
      }
      acceptFirst(number, probe, reply, nowNs);
    }
    return true;
  }

  private void acceptFirst(long number, SentProbe probe, Reply reply, long nowNs) {
    if (number < sessionStart) {
      // Its order and its reflector's count cannot be compared with those of the new session.
      highestAnswered = Math.max(highestAnswered, number);
      return;
    }
    count(number, reply);
    if (direction.counting()) {
      skipSpent = false;
    } else if (reply.timed && number > highestAnswered + 1 && !skipSpent) {
      skipWanted = skipSpent = true;
      skipped = log.next;
    }
    if (number < highestAnswered) {
      sink.onEvent(PathEvent.REORDERED, nowNs);
    } else {
      highestAnswered = number;
    }
    observer.onAnswer(probe, reply, nowNs);
  }

  /** Takes a copy of a reply, or one more of those asked for, if {@code train} still takes any. */
  private void acceptFurther(
      long number,
      SentProbe probe,
      Reply reply,
      @Nullable ReplyTrain train,
      long arrivalNs,
      long nowNs) {
    boolean current = probe.state() == State.ANSWERED && number >= Math.max(log.head, sessionStart);
    if (train != null && probe.state() == State.ANSWERED) {
      if (reply.shaping == Shaping.DONE
          && train.add(reply.farSequence, reply.farSendNs, arrivalNs)) {
        probe.farSequence = train.lowest();
        if (current) {
          count(number, reply);
        }
        return;
      }
      if (reply.farSequence == reply.sequence
          && reply.farSendNs != train.farSendNs(reply.farSequence)
          && train.has(reply.farSequence)) {
        // Two replies under our own number: the reflector copies it and does not count.
        expectOneReply(probe);
        observer.onUnnumberedReplies(nowNs);
      }
    }
    if (current) {
      direction.onReply(reply.sequence, reply.farSequence);
    }
    // One of several replies that comes after the timeout is booked as lost, and is no copy.
    if (train != null || probe.replies == 1) {
      sink.onEvent(PathEvent.DUPLICATE, nowNs);
    }
  }

  /** Takes the far end's number, and what it says of the reply before. */
  private void count(long number, Reply reply) {
    if (reply.followsUp && lastAnswered >= log.head) {
      log.at(lastAnswered).followUp(reply.followedSequence, reply.followedNs);
    }
    lastAnswered = number;
    if (reply.timed) {
      direction.onReply(reply.sequence, reply.farSequence);
    }
  }

  private void expectOneReply(SentProbe probe) {
    release(probe);
    probe.replies = 1;
  }

  private void release(SentProbe probe) {
    if (probe.train != null) {
      spareTrains.add(probe.train);
      probe.train = null;
    }
  }

  /** Takes replies that our own socket dropped. */
  public void onSocketDrops(int count, long nowNs) {
    bookkeeper.onSocketDrops(count);
    for (int i = 0; i < count; i++) {
      sink.onEvent(PathEvent.SOCKET_DROP, nowNs);
    }
  }

  /** Whether a probe left from the present socket. */
  public boolean inSession(int sequence) {
    return log.numberOf(sequence) >= sessionStart;
  }

  public boolean settled() {
    return log.head == log.next;
  }

  /** When the oldest unsettled probe left; the largest long if there is none. */
  public long oldestOpenNs() {
    return settled() ? Long.MAX_VALUE : log.at(log.head).sendNs;
  }

  /** How long the oldest unsettled probe, or else one sent now, still has for its reply. */
  public long untilTimeoutNs(long nowNs) {
    return timeoutNs - (nowNs - Math.min(nowNs, oldestOpenNs()));
  }

  /** Whether the oldest unsettled probe is past the timeout; if not, none can be booked as lost. */
  public boolean mayBookLoss(long nowNs) {
    return !settled() && expired(log.at(log.head), nowNs);
  }

  /**
   * Hands over the probes whose fate is final. All that arrived before now must have been read.
   *
   * @param last whether no more probes are leaving, so that it is no use waiting for their replies
   */
  public void settle(long nowNs, boolean last) {
    while (!settled() && isFinal(log.at(log.head), nowNs, last)) {
      long number = log.head++;
      SentProbe probe = log.at(number);
      bookkeeper.book(number, probe, highestAnswered > number);
      release(probe);
    }
  }

  /** Hands over what is known at once. Probes that may yet be answered stay in flight for good. */
  public void abandon(long nowNs) {
    for (settle(nowNs, true); !settled(); settle(nowNs, true)) {
      SentProbe probe = log.at(log.head);
      if (probe.chaser != null) {
        probe.chaser = null;
      } else {
        log.head++;
        direction.forget();
      }
    }
  }

  private boolean isFinal(SentProbe probe, long nowNs, boolean last) {
    SentProbe chaser = probe.chaser;
    if (chaser != null && chaser.state() == State.IN_FLIGHT && !expired(chaser, nowNs)) {
      return false;
    }
    if (probe.state() != State.ANSWERED) {
      return !probe.wasSent() || (expired(probe, nowNs) && (last || waitedEnough(nowNs)));
    }
    if (probe.train != null && !probe.train.complete() && !expired(probe, nowNs)) {
      return false;
    }
    boolean followUpDue = probe.followUpPromised && log.head == lastAnswered;
    return !followUpDue || last || nowNs - probe.sendNs >= FOLLOW_UP_WAIT_NS;
  }

  private boolean waitedEnough(long nowNs) {
    if (highestAnswered > Math.max(log.head, skipped) || bookkeeper.inOutage()) {
      return true;
    }
    // The rest of a lost train shows nothing of an outage.
    long witness = log.head + PATIENCE_PROBES;
    while (witness < log.next && log.at(witness).trainPosition >= PATIENCE_PROBES) {
      witness++;
    }
    return witness < log.next && expired(log.at(witness), nowNs);
  }

  private boolean expired(SentProbe probe, long nowNs) {
    return nowNs - probe.sendNs > timeoutNs;
  }
}
