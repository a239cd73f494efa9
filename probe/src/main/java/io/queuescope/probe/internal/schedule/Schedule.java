package io.queuescope.probe.internal.schedule;

import io.queuescope.collector.ProbePlan;
import io.queuescope.probe.live.PathSettings;
import java.util.SplittableRandom;

/**
 * When one path's probes are due, free of sockets and clocks. The instants are a Poisson process
 * (RFC 2330 11.1.3), kept as absolute times so that lateness does not add up.
 */
public final class Schedule {
  /** An instant may move by this share of the mean gap either way, so that paths share wake-ups. */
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
  private final TrainMix trains;
  private double rate;
  private long slackNs;
  private long dueNs;
  private long gapNs;
  private long pacedNs;
  private long serveNs;

  /** A schedule of a path that shares its links with no other. */
  public Schedule(SplittableRandom random, boolean fineTimer) {
    this(random, fineTimer, Turns.forLongTrains());
  }

  public Schedule(SplittableRandom random, boolean fineTimer, Turns longTrains) {
    this.fineTimer = fineTimer;
    this.random = random;
    trains = new TrainMix(random, longTrains);
  }

  /** Follows a plan from now on, as far as the settings and the limits allow. */
  public void plan(PathSettings settings, ProbePlan plan, Pattern.Limits limits, long nowNs) {
    double newRate = trains.plan(settings, plan, limits, nowNs);
    if (newRate != rate) {
      rate = newRate;
      slackNs = Math.min(LONGEST_SLACK_NS, (long) (SLACK_SHARE * 1e9 / rate));
      // The process has no memory, so it may start afresh at any time.
      dueNs = nowNs;
      advance();
    }
  }

  private void advance() {
    gapNs = Math.round(-Math.log(1 - random.nextDouble()) / rate * 1e9);
    dueNs += gapNs;
    serveNs = dueNs;
  }

  /** Leaves out the instants up to now, and returns about how many they were. */
  public long skipTo(long nowNs) {
    long skipped = 1 + Math.round((nowNs - dueNs) / 1e9 * rate);
    dueNs = nowNs;
    advance();
    return skipped;
  }

  public long dueNs() {
    return dueNs;
  }

  /** Whether the gap before the instant that is due is too short to sleep through. */
  public boolean wakeful() {
    return gapNs < Math.min(WAKING_NS, WAKEFUL_SHARE * 1e9 / rate);
  }

  /** Moves on from the instant that was due, which was served at {@code nowNs}. */
  public void served(long nowNs) {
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
  public long serveNs() {
    return serveNs;
  }

  /** From when on it may be served, if the thread is awake for another path. */
  public long earliestNs() {
    // Waking makes it late by itself, and early and late together must not blur short gaps.
    long earlyNs = Math.max(0, slackNs - WAKING_NS);
    return wakeful() ? serveNs : Math.max(dueNs - earlyNs, Math.min(pacedNs, serveNs));
  }

  public double rate() {
    return rate;
  }

  public long slackNs() {
    return slackNs;
  }

  /** Decides what each instant carries. */
  public TrainMix trains() {
    return trains;
  }
}
