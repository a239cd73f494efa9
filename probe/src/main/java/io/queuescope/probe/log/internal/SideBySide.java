package io.queuescope.probe.log.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.ProbeOutcome;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Takes the echoes of several paths, one path after the other, and passes them on in the order of
 * time. Reports along the way then cover all the paths that ran side by side.
 */
final class SideBySide {
  /** In about 40 MB. Further ones start a new order. */
  static final int MOST_ECHOES = 1_000_000;

  private record Echo(OutcomeSink path, long sendNs, long roundTripNs, int sizeBytes) {}

  private final List<Echo> waiting = new ArrayList<>();
  private final ProbeOutcome outcome = new ProbeOutcome();

  /** Takes a round trip, or what {@link Echoes} has in its place. */
  void add(OutcomeSink path, long sendNs, long roundTripNs, int sizeBytes) {
    if (waiting.size() == MOST_ECHOES) {
      passOn();
    }
    waiting.add(new Echo(path, sendNs, roundTripNs, sizeBytes));
  }

  int size() {
    return waiting.size();
  }

  void passOn() {
    waiting.sort(Comparator.comparingLong(Echo::sendNs));
    for (Echo echo : waiting) {
      Fate fate = echo.roundTripNs == Echoes.UNANSWERED ? Fate.LOST_UNKNOWN : Fate.RECEIVED;
      long replyNs = echo.roundTripNs >= 0 ? echo.sendNs + echo.roundTripNs : NO_TIME;
      outcome.reset(echo.sendNs, echo.sizeBytes, fate).repliedAt(NO_TIME, replyNs);
      echo.path.onOutcome(outcome.atTrainPosition(0));
    }
    waiting.clear();
  }
}
