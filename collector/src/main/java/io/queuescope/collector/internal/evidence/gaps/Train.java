package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.internal.timeline.Series;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Packets of one size that were sent back to back: those from {@code head} to {@code tail}. */
public record Train(Series series, int head, int tail) {
  /** A train of this many packets shows a sustained rate, and makes a queue worth mentioning. */
  public static final int LEAST_LONG = 8;

  /** Every train in the series. */
  public static List<Train> allOf(Series series) {
    List<Train> trains = new ArrayList<>();
    for (int head : series.heads()) {
      int tail = head;
      while (!series.last(tail)) {
        tail++;
      }
      trains.add(new Train(series, head, tail));
    }
    return trains;
  }

  public int length() {
    return tail - head + 1;
  }

  /** Of each packet. */
  public double bits() {
    return series.bits(tail);
  }

  /** Whether every packet's arrival is known. */
  public boolean whole() {
    return timedUpTo(length());
  }

  /** Whether it has {@code packets} at its front whose arrivals are all known. */
  public boolean timedUpTo(int packets) {
    for (int i = head; i < head + packets; i++) {
      if (i > tail || !series.timed(i)) {
        return false;
      }
    }
    return true;
  }

  /** From the head's arrival to the tail's; NaN if either is not known. */
  public double spanSeconds() {
    return series.arrival(tail) - series.arrival(head);
  }

  /** The mean gap at which it was sent. */
  public double sendGap() {
    return (series.time[tail] - series.time[head]) / (tail - head);
  }

  /** How many packets passed before the first loss; its length if none was lost. */
  public int passed() {
    int i = head;
    while (i <= tail && !series.lost(i)) {
      i++;
    }
    return i - head;
  }

  /** Whether any packet arrived after the first that was lost. */
  public boolean passesAfterLoss() {
    return IntStream.rangeClosed(head + passed(), tail).anyMatch(series::timed);
  }

  /** From the head's arrival to the last that is known; NaN if the head's is not. */
  public double arrivingSeconds() {
    int last = tail;
    while (last > head && !series.timed(last)) {
      last--;
    }
    return series.arrival(last) - series.arrival(head);
  }

  /** Whether most packets from the first loss on were lost too, as when a limit is reached. */
  public boolean cutOff() {
    long lost = IntStream.rangeClosed(head, tail).filter(series::lost).count();
    return lost >= 2 && 2 * lost > length() - passed();
  }
}
