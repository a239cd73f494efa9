package io.queuescope.probe.internal.schedule;

/** Keeps something that many paths do apart in time, since they often share their first links. */
public final class Turns {
  /** Long trains are planned to queue for 20 ms at most, so one has drained before the next. */
  private static final long BETWEEN_LONG_TRAINS_NS = 50_000_000;

  /** The first routers answer all paths, and ration their answers. */
  private static final long BETWEEN_HOP_PROBES_NS = 20_000_000;

  private final long apartNs;
  private long freeNs = Long.MIN_VALUE;

  private Turns(long apartNs) {
    this.apartNs = apartNs;
  }

  public static Turns forLongTrains() {
    return new Turns(BETWEEN_LONG_TRAINS_NS);
  }

  public static Turns forHopProbes() {
    return new Turns(BETWEEN_HOP_PROBES_NS);
  }

  /** Takes the turn if it is free. */
  public boolean take(long nowNs) {
    if (nowNs < freeNs) {
      return false;
    }
    freeNs = nowNs + apartNs;
    return true;
  }
}
