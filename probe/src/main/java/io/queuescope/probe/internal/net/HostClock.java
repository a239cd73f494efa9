package io.queuescope.probe.internal.net;

import io.queuescope.collector.ProbeOutcome;
import java.util.function.LongSupplier;

/**
 * The timeline of all local times: the wall clock as it stood at the start, carried on by the
 * monotonic clock, so that no step bends it. Kernel timestamps and the times in packets are on the
 * wall clock, and are converted by its distance from the timeline. One thread uses an instance.
 */
public final class HostClock {
  /** Two readings of the monotonic clock this close pin the wall clock's reading between them. */
  private static final long TIGHT_BRACKET_NS = 1_000;

  private static final int ATTEMPTS = 8;

  /** How long the kernel may hold a packet between stamping it and queueing it for us. */
  private static final long DELIVERY_NS = 1_000_000;

  private final LongSupplier monotonicNs;
  private final LongSupplier wallNs;
  private final long smallestStepNs;
  private final long originNs;

  private long aheadNs;
  private long aheadErrorNs;
  private long aheadBeforeStepNs;
  private long confirmedNs;
  private long stepAfterNs;
  private long stepBeforeNs = Long.MIN_VALUE;

  /**
   * Starts a timeline.
   *
   * @param smallestStepNs a change of the wall clock below this is taken for its granularity
   */
  public HostClock(LongSupplier monotonicNs, LongSupplier wallNs, long smallestStepNs) {
    this.monotonicNs = monotonicNs;
    this.wallNs = wallNs;
    this.smallestStepNs = smallestStepNs;
    long origin = 0;
    aheadErrorNs = Long.MAX_VALUE;
    for (int attempt = 0; attempt < 100; attempt++) {
      long before = monotonicNs.getAsLong();
      long wall = wallNs.getAsLong();
      long errorNs = (monotonicNs.getAsLong() - before) / 2;
      if (errorNs < aheadErrorNs) {
        aheadErrorNs = errorNs;
        origin = wall - before - errorNs;
      }
    }
    originNs = origin;
    confirmedNs = nowNs();
  }

  public long nowNs() {
    return monotonicNs.getAsLong() + originNs;
  }

  /** What the wall clock, as last seen, shows at a time on the timeline. */
  public long toWall(long timeNs) {
    return timeNs + aheadNs;
  }

  /** Looks for a step of the wall clock. Call it after reading timestamps, before converting. */
  public void checkForStep() {
    for (int attempt = 1; ; attempt++) {
      long before = nowNs();
      long wall = wallNs.getAsLong();
      long errorNs = (nowNs() - before) / 2;
      long seenAheadNs = wall - before - errorNs;
      boolean stepped = Math.abs(seenAheadNs - aheadNs) > errorNs + aheadErrorNs + smallestStepNs;
      if (!stepped) {
        confirmedNs = before;
        return;
      }
      if (2 * errorNs <= TIGHT_BRACKET_NS || attempt == ATTEMPTS) {
        aheadBeforeStepNs = aheadNs;
        aheadNs = seenAheadNs;
        aheadErrorNs = errorNs;
        stepAfterNs = confirmedNs;
        stepBeforeNs = before + 2 * errorNs;
        confirmedNs = before;
        return;
      }
    }
  }

  /**
   * Puts a wall-clock timestamp on the timeline. Near a step it may have been taken on either side;
   * the side is chosen on which it falls between {@code notBeforeNs} and now.
   *
   * @return {@link ProbeOutcome#NO_TIME} if that leaves both sides or neither
   */
  public long fromWall(long stampNs, long notBeforeNs) {
    long earliestNs = notBeforeNs - DELIVERY_NS;
    long ifAfter = stampNs - aheadNs;
    if (stepBeforeNs < earliestNs) {
      return ifAfter;
    }
    long ifBefore = stampNs - aheadBeforeStepNs;
    boolean after = ifAfter >= Math.max(earliestNs, stepAfterNs) && ifAfter <= nowNs();
    boolean before = ifBefore >= earliestNs && ifBefore <= stepBeforeNs;
    if (after == before) {
      return ProbeOutcome.NO_TIME;
    }
    return after ? ifAfter : ifBefore;
  }
}
