package io.queuescope.models.red;

import static io.queuescope.models.red.Dynamics.QUEUE;
import static io.queuescope.models.red.Dynamics.SIZE;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.red.Dynamics.Drive;
import io.queuescope.models.red.History.Piece;
import io.queuescope.models.red.RedSystem.Course;
import io.queuescope.models.red.RedSystem.Sample;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Integrates {@link Dynamics} once, by an L-stable Rosenbrock pair of orders 2 and 3. Near an empty
 * queue the equations move at the service rate, which would tie an explicit method to a step for
 * each packet; these steps follow the oscillations instead, at any link speed.
 */
final class Integrator {
  private static final double DIAGONAL = 1 / (2 + Math.sqrt(2));
  private static final double THIRD_STAGE = 6 + Math.sqrt(2);

  /** Below these sizes, errors count in absolute terms. */
  private static final double[] FLOORS = {1, 1, 1e-20};

  private static final int MOST_STEPS = 10_000_000;
  private static final int MOST_REMEMBERED_STEPS = 200_000;

  @SuppressWarnings("ArrayRecordComponent") // Made at every step, and never compared.
  private record Attempt(Piece piece, double[] end, double error) {}

  private final Dynamics dynamics;

  /** When the senders learn that the drop curve's region changed. No step may jump such news. */
  private final Deque<Double> stops = new ArrayDeque<>();

  private double time;
  private double[] state;
  private double stepSeconds = 1e-9;
  private double peakQueue;
  private int steps;

  Integrator(Dynamics dynamics) {
    this.dynamics = dynamics;
    state = dynamics.initial;
    peakQueue = state[QUEUE];
  }

  Course run(List<Double> times, Execution execution) {
    times.forEach(at -> Limits.require("each of times", at, 0, 1e9));
    double last = times.stream().reduce(0.0, Math::max);
    if (last / dynamics.delaySeconds() > MOST_STEPS) {
      throw tooLong(MOST_STEPS * dynamics.delaySeconds());
    }
    Sample[] samples = new Sample[times.size()];
    List<Integer> rising =
        IntStream.range(0, times.size()).boxed().sorted(Comparator.comparing(times::get)).toList();
    for (int index : rising) {
      while (time < times.get(index)) {
        advanceToward(times.get(index));
        if (++steps % 4096 == 0) {
          execution.advance(time / last);
        }
        if (steps > MOST_STEPS || dynamics.history.size() > MOST_REMEMBERED_STEPS) {
          throw tooLong(time);
        }
      }
      samples[index] = dynamics.sample(time, state);
    }
    return new Course(List.of(samples), peakQueue);
  }

  private static RefusedException tooLong(double reachableSeconds) {
    return new RefusedException(
        String.format(
            Locale.ROOT,
            "times: the course is past the limit on steps; ask for times below %.3g s, or leave"
                + " them out: the verdicts need none",
            0.99 * reachableSeconds));
  }

  private void advanceToward(double target) {
    while (!stops.isEmpty() && stops.getFirst() <= time) {
      stops.removeFirst();
    }
    double stop = stops.isEmpty() ? target : Math.min(target, stops.getFirst());
    // Within a few units in the last place of the time, no shorter step would be any better.
    double shortest = 64 * Math.ulp(time);
    double wanted = Math.max(shortest, Math.min(stepSeconds, dynamics.delaySeconds()));
    double endTime = Math.min(stop, time + wanted);
    Attempt attempt = attempt(endTime - time);
    boolean accepted = attempt.error <= 1 || wanted == shortest;
    double change = attempt.error < 1e3 ? Math.min(4, 0.8 / Math.cbrt(attempt.error)) : 0.1;
    stepSeconds = Math.max(change * (endTime - time), accepted && endTime == stop ? wanted : 0);
    if (!accepted) {
      return;
    }
    if (dynamics.region(attempt.end) != dynamics.region(state)
        && Double.isFinite(dynamics.delaySeconds())) {
      stops.addLast(endTime + dynamics.delaySeconds());
    }
    dynamics.history.add(attempt.piece, dynamics.memorySeconds(peakQueue));
    dynamics.confine(attempt.end);
    time = endTime;
    state = attempt.end;
    peakQueue = Math.max(peakQueue, state[QUEUE]);
  }

  private Attempt attempt(double h) {
    Drive drive = dynamics.driveAt(time);
    Dynamics.Implicit matrix = dynamics.implicit(drive, state, h * DIAGONAL);
    double[] atStart = dynamics.slope(drive, state);
    Drive midway = dynamics.driveAt(time + h / 2);
    // The drive's change over half a step stands in for its derivative.
    double[] drift = combine(dynamics.slope(midway, state), -1, atStart);
    double[] k1 = matrix.solve(combine(atStart, 2 * DIAGONAL, drift));
    double[] atMiddle = dynamics.slope(midway, combine(state, h / 2, k1));
    double[] k2 = combine(matrix.solve(combine(atMiddle, -1, k1)), 1, k1);
    double[] end = combine(state, h, k2);
    double[] right = dynamics.slope(dynamics.driveAt(time + h), end);
    for (int i = 0; i < SIZE; i++) {
      right[i] +=
          2 * DIAGONAL * drift[i] - THIRD_STAGE * (k2[i] - atMiddle[i]) - 2 * (k1[i] - atStart[i]);
    }
    double[] k3 = matrix.solve(right);
    double[] linear = new double[SIZE];
    double[] square = new double[SIZE];
    double error = 0;
    for (int i = 0; i < SIZE; i++) {
      double allowed = dynamics.tolerance() * (FLOORS[i] + Math.max(state[i], end[i]));
      error = Math.max(error, Math.abs(h / 6 * (k1[i] - 2 * k2[i] + k3[i])) / allowed);
      square[i] = h * (k2[i] - k1[i]) / (1 - 2 * DIAGONAL);
      linear[i] = h * k2[i] - square[i];
    }
    return new Attempt(new Piece(time, h, state, linear, square), end, error);
  }

  private static double[] combine(double[] base, double factor, double[] other) {
    return new double[] {
      base[0] + factor * other[0], base[1] + factor * other[1], base[2] + factor * other[2]
    };
  }
}
