package io.queuescope.agent.daemon;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides which path is estimated when. All take turns, at a pace that keeps estimating a small
 * part of what probing costs. A path that has changed, is new or is in trouble goes ahead of its
 * turn, paid for from savings that accrue at the same rate. It reads no clock, and serves one
 * thread.
 */
final class Rota<P extends Rota.Subject> {
  /** What the rota asks of a path. Each answer must be cheap. */
  interface Subject {
    /** Whether it went up or down since its report. */
    boolean flipped();

    /** Whether its delay or loss is no longer what its report says. */
    boolean moved();

    /** Whether its report says congested or lossy, so that somebody is likely to be watching. */
    boolean troubled();

    /** Whether its trains follow its reports. */
    boolean adapts();

    double probesPerSecond();
  }

  /** The share of a core is this for each probe a second, within the two bounds below. */
  private static final double SECONDS_PER_PROBE = 1.5e-6;

  private static final double LEAST_SHARE = 0.005;
  private static final double MOST_SHARE = 0.25;

  private static final double SHORTEST_CYCLE_SECONDS = 1;
  private static final double LONGEST_CYCLE_SECONDS = 60;

  /** A few paths stay fresh even while the code is cold and slow. */
  private static final double CYCLE_SECONDS_FOR_FEW = 1;

  private static final double CYCLE_SECONDS_PER_PATH = 1.5;

  static final double SURVEY_EVERY_SECONDS = 0.5;

  /**
   * Estimates follow each other for up to this long, since each finds the processor's caches warm.
   */
  private static final double LONGEST_SPELL_SECONDS = 0.02;

  /**
   * Enough to estimate a thousand paths that change together. Mere watching gets the upper half.
   */
  private static final double MOST_SAVED_SECONDS = 3;

  /**
   * A path that keeps moving waits twice as long each time, so that it cannot use up the savings.
   */
  private static final double LEAST_PATIENCE_SECONDS = 1;

  private static final double MOST_PATIENCE_SECONDS = 32;

  /** Trains that adapt take several reports to suit a new path. */
  private static final double WATCH_NEW_SECONDS = 30;

  /** The first report after a change has seen little of it. */
  private static final double WATCH_CHANGED_SECONDS = 15;

  private static final double WATCH_EVERY_SECONDS = 2;

  /** A change mostly shows its new state within this, so it is looked at as often as it may be. */
  private static final double WATCH_CLOSELY_SECONDS = 5;

  private static final double WATCH_TROUBLED_EVERY_SECONDS = 5;

  private static final class Entry<P> {
    final P path;
    final double addedSeconds;
    double watchedUntilSeconds;
    double changedSeconds = Double.NEGATIVE_INFINITY;
    double estimatedSeconds;
    double patienceSeconds = LEAST_PATIENCE_SECONDS;
    boolean changed;

    Entry(P path, double nowSeconds) {
      this.path = path;
      addedSeconds = nowSeconds;
      watchedUntilSeconds = nowSeconds;
      estimatedSeconds = nowSeconds;
    }
  }

  /** The one that was estimated longest ago comes first. */
  private final Map<P, Entry<P>> entries = new LinkedHashMap<>();

  private final Deque<Entry<P>> early = new ArrayDeque<>();
  private double probesPerSecond;
  private double savedSeconds = MOST_SAVED_SECONDS;
  private double surveyedSeconds = Double.NEGATIVE_INFINITY;
  private double nextTurnSeconds = Double.NEGATIVE_INFINITY;
  private double restUntilSeconds = Double.NEGATIVE_INFINITY;
  private boolean inTurn;
  private volatile double cycleSeconds = Double.NaN;

  /** The path to estimate now, after which {@link #done} is due; null if it is time to rest. */
  @Nullable P next(Collection<P> paths, double nowSeconds) {
    if (nowSeconds >= surveyedSeconds + SURVEY_EVERY_SECONDS) {
      survey(paths, nowSeconds);
    }
    if (entries.isEmpty() || nowSeconds < restUntilSeconds - LONGEST_SPELL_SECONDS) {
      return null;
    }
    // The turns alternate with the others, so that neither can starve.
    if (!early.isEmpty() && (inTurn || nowSeconds < nextTurnSeconds)) {
      Entry<P> entry = early.remove();
      if (savedSeconds > (entry.changed ? 0 : MOST_SAVED_SECONDS / 2)) {
        if (entry.changed) {
          entry.patienceSeconds = Math.min(MOST_PATIENCE_SECONDS, 2 * entry.patienceSeconds);
          entry.changedSeconds = nowSeconds;
          entry.watchedUntilSeconds =
              Math.max(entry.watchedUntilSeconds, nowSeconds + WATCH_CHANGED_SECONDS);
        }
        inTurn = false;
        return entry.path;
      }
      early.clear();
    }
    if (nowSeconds < nextTurnSeconds) {
      return null;
    }
    Entry<P> oldest = entries.values().iterator().next();
    early.remove(oldest);
    cycleSeconds = nowSeconds - oldest.estimatedSeconds;
    inTurn = true;
    return oldest.path;
  }

  /** Takes note that the path which {@link #next} gave was estimated between the two times. */
  void done(P path, double startSeconds, double endSeconds) {
    double costSeconds = endSeconds - startSeconds;
    Entry<P> entry = Objects.requireNonNull(entries.remove(path));
    entry.estimatedSeconds = startSeconds;
    entries.put(path, entry);
    restUntilSeconds = Math.max(restUntilSeconds, startSeconds) + 2 * costSeconds;
    if (inTurn) {
      // Turns wait for the next survey, and are then taken together.
      nextTurnSeconds =
          Math.max(nextTurnSeconds, startSeconds - SURVEY_EVERY_SECONDS)
              + turnSeconds(costSeconds, entries.size(), probesPerSecond);
    } else {
      savedSeconds -= costSeconds;
    }
  }

  /** When {@link #next} may have a path again. */
  double wakeSeconds() {
    double surveySeconds = surveyedSeconds + SURVEY_EVERY_SECONDS;
    boolean idle = entries.isEmpty() || (early.isEmpty() && nextTurnSeconds > surveyedSeconds);
    return idle ? surveySeconds : Math.min(restUntilSeconds - LONGEST_SPELL_SECONDS, surveySeconds);
  }

  /** How long the path that last had its turn had waited; NaN without paths. Any thread may ask. */
  double cycleSeconds() {
    return cycleSeconds;
  }

  /** The time from the start of one turn to the next. Never is more than half of it work. */
  static double turnSeconds(double costSeconds, int paths, double probesPerSecond) {
    double longestCycle =
        Math.min(LONGEST_CYCLE_SECONDS, CYCLE_SECONDS_FOR_FEW + CYCLE_SECONDS_PER_PATH * paths);
    double paced =
        Math.min(
            longestCycle / paths,
            Math.max(SHORTEST_CYCLE_SECONDS / paths, costSeconds / share(probesPerSecond)));
    return Math.max(paced, 2 * costSeconds);
  }

  private static double share(double probesPerSecond) {
    return Math.min(MOST_SHARE, Math.max(LEAST_SHARE, SECONDS_PER_PROBE * probesPerSecond));
  }

  private void survey(Collection<P> paths, double nowSeconds) {
    double earnedSeconds = share(probesPerSecond) * (nowSeconds - surveyedSeconds);
    savedSeconds = Math.min(MOST_SAVED_SECONDS, savedSeconds + earnedSeconds);
    surveyedSeconds = nowSeconds;
    probesPerSecond = 0;
    for (P path : paths) {
      entries.computeIfAbsent(path, added -> new Entry<>(added, nowSeconds));
      probesPerSecond += path.probesPerSecond();
    }
    if (entries.size() > paths.size()) {
      entries.keySet().retainAll(new HashSet<>(paths));
      cycleSeconds = entries.isEmpty() ? Double.NaN : cycleSeconds;
    }
    early.clear();
    entries.values().stream()
        .filter(entry -> cannotWait(entry, nowSeconds))
        .sorted(
            Comparator.comparingDouble(
                entry -> entry.changed ? entry.patienceSeconds : Double.POSITIVE_INFINITY))
        .forEach(early::add);
  }

  private boolean cannotWait(Entry<P> entry, double nowSeconds) {
    double ageSeconds = nowSeconds - entry.estimatedSeconds;
    double calmSeconds = nowSeconds - entry.changedSeconds;
    entry.changed =
        ageSeconds >= LEAST_PATIENCE_SECONDS
            && (entry.path.flipped()
                || (calmSeconds >= entry.patienceSeconds && entry.path.moved()));
    if (!entry.changed && calmSeconds >= 2 * entry.patienceSeconds) {
      entry.patienceSeconds = LEAST_PATIENCE_SECONDS;
    }
    double everySeconds =
        calmSeconds < WATCH_CLOSELY_SECONDS ? LEAST_PATIENCE_SECONDS : WATCH_EVERY_SECONDS;
    return entry.changed || (ageSeconds >= everySeconds && isWatched(entry, nowSeconds));
  }

  private boolean isWatched(Entry<P> entry, double nowSeconds) {
    double ageSeconds = nowSeconds - entry.estimatedSeconds;
    double lifeSeconds = nowSeconds - entry.addedSeconds;
    // Where no trains wait for it, a new path is worth another report once its probes have doubled.
    boolean young =
        entry.path.adapts()
            ? lifeSeconds < WATCH_NEW_SECONDS
            : lifeSeconds < WATCH_NEW_SECONDS / 2 && 2 * ageSeconds >= lifeSeconds;
    return young
        || nowSeconds < entry.watchedUntilSeconds
        || (ageSeconds >= WATCH_TROUBLED_EVERY_SECONDS && entry.path.troubled());
  }
}
