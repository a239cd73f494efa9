package io.queuescope.collector.internal.window;

import io.queuescope.collector.Fate;
import io.queuescope.collector.ProbeOutcome;

/**
 * A private copy of consecutive outcomes, as columns. Times and delays are in seconds; one that was
 * not observed is NaN.
 */
public final class Probes {
  public final int count;

  // Set once, when the columns are filled.
  long originNs;
  long forwardOriginNs;

  /** When each was sent, after the first. */
  public final double[] time;

  /** Arrival on the far clock minus send time on the near one, less {@link #forwardOrigin}. */
  public final double[] forward;

  /** Without the time that the reflector {@code held} the probe. */
  public final double[] roundTrip;

  public final double[] held;
  public final int[] sizeBytes;
  public final int[] replyBytes;
  public final Fate[] fate;
  public final ProbeOutcome.Busy[] busy;
  public final ProbeOutcome.Role[] role;

  /** Sent at an instant of the schedule: a single probe, or the head of a train. */
  public final boolean[] instant;

  /** The first probe sent to another address. */
  public final boolean[] newPath;

  /** Stands for an instant that the sender served late. */
  public final boolean[] late;

  Probes(int count) {
    this.count = count;
    time = new double[count];
    forward = new double[count];
    roundTrip = new double[count];
    held = new double[count];
    sizeBytes = new int[count];
    replyBytes = new int[count];
    fate = new Fate[count];
    busy = new ProbeOutcome.Busy[count];
    role = new ProbeOutcome.Role[count];
    instant = new boolean[count];
    newPath = new boolean[count];
    late = new boolean[count];
  }

  /** What was taken off each of {@link #forward}, so that a clock's offset costs no precision. */
  public double forwardOrigin() {
    return forwardOriginNs / 1e9;
  }

  /** Whether the far end stamped its arrival. */
  public boolean stamped(int i) {
    return !Double.isNaN(forward[i]);
  }

  public boolean returned(int i) {
    return !Double.isNaN(roundTrip[i]);
  }

  public long timeNs(int i) {
    return originNs + Math.round(time[i] * 1e9);
  }
}
