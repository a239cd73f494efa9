package io.queuescope.probe.passive.internal;

import java.util.Arrays;

/**
 * Tells from their send times whether probes are periodic, and so no Poisson samples. It weighs
 * each gap by its length, which keeps the short gaps within trains out of it. Periodic probes then
 * spend nearly all the time in gaps within a quarter of the usual one, and Poisson probes 26 % of
 * it.
 */
public final class Spacing {
  private static final int FIRST_LOOK_GAPS = 16;
  private static final int MOST_GAPS = 2048;
  private static final double NEAR_USUAL = 0.25;
  private static final double POISSON_SHARE = 0.26;

  /** Five standard deviations of that share, times the root of the count of instants. */
  private static final double CHANCE = 2.7;

  private static final double LEAST_PERIODIC_SHARE = 0.45;

  /** The longest of so many gaps may be an outage, and would outweigh all the others. */
  private static final int GAPS_PER_OUTAGE = 32;

  /** A gap this many times shorter than the usual one is within a train. */
  private static final int WITHIN_TRAIN = 20;

  private long[] gapsNs = new long[FIRST_LOOK_GAPS];
  private int gaps = -1;
  private long lastNs;
  private boolean periodic;

  /** Takes the send times in order. Returns whether the verdict has changed. */
  public boolean onSend(long sendNs) {
    if (gaps == MOST_GAPS) {
      return false;
    }
    if (gaps == gapsNs.length) {
      gapsNs = Arrays.copyOf(gapsNs, 2 * gaps);
    }
    if (gaps >= 0) {
      gapsNs[gaps] = Math.max(0, sendNs - lastNs);
    }
    lastNs = sendNs;
    return ++gaps == gapsNs.length && reconsider();
  }

  /** Judges by all the gaps so far. Returns whether the verdict has changed. */
  public boolean reconsider() {
    boolean before = periodic;
    periodic = gaps > 0 && periodic(Arrays.copyOf(gapsNs, gaps));
    return periodic != before;
  }

  /** True until the gaps show otherwise. */
  public boolean mayBePoisson() {
    return !periodic;
  }

  private static boolean periodic(long[] gapsNs) {
    Arrays.sort(gapsNs);
    long longNs = gapsNs[gapsNs.length - 1 - gapsNs.length / GAPS_PER_OUTAGE];
    long betweenTrains =
        Arrays.stream(gapsNs).filter(gapNs -> gapNs > longNs / WITHIN_TRAIN).count();
    int count = gapsNs.length - 1 - (int) betweenTrains / GAPS_PER_OUTAGE;
    double totalNs = Arrays.stream(gapsNs, 0, count).asDoubleStream().sum();
    int middle = 0;
    for (double belowNs = 0; middle < count - 1 && belowNs + gapsNs[middle] < totalNs / 2; ) {
      belowNs += (double) gapsNs[middle++];
    }
    long usualNs = gapsNs[middle];
    double nearNs = 0;
    int instants = 0;
    for (int i = 0; i < count; i++) {
      nearNs += Math.abs(gapsNs[i] - usualNs) <= NEAR_USUAL * usualNs ? (double) gapsNs[i] : 0;
      instants += gapsNs[i] > usualNs / WITHIN_TRAIN ? 1 : 0;
    }
    return nearNs / totalNs
        > Math.max(LEAST_PERIODIC_SHARE, POISSON_SHARE + CHANCE / Math.sqrt(instants));
  }
}
