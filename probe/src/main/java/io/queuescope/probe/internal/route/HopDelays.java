package io.queuescope.probe.internal.route;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * The round trips to one router, each beside the delays of a probe that crossed the whole path at
 * the same moment. They tell whether the queue that the probes meet lies before that router.
 *
 * <p>There are two tests. By level: a round trip cannot be shorter than a queue that it includes.
 * By movement: one that includes the queue rises and falls with the probes' delay, and one that
 * does not stays flat. A slow router passes neither for the queue, and is left undecided.
 */
final class HopDelays {
  /** Where the router lies, seen from the sender. */
  enum Side {
    BEFORE_QUEUE,
    BEYOND_QUEUE,
    UNDECIDED
  }

  /**
   * In seconds. The one-way delays may hold any constant clock offset.
   *
   * @param back 0 where only round trips are known, and {@code out} is the round trip
   */
  record Sample(double hop, double roundTrip, double out, double back) {}

  private static final int LEAST_SAMPLES = 8;

  /** Routers answer late now and then, so each test may ignore a quarter of the samples. */
  private static final double MOST = 0.75;

  /** One explanation must leave this many times less spread than the other. */
  private static final double CLEARLY = 3;

  /**
   * With more samples, chance explains less. A short queue needs that, since it moves by a good
   * part of its range even between the two probes of a pair.
   */
  private static final double CLEARLY_AMONG_MANY = 1.8;

  private static final int MANY_SAMPLES = 2 * LEAST_SAMPLES;

  /** Movement below this is the hosts' and the routers' own. */
  private static final double NOISE_SECONDS = 200e-6;

  /** Movement below this share of the queue may come from another, smaller queue. */
  private static final double TELLING_MOVEMENT = 0.1;

  /** A router may take this share longer to answer than the target, as its way back may differ. */
  private static final double DETOUR = 0.2;

  private final List<Sample> samples = new ArrayList<>();

  void add(Sample sample) {
    samples.add(sample);
  }

  /** Whether more samples may still decide what these do not. */
  boolean few() {
    return samples.size() < MANY_SAMPLES;
  }

  Side side(Queueing path) {
    if (samples.size() < LEAST_SAMPLES) {
      return Side.UNDECIDED;
    }
    ToDoubleFunction<Sample> queued = each -> each.roundTrip() - path.emptySeconds();
    ToDoubleFunction<Sample> queuedOut = each -> path.outShare() * queued.applyAsDouble(each);
    if (mostly(each -> each.hop() < queuedOut.applyAsDouble(each) / 2)) {
      return Side.BEFORE_QUEUE;
    }
    // Its answers may also meet a queue of the way back, or not.
    double without = Math.min(spread(Sample::hop), spread(each -> each.hop() - each.back()));
    double with =
        Math.min(
            spread(each -> each.hop() - each.out()),
            spread(each -> each.hop() - each.out() - each.back()));
    double movement = spread(Sample::out);
    double level = samples.stream().mapToDouble(queuedOut).average().orElseThrow();
    double clearly = few() ? CLEARLY : CLEARLY_AMONG_MANY;
    boolean flat = movement > NOISE_SECONDS && clearly * without < Math.min(with, movement);
    boolean follows = movement > NOISE_SECONDS && clearly * with < Math.min(without, movement);
    boolean telling = movement > TELLING_MOVEMENT * level;
    boolean asLateAsTarget =
        mostly(
            each ->
                each.hop() > each.roundTrip() - queuedOut.applyAsDouble(each) / 2
                    && each.hop() < (1 + DETOUR) * each.roundTrip());
    if (flat) {
      return telling && !asLateAsTarget ? Side.BEFORE_QUEUE : Side.UNDECIDED;
    }
    boolean steadilyLate =
        asLateAsTarget && with < TELLING_MOVEMENT * level && with < without + NOISE_SECONDS;
    return (follows && telling) || steadilyLate ? Side.BEYOND_QUEUE : Side.UNDECIDED;
  }

  private boolean mostly(Predicate<Sample> holds) {
    return samples.stream().filter(holds).count() >= MOST * samples.size();
  }

  /** The width of the narrowest interval that holds most of the values. */
  private double spread(ToDoubleFunction<Sample> value) {
    double[] sorted = samples.stream().mapToDouble(value).toArray();
    Arrays.sort(sorted);
    int span = (int) Math.ceil(MOST * sorted.length) - 1;
    double narrowest = Double.POSITIVE_INFINITY;
    for (int from = 0; from + span < sorted.length; from++) {
      narrowest = Math.min(narrowest, sorted[from + span] - sorted[from]);
    }
    return narrowest;
  }
}
