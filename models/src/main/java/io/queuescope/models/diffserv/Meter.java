package io.queuescope.models.diffserv;

import io.queuescope.models.diffserv.DiffservLink.Marking;

/** The edge's marking of one flow. Thresholds double from level to level, around the contract. */
record Meter(double contractedBps, int levels, Marking marking) {
  /** A rate this near above a threshold counts as on it, and keeps the better level. */
  private static final double EQUALITY = 1e-9;

  /** A flow's rate, and the share of its packets at each level from 1 up. */
  static final class Sending {
    final double rateBps;
    final double[] mix;

    private Sending(double rateBps, int levels) {
      this.rateBps = rateBps;
      this.mix = new double[levels];
    }

    double meanLevel() {
      double mean = 0;
      for (int at = 0; at < mix.length; at++) {
        mean += (at + 1) * mix[at];
      }
      return mean;
    }
  }

  /** The rate above which level {@code level + 1} is lost: infinite for 0, and 0 for the best. */
  double thresholdBps(int level) {
    if (level == 0) {
      return Double.POSITIVE_INFINITY;
    }
    return level == levels ? 0 : contractedBps * Math.pow(2, levels / 2.0 - level - 0.5);
  }

  /** The level of a whole flow under per-flow marking. */
  int level(double rateBps) {
    int level = levels;
    while (rateBps > thresholdBps(level - 1) * (1 + EQUALITY)) {
      level--;
    }
    return level;
  }

  /** The part of a rate, which may be infinite, that per-packet marking gives to a level. */
  double partBps(double rateBps, int level) {
    return Math.max(0, Math.min(rateBps, thresholdBps(level - 1)) - thresholdBps(level));
  }

  Sending at(double rateBps) {
    Sending sending = new Sending(rateBps, levels);
    if (marking == Marking.PER_FLOW || rateBps == 0) {
      sending.mix[level(rateBps) - 1] = 1;
      return sending;
    }
    for (int level = 1; level <= levels; level++) {
      sending.mix[level - 1] = partBps(rateBps, level) / rateBps;
    }
    return sending;
  }

  /**
   * A point on a path along which rate and mix are continuous. The position is the logarithm of the
   * rate, but under per-flow marking it runs on for one unit at each threshold while the packets
   * move to the next level.
   */
  Sending along(double position) {
    if (marking == Marking.PER_PACKET) {
      return at(Math.exp(position));
    }
    int level = levels;
    for (; level > 1; level--) {
      double moved = position - (levels - level) - Math.log(thresholdBps(level - 1));
      if (moved <= 0) {
        break;
      }
      if (moved < 1) {
        Sending sending = new Sending(thresholdBps(level - 1), levels);
        sending.mix[level - 1] = 1 - moved;
        sending.mix[level - 2] = moved;
        return sending;
      }
    }
    Sending sending = new Sending(Math.exp(position - (levels - level)), levels);
    sending.mix[level - 1] = 1;
    return sending;
  }

  /** Where {@link #along} reaches a rate. */
  double position(double rateBps) {
    return Math.log(rateBps) + (marking == Marking.PER_PACKET ? 0 : levels - level(rateBps));
  }
}
