package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.Fate;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.ProbeOutcome.Role;
import io.queuescope.collector.internal.window.Probes;

/** Picks one direction's packets out of the outcomes. It is the last place that knows which. */
final class SeriesMaker {
  /** Losses of unknown direction up to this share of all go to the direction that loses more. */
  private static final double NEGLIGIBLE_UNKNOWN_SHARE = 0.25;

  private final Probes probes;
  private final CorrectedDelays delays;
  private final Way way;

  SeriesMaker(Probes probes, CorrectedDelays delays, Way way) {
    this.probes = probes;
    this.delays = delays;
    this.way = way;
  }

  /** How many samples were lost, by direction. */
  record Losses(int forward, int reverse, int unknown) {
    static Losses among(Probes probes, int[] rows) {
      int forward = 0;
      int reverse = 0;
      int unknown = 0;
      for (int i : rows) {
        if (probes.fate[i] != Fate.RECEIVED && probes.instant[i]) {
          forward += probes.fate[i] == Fate.LOST_FORWARD ? 1 : 0;
          reverse += probes.fate[i] == Fate.LOST_REVERSE ? 1 : 0;
          unknown += probes.fate[i] == Fate.LOST_UNKNOWN ? 1 : 0;
        }
      }
      return new Losses(forward, reverse, unknown);
    }

    /** Whether it is known of nearly all which way they happened. */
    boolean haveDirection() {
      return unknown <= NEGLIGIBLE_UNKNOWN_SHARE * (forward + reverse + unknown);
    }
  }

  /** The series of the outcomes at {@code rows}. */
  Series make(int[] rows) {
    Losses losses = Losses.among(probes, rows);
    boolean ownsUnknown =
        !losses.haveDirection() || (losses.reverse > losses.forward) == (way == Way.REVERSE);
    Series series = new Series(countCrossing(rows, ownsUnknown));
    int next = 0;
    int position = 0;
    double sendShift = 0;
    for (int i : rows) {
      position = probes.instant[i] ? 0 : position;
      double delay = delay(i);
      if (way == Way.REVERSE && !Double.isNaN(delay)) {
        // A lost reply has no send time, so the shift of the one before stands in.
        sendShift = probes.roundTrip[i] + probes.held[i] - delay;
      }
      double time = probes.time[i] + sendShift;
      if (crosses(i, ownsUnknown)) {
        series.time[next] = time;
        series.delay[next] = delay;
        series.sizeBytes[next] = way == Way.REVERSE ? probes.replyBytes[i] : probes.sizeBytes[i];
        series.withPrevious[next] = position > Series.FRONT_PACKETS && leftWithPrevious(i);
        series.position[next] = position++;
        series.lost[next] = lost(probes.fate[i], ownsUnknown);
        series.unsure[next] = probes.fate[i] == Fate.LOST_UNKNOWN;
        series.busy[next++] = way == Way.FORWARD ? probes.busy[i] : ProbeOutcome.Busy.UNKNOWN;
      } else if (probes.role[i] == Role.CHASER && position > 1 && time > series.time[next - 1]) {
        // One that left before the train's end overtook in this host's own queue.
        series.chaserArrival[next - 1] = time + delay;
      }
    }
    return series;
  }

  /** All that the outcomes at {@code rows} put on this direction, in a series or not. */
  double bits(int[] rows) {
    double bytes = 0;
    for (int i : rows) {
      if (way == Way.REVERSE) {
        bytes += probes.fate[i] == Fate.LOST_FORWARD ? 0 : probes.replyBytes[i];
      } else {
        bytes += probes.role[i] == Role.EXTRA_REPLY ? 0 : probes.sizeBytes[i];
      }
    }
    return 8 * bytes;
  }

  private boolean leftWithPrevious(int i) {
    return probes.time[i] == probes.time[i - 1]
        && (way != Way.REVERSE
            || (probes.role[i] == Role.EXTRA_REPLY && probes.held[i] == probes.held[i - 1]));
  }

  private int countCrossing(int[] rows, boolean ownsUnknown) {
    int count = 0;
    for (int i : rows) {
      count += crosses(i, ownsUnknown) ? 1 : 0;
    }
    return count;
  }

  private boolean crosses(int i, boolean ownsUnknown) {
    if (way != Way.REVERSE) {
      return probes.role[i] == Role.PROBE;
    }
    // Short replies to a train are neither samples nor a train worth the name.
    boolean shortened = !probes.instant[i] && probes.replyBytes[i] < probes.sizeBytes[i] / 2;
    return probes.role[i] != Role.CHASER
        && !shortened
        && (probes.fate[i] == Fate.RECEIVED || lost(probes.fate[i], ownsUnknown));
  }

  private double delay(int i) {
    return way == Way.REVERSE ? delays.back()[i] : delays.out()[i];
  }

  private boolean lost(Fate fate, boolean ownsUnknown) {
    return fate != Fate.RECEIVED
        && switch (fate) {
          case RECEIVED, LOST_LOCAL -> false;
          case LOST_FORWARD -> way != Way.REVERSE;
          case LOST_REVERSE -> way != Way.FORWARD;
          case LOST_UNKNOWN -> ownsUnknown || way == Way.ROUND_TRIP;
        };
  }
}
