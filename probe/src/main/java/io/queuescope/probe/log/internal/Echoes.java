package io.queuescope.probe.log.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import java.util.Arrays;

/**
 * One run of numbered echoes, of which a log names the answered ones, in the order of their
 * replies. It passes them on in the order of sending, and gives the missing ones times between
 * their neighbours'.
 */
final class Echoes {
  /** Twelve days at one a second, in 16 MB. Past it the older half is passed on. */
  static final int MOST_HELD = 1 << 20;

  // In place of a round trip.
  static final long UNANSWERED = -1;
  static final long UNTIMED = -2;

  /** Takes each echo in the order of sending. */
  interface Taker {
    void take(long sendNs, long roundTripNs);
  }

  private final OutcomeSink sink;
  private final Taker taker;
  private long[] sendNs = new long[0];
  private long[] roundTripNs = new long[0];

  /** The number of the first that is held, and how many are. */
  private long first;

  private int held;
  private long answers;
  private long highestAnswered = Long.MIN_VALUE;
  private long previousSendNs;
  private boolean anyPassedOn;
  private boolean anyTime;

  /** For echoes without a time of their own. */
  long intervalNs;

  int mostHeld = MOST_HELD;

  /** Without times in the log, the first is sent at {@code startNs}. Events go to {@code sink}. */
  Echoes(OutcomeSink sink, Taker taker, long firstNumber, long startNs, long intervalNs) {
    this.sink = sink;
    this.intervalNs = intervalNs;
    this.taker = taker;
    first = firstNumber;
    previousSendNs = startNs;
  }

  /** The number after the highest so far. */
  long next() {
    return first + held;
  }

  boolean answered(long number) {
    return number >= first && number < next() && roundTripNs[(int) (number - first)] != UNANSWERED;
  }

  /** Takes a reply; {@code sentNs} may be {@code NO_TIME}. */
  void onReply(long number, long sentNs, long delayNs) {
    if (number < first || answered(number)) {
      sink.onEvent(number < first ? PathEvent.LATE : PathEvent.DUPLICATE, previousSendNs);
      return;
    }
    sentThrough(number);
    sendNs[(int) (number - first)] = sentNs;
    roundTripNs[(int) (number - first)] = delayNs;
    answers++;
    anyTime |= sentNs != NO_TIME;
    if (number < highestAnswered) {
      sink.onEvent(PathEvent.REORDERED, previousSendNs);
    }
    highestAnswered = Math.max(highestAnswered, number);
  }

  /** Takes it that all up to {@code number} were sent. */
  void sentThrough(long number) {
    while (next() <= number) {
      if (held >= mostHeld) {
        passOn(held / 2);
      } else if (held == sendNs.length) {
        sendNs = Arrays.copyOf(sendNs, Math.max(16, 2 * held));
        roundTripNs = Arrays.copyOf(roundTripNs, sendNs.length);
      }
      sendNs[held] = NO_TIME;
      roundTripNs[held++] = UNANSWERED;
    }
  }

  /**
   * Takes the count of replies that the tool itself gave, and returns whether the log lacks some.
   * Those are spread evenly over the gaps, so that no outage is made up.
   */
  boolean answeredInAll(long count) {
    long gaps = Arrays.stream(roundTripNs, 0, held).filter(each -> each == UNANSWERED).count();
    long unlogged = Math.min(gaps, count - answers);
    long credit = gaps / 2;
    for (int index = 0; index < held && unlogged > 0; index++) {
      credit += roundTripNs[index] == UNANSWERED ? unlogged : 0;
      if (credit >= gaps) {
        credit -= gaps;
        roundTripNs[index] = UNTIMED;
      }
    }
    return unlogged > 0;
  }

  /** Whether the log gave any echo a time. */
  boolean timed() {
    return anyTime;
  }

  /** Passes all on, and returns a time after the last. */
  long finish() {
    passOn(held);
    return previousSendNs + intervalNs;
  }

  private void passOn(int count) {
    learnInterval();
    int nextTimed = -1;
    for (int index = 0; index < count; index++) {
      nextTimed = nextTimed < index ? timedFrom(index) : nextTimed;
      long timeNs;
      if (nextTimed == held) {
        timeNs = previousSendNs + (anyPassedOn ? intervalNs : 0);
      } else if (anyPassedOn && nextTimed > index) {
        timeNs = previousSendNs + (sendNs[nextTimed] - previousSendNs) / (nextTimed - index + 1);
      } else {
        timeNs = sendNs[nextTimed] - (nextTimed - index) * intervalNs;
      }
      previousSendNs = timeNs;
      anyPassedOn = true;
      taker.take(timeNs, roundTripNs[index]);
    }
    held -= count;
    first += count;
    System.arraycopy(sendNs, count, sendNs, 0, held);
    System.arraycopy(roundTripNs, count, roundTripNs, 0, held);
  }

  private void learnInterval() {
    int earliest = timedFrom(0);
    int latest = held - 1;
    while (latest > earliest && sendNs[latest] == NO_TIME) {
      latest--;
    }
    if (latest > earliest && sendNs[latest] > sendNs[earliest]) {
      intervalNs =
          Math.min(
              Logs.LONGEST_DELAY_NS, (sendNs[latest] - sendNs[earliest]) / (latest - earliest));
    }
  }

  private int timedFrom(int from) {
    int index = from;
    while (index < held && sendNs[index] == NO_TIME) {
      index++;
    }
    return index;
  }
}
