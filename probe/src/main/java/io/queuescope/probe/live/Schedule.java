package io.queuescope.probe.live;

import java.util.SplittableRandom;

/**
 * When one path's probes are due, and which are trains. The instants are a Poisson process (RFC
 * 2330 11.1.3), kept as absolute times so that lateness does not add up.
 */
final class Schedule {
  /** A little under a twentieth, which leaves room for the spread of a Poisson count. */
  private static final double SHARE_OF_CAPACITY = 0.045;

  /** Trains back off first, but keep this much of the budget, since they measure the capacity. */
  private static final double TRAIN_SHARE_OF_BUDGET = 1.0 / 3;

  /** However slow the link is thought to be, the path is still watched. */
  private static final double SLOWEST_BACKED_OFF_RATE = 1;

  /** A token bucket cuts off chance runs of trains, which bounds the load of any minute. */
  private static final double TRAIN_REFILL = 1.02;

  private static final double TRAIN_BURST_SECONDS = 2;
  private static final double SMALLEST_TRAIN_BURST = 6;

  /** An instant may slip by this share of the mean gap, so that paths can share wake-ups. */
  private static final double SLACK_SHARE = 0.01;

  private static final long LONGEST_SLACK_NS = 1_000_000;

  /** Waking takes up to about this long, which would swallow a shorter gap. */
  private static final long WAKING_NS = 120_000;

  /** Only gaps under this share of the mean are waited out awake, which bounds the cost. */
  private static final double WAKEFUL_SHARE = 0.12;

  /** A coarse timer or a busy scheduler needs this much made up at once, or it might never be. */
  private static final long BURST_NS = 4_000_000;

  /** A fine timer is allowed no burst until it is this many mean gaps behind. */
  private static final double GAPS_BEFORE_BURST = 8;

  private final SplittableRandom random;
  private final boolean fineTimer;
  private double rate;
  private double trainRate;
  private double trainBurst;
  private double trainTokens = Double.POSITIVE_INFINITY;
  private double bitsPerSecond;
  private long slackNs;
  private long dueNs;
  private long gapNs;
  private long pacedNs;
  private long serveNs;
  private boolean train;

  Schedule(SplittableRandom random, boolean fineTimer) {
    this.fineTimer = fineTimer;
    this.random = random;
  }

  /**
   * Sets the rates to those of the settings, or lower so as to fit the capacity.
   *
   * @param capacityBps infinite if unknown
   */
  void plan(PathSettings settings, double capacityBps, long nowNs) {
    double budgetBps = SHARE_OF_CAPACITY * capacityBps;
    double probeBits = settings.probeBits();
    double trainBits = settings.trainBits();
    double newRate = settings.rate();
    trainRate = settings.trainRate();
    if (settings.bitsPerSecond() > budgetBps) {
      double fitting = (budgetBps - newRate * probeBits) / Math.max(1, trainBits - probeBits);
      trainRate =
          Math.min(trainRate, Math.max(fitting, TRAIN_SHARE_OF_BUDGET * budgetBps / trainBits));
      double affordable = trainRate + (budgetBps - trainRate * trainBits) / probeBits;
      newRate = Math.min(newRate, Math.max(affordable, SLOWEST_BACKED_OFF_RATE));
    }
    double affordableBurst = Math.max(1, TRAIN_BURST_SECONDS * budgetBps / trainBits);
    trainBurst =
        Math.min(affordableBurst, Math.max(SMALLEST_TRAIN_BURST, TRAIN_BURST_SECONDS * trainRate));
    bitsPerSecond = (newRate - trainRate) * probeBits + trainRate * trainBits;
    if (newRate != rate) {
      rate = newRate;
      slackNs = Math.min(LONGEST_SLACK_NS, (long) (SLACK_SHARE * 1e9 / rate));
      // The process has no memory, so it may start afresh at any time.
      dueNs = nowNs;
      advance();
    }
  }

  private void advance() {
    double gapSeconds = -Math.log(1 - random.nextDouble()) / rate;
    gapNs = Math.round(gapSeconds * 1e9);
    dueNs += gapNs;
    serveNs = dueNs;
    trainTokens = Math.min(trainBurst, trainTokens + TRAIN_REFILL * trainRate * gapSeconds);
    train = random.nextDouble() * rate < trainRate && (trainTokens >= 1 || trainRate == rate);
    if (train) {
      trainTokens = Math.max(0, trainTokens - 1);
    }
  }

  /** Leaves out the instants up to now, and returns about how many they were. */
  long skipTo(long nowNs) {
    long skipped = 1 + Math.round((nowNs - dueNs) / 1e9 * rate);
    dueNs = nowNs;
    advance();
    return skipped;
  }

  long dueNs() {
    return dueNs;
  }

  /** Whether the gap before the instant that is due is too short to sleep through. */
  boolean wakeful() {
    return gapNs < Math.min(WAKING_NS, WAKEFUL_SHARE * 1e9 / rate);
  }

  /** Moves on from the instant that was due, which was served at {@code nowNs}. */
  void served(long nowNs) {
    boolean burst = !fineTimer || nowNs - dueNs > GAPS_BEFORE_BURST * 1e9 / rate;
    advance();
    pacedNs = Math.max(pacedNs, burst ? nowNs - BURST_NS : nowNs) + gapNs / 2;
    serveNs = Math.max(dueNs, wakeful() ? nowNs + gapNs : pacedNs);
  }

  /**
   * When to serve the instant that is due. Lateness does not close a short gap, and a backlog is
   * made up at twice the rate: in one burst, probes would overflow a buffer that counts packets,
   * and overstate its loss.
   */
  long serveNs() {
    return serveNs;
  }

  long slackNs() {
    return slackNs;
  }

  /** Whether the instant that is due carries a train. */
  boolean train() {
    return train;
  }

  double bitsPerSecond() {
    return bitsPerSecond;
  }
}
