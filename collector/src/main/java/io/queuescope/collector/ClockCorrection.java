package io.queuescope.collector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;

/**
 * Takes the far clock's skew, steps and wander out of the forward delays, and finds route changes.
 *
 * <p>A clock moves the two directions' delays by equal and opposite amounts, which nothing in the
 * network does. Its slow part is read from the floor of the quieter direction. What remains in
 * {@code forward} is the true delay plus one constant.
 */
final class ClockCorrection {
  /** NTP's limit on a frequency correction. A steeper envelope is a queue that grows. */
  private static final double MOST_SKEW = 500e-6;

  /**
   * A smaller move of a floor is levelled out, but is as likely a host's latency as a new route.
   */
  private static final double LEAST_ROUTE_CHANGE_SECONDS = 500e-6;

  /** Probes in flight when the sender's clock steps meet the step in one direction only. */
  private static final int MOST_STRADDLING = 512;

  private static final int LEAST_PROBES = 8;
  private static final int SIDE = 32;
  private static final int BAND_PROBES = 1024;

  private final Probes probes;
  private final boolean twoWay;
  private final double leastNoise;

  // The small probes with usable stamps: their indexes, times, and delays each way.
  private final int[] index;
  private final double[] time;
  private final double[] out;
  private final double[] back;
  private final int[] lostBefore;

  private final TreeSet<Integer> steps = new TreeSet<>();
  private final TreeSet<Integer> routeChanges = new TreeSet<>();
  private double skew;
  private double skewError = Double.NaN;

  /** Corrects {@code probes.forward} in place, unless both ends have {@code oneClock}. */
  ClockCorrection(Probes probes, boolean twoWay, boolean oneClock, double leastNoise) {
    this.probes = probes;
    this.twoWay = twoWay;
    this.leastNoise = leastNoise;
    int[] timed =
        probes.where(
            i ->
                probes.timed(i)
                    && !probes.follower[i]
                    && (!twoWay || !Double.isNaN(probes.roundTrip[i])));
    double smallBytes = Stats.roughQuantile(Stats.map(timed, i -> probes.sizeBytes[i]), 0.3);
    index = Arrays.stream(timed).filter(i -> probes.sizeBytes[i] <= smallBytes).toArray();
    time = Stats.map(index, i -> probes.time[i]);
    out = Stats.map(index, i -> probes.forward[i]);
    back = Stats.map(index, i -> twoWay ? probes.roundTrip[i] - probes.forward[i] : 0);

    lostBefore = new int[index.length];
    for (int i = 0, k = 0, lost = 0; k < index.length; i++) {
      lost += probes.fate[i] == Fate.RECEIVED ? 0 : 1;
      if (i == index[k]) {
        lostBefore[k++] = lost;
      }
    }
    if (!oneClock && index.length >= LEAST_PROBES) {
      correct();
    }
  }

  /** The indexes of the first probes after each clock step. */
  List<Integer> steps() {
    return steps.stream().map(k -> index[k]).toList();
  }

  /** The indexes of the first probes on each new route. */
  List<Integer> routeChanges() {
    return routeChanges.stream().map(k -> index[k]).toList();
  }

  double skew() {
    return skew;
  }

  /** The half-width of the skew's interval; NaN if neither direction showed a floor to fit. */
  double skewError() {
    return skewError;
  }

  private void correct() {
    double[] uncorrected = out.clone();
    boolean backQuieter = twoWay && Jumps.usualChange(back) < Jumps.usualChange(out);
    removeSkew(roughSkew(backQuieter ? back : out) * (backQuieter ? -1 : 1));
    if (twoWay) {
      removeLargeSteps(backQuieter);
    }
    FloorLevels outLevels = levels(out);
    FloorLevels backLevels = twoWay ? levels(back) : outLevels;
    boolean useBack =
        twoWay
            && (backLevels.coverage() > outLevels.coverage() + 0.2
                || (backQuieter && backLevels.coverage() >= outLevels.coverage() - 0.2));
    levelShifts(outLevels.shifts(), twoWay ? backLevels.shifts() : List.of());
    findJumpsUnderQueue();
    double[] quiet = useBack ? back : out;
    double sign = useBack ? -1 : 1;
    removeSkew(sign * Envelope.under(time, quiet, 0, quiet.length).slope());
    FloorLevels levels = levels(quiet);
    double[] wander = levels.wander();
    for (int k = 0; k < wander.length; k++) {
      move(k, sign * wander[k]);
    }
    if (levels.coverage() > 0 || FloorMass.find(quiet, leastNoise) != null) {
      skewError = skewError(quiet, wander);
    }
    applyToAllProbes(uncorrected);
  }

  private FloorLevels levels(double[] delays) {
    return new FloorLevels(time, delays, lostBefore, Math.max(leastNoise, 2e-6));
  }

  /** The median slope between the minima of blocks, which a few steps cannot bend. */
  private double roughSkew(double[] delays) {
    int block = Math.max(2, Math.min(FloorLevels.BLOCK, delays.length / 12));
    int[] least = new int[delays.length / block];
    for (int b = 0; b < least.length; b++) {
      least[b] = b * block;
      for (int k = b * block; k < (b + 1) * block; k++) {
        least[b] = delays[k] < delays[least[b]] ? k : least[b];
      }
    }
    int lag = Math.max(1, Math.min(16, least.length / 8));
    double[] slopes = new double[least.length - lag];
    Arrays.setAll(
        slopes,
        b ->
            (delays[least[b + lag]] - delays[least[b]])
                / Math.max(1e-9, time[least[b + lag]] - time[least[b]]));
    return Stats.median(slopes);
  }

  private void removeSkew(double more) {
    double allowed = Stats.clamp(skew + more, -MOST_SKEW, MOST_SKEW) - skew;
    skew += allowed;
    for (int k = 0; k < time.length; k++) {
      move(k, allowed * time[k]);
    }
  }

  private void move(int k, double seconds) {

    out[k] -= seconds;
    back[k] += seconds;
  }

  /** Steps that stand out from probe to probe, with or without a floor. */
  private void removeLargeSteps(boolean backQuieter) {
    double[] quiet = backQuieter ? back : out;
    double[] loud = backQuieter ? out : back;
    List<Integer> loudJumps = Jumps.find(loud, Jumps.usualChange(loud));
    for (int k : Jumps.find(quiet, Jumps.usualChange(quiet))) {
      double jump = quiet[k] - quiet[k - 1];
      int partner =
          Jumps.about(loud[k - 1] - loud[k], jump) && Jumps.about(-Jumps.shift(loud, k, 3), jump)
              ? k
              : -1;
      for (int other : loudJumps) {
        // At different probes, only a jump that no queue could make is taken for a step.
        if (partner < 0
            && Math.abs(other - k) <= MOST_STRADDLING
            && Math.abs(jump) > Math.abs(time[other] - time[k]) + 0.1
            && Jumps.about(loud[other - 1] - loud[other], jump)) {
          partner = other;
        }
      }
      if (partner >= 0) {
        double size = floorShift(quiet, k, jump);
        add(quiet, k, -size);
        add(loud, partner, size);
        int outIndex = backQuieter ? partner : k;

        steps.add(outIndex);
        for (int between = Math.min(k, partner); between < Math.max(k, partner); between++) {
          probes.roundTrip[index[between]] = Double.NaN;
        }
      }
    }
  }

  /**
   * The size of a jump as the minima on its two sides give it, unless another jump spoils those.
   */
  private static double floorShift(double[] delays, int k, double jump) {
    double shift =
        Stats.min(delays, k, Math.min(delays.length, k + SIDE))
            - Stats.min(delays, Math.max(0, k - SIDE), k);
    return Math.abs(shift - jump) < Math.min(0.3 * Math.abs(jump), 0.1) ? shift : jump;
  }

  /** Levels each direction's floor. Shifts that cancel are a small step; others, a new route. */
  private void levelShifts(List<FloorLevels.Shift> outShifts, List<FloorLevels.Shift> backShifts) {
    List<FloorLevels.Shift> unmatched = new ArrayList<>(backShifts);
    for (FloorLevels.Shift shift : outShifts) {
      FloorLevels.Shift partner =
          unmatched.stream()
              .filter(other -> Math.abs(other.index() - shift.index()) <= 4 * FloorLevels.BLOCK)
              .findFirst()
              .orElse(null);
      unmatched.remove(partner);
      add(out, shift.index(), -shift.seconds());
      if (partner != null) {
        add(back, partner.index(), -partner.seconds());
      }
      if (!twoWay || (partner != null && Jumps.about(-partner.seconds(), shift.seconds()))) {
        // One way, a step cannot be told from a new route; either way the floor is level again.

        steps.add(shift.index());
      } else {
        noteRouteChange(
            shift.index(),
            Math.max(Math.abs(shift.seconds()), partner == null ? 0 : Math.abs(partner.seconds())));
      }
    }
    for (FloorLevels.Shift shift : unmatched) {
      add(back, shift.index(), -shift.seconds());
      if (Jumps.about(-bandShift(shift.index()), shift.seconds())) {
        add(out, shift.index(), shift.seconds());
        steps.add(shift.index());
      } else {
        noteRouteChange(shift.index(), Math.abs(shift.seconds()));
      }
    }
  }

  /**
   * How far the forward delays moved at {@code k}, by their upper edge, which a full buffer keeps
   * sharp.
   */
  private double bandShift(int k) {
    return Stats.roughQuantile(out, k, Math.min(out.length, k + BAND_PROBES), 0.8)
        - Stats.roughQuantile(out, Math.max(0, k - BAND_PROBES), k, 0.8);
  }

  /** Under a standing queue there is no floor to shift, but the whole band of delays jumps. */
  private void findJumpsUnderQueue() {
    double usualChange = Jumps.usualChange(out);
    int side = 4 * FloorLevels.BLOCK;
    for (int k : Jumps.find(out, usualChange)) {
      double jump = out[k] - out[k - 1];
      int from = Math.max(0, k - side);
      int to = Math.min(out.length, k + side);
      boolean beyondAnyQueue = Math.abs(jump) > 10 || jump < -2 * (time[k] - time[k - 1]) - 0.1;
      boolean bandMoved =
          to - k >= side / 2
              && k - from >= side / 2
              && Jumps.about(Jumps.shift(out, k, side), jump)
              && Jumps.about(
                  Stats.roughQuantile(out, k, to, 0.05) - Stats.roughQuantile(out, from, k, 0.05),
                  jump)
              && FloorMass.find(out, from, k, leastNoise) == null
              && FloorMass.find(out, k, to, leastNoise) == null;
      if (beyondAnyQueue || bandMoved) {
        add(out, k, -jump);
        noteRouteChange(k, Math.abs(jump));
      }
    }
  }

  private void noteRouteChange(int k, double seconds) {
    if (seconds >= LEAST_ROUTE_CHANGE_SECONDS
        && routeChanges.subSet(k - FloorLevels.BLOCK, k + FloorLevels.BLOCK).isEmpty()) {
      routeChanges.add(k);
    }
  }

  /** From how far the floor of each quarter lies off the fitted line. */
  private double skewError(double[] quiet, double[] wander) {
    double highest = Double.NEGATIVE_INFINITY;
    for (int quarter = 0; quarter < 4; quarter++) {
      highest =
          Math.max(
              highest,
              Stats.min(quiet, quarter * quiet.length / 4, (quarter + 1) * quiet.length / 4));
    }
    double wanderRange = Arrays.stream(wander).max().orElse(0) - Stats.min(wander);
    return 2
        * (highest - Stats.min(quiet) + wanderRange + leastNoise)
        / Math.max(1e-9, time[time.length - 1] - time[0]);
  }

  /**
   * Gives each probe the correction of the small probe before it. Next to a shift it may belong to
   * either side.
   */
  private void applyToAllProbes(double[] uncorrected) {
    int k = 0;
    for (int i = 0; i < probes.count; i++) {
      while (k + 1 < index.length && index[k + 1] <= i) {
        k++;
      }
      double correction = uncorrected[k] - out[k] + skew * (probes.time[i] - time[k]);
      boolean beforeShift =
          i > index[k]
              && k + 1 < index.length
              && Math.abs(
                      uncorrected[k + 1]
                          - out[k + 1]
                          - correction
                          - skew * (time[k + 1] - probes.time[i]))
                  > 50e-6;
      probes.forward[i] = beforeShift ? Double.NaN : probes.forward[i] - correction;
    }
  }

  private static void add(double[] values, int from, double amount) {
    for (int k = from; k < values.length; k++) {
      values[k] += amount;
    }
  }
}
