package io.queuescope.collector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The analysis of consecutive probes: corrects the clocks, takes out outages, cuts at route
 * changes, and estimates each segment. Earlier probes may lead in; they only help to recognise
 * changes at the start.
 */
final class Stretch {
  /** A longer silence of the sender is a pause, and does not count as probing time. */
  private static final double LEAST_PAUSE_SECONDS = 5;

  /** Every stamp is rounded to a nanosecond at best, and a delay is made of two. */
  private static final double FINEST_NOISE_SECONDS = 4e-9;

  /** One for each route, in order of time; never empty. */
  final List<Findings> findings = new ArrayList<>();

  final double[] roundTrips;
  final long firstNs;
  final long lastNs;
  final int count;

  /** What is remembered once this stretch has passed. */
  final PathMemory memory;

  /**
   * The far clock minus the sender's at the end, how far off that may be, and the same for the
   * skew; NaN if unknown.
   */
  final double offset;

  final double offsetError;
  final double skew;
  final double skewError;

  private final Probes probes;
  private final Hints hints;
  private final boolean poisson;
  private final boolean twoWay;
  private final double leastNoise;
  private final boolean[] usable;
  private boolean returnAtFloor;

  /** Analyses {@code probes} from index {@code from} on, and rewrites their forward delays. */
  Stretch(Probes probes, int from, Hints hints, boolean poisson, PathMemory before) {
    this.probes = probes;
    this.hints = hints;
    this.poisson = poisson;
    count = probes.count - from;
    firstNs = probes.timeNs(from);
    lastNs = probes.timeNs(probes.count - 1);
    int[] timed = probes.where(probes::timed);
    int[] bothWays = probes.where(i -> probes.timed(i) && !Double.isNaN(probes.roundTrip[i]));
    twoWay = bothWays.length > timed.length / 2;
    leastNoise = Math.max(FINEST_NOISE_SECONDS, 2 * resolution(timed));
    boolean oneClock = !twoWay && hints.baseDelaySeconds() != null;
    int[] latest =
        Arrays.copyOfRange(
            bothWays, Math.max(0, bothWays.length - FloorLevels.BLOCK), bothWays.length);
    double[] rawForward = Stats.map(latest, i -> probes.forward[i]);
    ClockCorrection clock = new ClockCorrection(probes, twoWay, oneClock, leastNoise);
    double[] back =
        Stats.map(probes.where(i -> true), i -> probes.roundTrip[i] - probes.forward[i]);
    roundTrips =
        Stats.map(
            probes.where(
                i -> i >= from && !probes.follower[i] && !Double.isNaN(probes.roundTrip[i])),
            i -> probes.roundTrip[i]);
    List<Outages.Outage> outages = Outages.find(probes);
    usable = usable(outages);
    TreeSet<Integer> cuts = new TreeSet<>(clock.routeChanges());
    for (int moved : probes.where(i -> probes.newPath[i])) {
      cuts.subSet(moved - 4 * FloorLevels.BLOCK, moved + 4 * FloorLevels.BLOCK).clear();
      cuts.add(moved);
    }
    List<Integer> steps = clock.steps().stream().filter(step -> !cuts.contains(step)).toList();
    PathMemory remembered = before.withEvents(probes, steps, outages);
    for (int cut : cuts.headSet(from, true)) {
      remembered = remembered.withRouteChange(probes, cut);
    }
    int start = from;
    for (int cut : cuts.tailSet(from, false)) {
      remembered = estimate(start, cut, back, remembered).withRouteChange(probes, cut);
      start = cut;
    }
    memory = estimate(start, probes.count, back, remembered);
    skew = Double.isNaN(clock.skewError()) ? Double.NaN : clock.skew();
    skewError = clock.skewError();
    int sinceChange =
        Math.max(start, clock.steps().isEmpty() ? 0 : clock.steps().get(clock.steps().size() - 1));
    double[] offsets = offset(latest, rawForward, sinceChange, memory.baseDelay(hints, lastNs));
    offset = offsets[0];
    offsetError = offsets[1];
  }

  Findings latest() {
    return findings.get(findings.size() - 1);
  }

  /**
   * The offset and its greatest error. Neither direction's delay is below 0, which brackets the
   * offset; the middle is right if the empty path is symmetric. A known base delay keeps a standing
   * queue out of it.
   */
  private double[] offset(
      int[] latest, double[] rawForward, int earliest, @Nullable Double baseDelay) {
    double most = Double.POSITIVE_INFINITY;
    double least = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < latest.length; k++) {
      int i = latest[k];
      if (i >= earliest && !Double.isNaN(probes.roundTrip[i])) {
        double now =
            rawForward[k]
                + (Double.isNaN(skew)
                    ? 0
                    : skew * (probes.time[probes.count - 1] - probes.time[i]));
        most = Math.min(most, now);
        least = Math.max(least, now - probes.roundTrip[i]);
      }
    }
    if (baseDelay != null && returnAtFloor) {
      most = Math.min(most, least + baseDelay);
    }
    return new double[] {
      probes.forwardOriginNs / 1e9 + (most + least) / 2, Math.abs(most - least) / 2
    };
  }

  /** The coarsest power of ten, up to a millisecond, that the first delays are all multiples of. */
  private double resolution(int[] timed) {
    for (double unit = 1e-3; unit > 50e-9 && timed.length >= 8; unit /= 10) {
      double each = unit;
      if (Arrays.stream(timed)
              .limit(200)
              .allMatch(
                  i -> Math.abs(Math.IEEEremainder(probes.forward[i], each)) < FINEST_NOISE_SECONDS)
          && Arrays.stream(timed)
              .limit(200)
              .anyMatch(i -> Math.abs(probes.forward[i]) > each / 2)) {
        return unit;
      }
    }
    return 0;
  }

  private boolean[] usable(List<Outages.Outage> outages) {
    boolean[] kept = new boolean[probes.count];
    Arrays.fill(kept, true);
    outages.forEach(outage -> Arrays.fill(kept, outage.from(), outage.to(), false));
    for (int i = 0; i < probes.count; i++) {
      kept[i] &=
          probes.fate[i] != Fate.LOST_LOCAL && (!probes.follower[i] || (i > 0 && kept[i - 1]));
    }
    return kept;
  }

  /**
   * Adds the findings of the probes [from, to), and returns the memory with the base delay that
   * they showed.
   */
  private PathMemory estimate(int from, int to, double[] back, PathMemory remembered) {
    int firstInstant = from;
    while (firstInstant < to && probes.follower[firstInstant]) {
      firstInstant++;
    }
    int first = firstInstant;
    int[] kept = probes.where(i -> i >= first && i < to && usable[i]);
    double[] returns =
        Stats.map(
            Arrays.stream(kept)
                .filter(i -> !probes.follower[i] && !Double.isNaN(back[i]))
                .toArray(),
            i -> back[i]);
    FloorMass returnMass = twoWay ? FloorMass.find(returns, Math.max(leastNoise, 1e-6)) : null;
    double returnNoise =
        returnMass == null
            ? Double.NaN
            : Math.min(
                2 * returnMass.noise() + 20e-6,
                Stats.roughQuantile(returns, 0.9) - returnMass.level());
    Findings found =
        SegmentEstimator.estimate(
            new Segment(
                probes.select(kept),
                probingSeconds(kept),
                twoWay,
                poisson,
                leastNoise,
                returnNoise,
                knownFloor(remembered.baseDelay(hints, probes.timeNs(to - 1)), returnMass),
                hints));
    findings.add(found);
    returnAtFloor = returnMass != null;
    return returnMass == null || Double.isNaN(found.floor())
        ? remembered
        : remembered.withBaseDelay(found.floor() + returnMass.level(), probes.timeNs(to - 1));
  }

  /** A round trip's floor gives the forward one only if the return direction is at its own. */
  private @Nullable Double knownFloor(@Nullable Double baseDelay, @Nullable FloorMass returnMass) {
    if (!twoWay) {
      Double given = hints.baseDelaySeconds();
      return given == null ? null : given - probes.forwardOriginNs / 1e9;
    }
    return baseDelay == null || returnMass == null ? null : baseDelay - returnMass.level();
  }

  private double probingSeconds(int[] kept) {
    if (kept.length < 2) {
      return 0;
    }
    double pause =
        Math.max(
            LEAST_PAUSE_SECONDS,
            40
                * Stats.roughQuantile(
                    Stats.map(kept, i -> i == 0 ? 0 : probes.time[i] - probes.time[i - 1]), 0.9));
    double seconds = 0;
    for (int k = 1; k < kept.length; k++) {
      double gap = probes.time[kept[k]] - probes.time[kept[k] - 1];
      seconds += gap < pause ? gap : 0;
    }
    return seconds;
  }
}
