package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Stats;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Gaps that hold the second packet and a whole number of full packets of other traffic. They come
 * from fair queueing, and from a busy link that trains reach already spaced out. The step between
 * the modes is a full packet's time on that link, and what is left over is the probe's.
 *
 * @param base the gap with nothing between, in seconds
 * @param step what each other packet adds
 * @param coverage the share of the gaps that lie on it
 * @param stretchedShare the share that lie on it above {@code base}
 */
record Lattice(
    Capacity capacity, double base, double step, double coverage, double stretchedShare) {
  /** Full packets as links carry them: from a tunnel's to Ethernet's with all its overhead. */
  private static final double SMALLEST_FULL_BITS = 8 * 1200;

  private static final double LARGEST_FULL_BITS = 8 * 1545;

  /** Where the base is only inferred, the step must be an ordinary Ethernet packet's. */
  private static final double SMALLEST_ETHERNET_BITS = 8 * 1490;

  private static final double ETHERNET_BITS = 8 * 1514;

  /** An inferred base needs this many modes; two fit too many lattices. */
  private static final int LEAST_MODES_TO_INFER = 3;

  /** A gap is on the lattice within this share of a step. */
  private static final double TOLERANCE = 0.03;

  /** Some probes wait behind a train at the slower link, or behind a smaller packet. */
  private static final double LEAST_SHARE_HELD = 0.7;

  /** Beyond this many steps, an assumed step's error exceeds the tolerance. */
  private static final int MOST_ASSUMED_STEPS = 32;

  /**
   * The lattice that most gaps lie on; null if there is none.
   *
   * @param fair whether the link is known to serve flows in turns. Its modes may then lie many
   *     steps apart
   */
  static @Nullable Lattice find(Pairs pairs, boolean fair) {
    if (pairs.count < 2 * Pairs.LEAST) {
      return null;
    }
    double bits = Stats.median(pairs.secondBits);
    int[] alike = Columns.where(pairs.count, k -> pairs.secondBits[k] == bits);
    // Replies may carry the other direction's lattice, unchanged.
    double[] gaps = Columns.map(alike, k -> pairs.unchanged(k) ? 0 : pairs.arrivalGap[k]);
    List<GapMode> modes =
        new ArrayList<>(GapMode.sharpOnes(Arrays.stream(gaps).filter(gap -> gap > 0).toArray()));
    modes.sort(Comparator.comparingDouble(GapMode::centre));
    List<Lattice> found = new ArrayList<>();
    for (int lower = 0; lower < modes.size(); lower++) {
      for (int upper = lower + 1; upper < modes.size(); upper++) {
        double apart = modes.get(upper).centre() - modes.get(lower).centre();
        double steps =
            fair ? Math.rint(apart / (modes.get(lower).centre() * ETHERNET_BITS / bits)) : 1;
        Lattice lattice =
            steps > MOST_ASSUMED_STEPS
                ? null
                : fit(modes, modes.get(lower), apart, Math.max(1, steps), gaps, bits);
        if (lattice != null) {
          found.add(lattice);
        }
      }
    }
    return found.stream().max(Comparator.comparingDouble(Lattice::coverage)).orElse(null);
  }

  private static @Nullable Lattice fit(
      List<GapMode> modes, GapMode anchor, double apart, double steps, double[] gaps, double bits) {
    double step = apart / steps;
    List<GapMode> on =
        modes.stream().filter(mode -> lies(mode.centre() - anchor.centre(), step)).toList();
    GapMode lowest = on.get(0);
    double fullBits = bits * step / lowest.centre();
    boolean seen = fullBits >= SMALLEST_FULL_BITS && fullBits <= LARGEST_FULL_BITS;
    if (steps > 1 && Math.abs(fullBits / ETHERNET_BITS - 1) * steps > TOLERANCE) {
      return null;
    }
    double base = seen ? lowest.centre() : lowest.centre() % step;
    fullBits = bits * step / base;
    if (!seen
        && (on.size() < LEAST_MODES_TO_INFER
            || fullBits < SMALLEST_ETHERNET_BITS
            || fullBits > LARGEST_FULL_BITS)) {
      return null;
    }
    // Each step taken down from the lowest mode adds the step's error.
    double error =
        Capacity.SYSTEMATIC_SHARE * base
            + (lowest.error() - Capacity.SYSTEMATIC_SHARE * lowest.centre())
                * (1 + 2 * (lowest.centre() - base) / step);
    if (error > base / 2) {
      return null;
    }
    return new Lattice(
        new Capacity(
            Estimate.estimated(bits / base, bits / (base + error), bits / (base - error)),
            lowest.sigma(),
            Capacity.Basis.LATTICE),
        base,
        step,
        Stats.share(gaps, gap -> gap > base / 2 && lies(gap - base, step)),
        Stats.share(gaps, gap -> gap > base + step / 2 && lies(gap - base, step)));
  }

  /** Whether probes that queued together did so at this link, and were disturbed at no other. */
  boolean holds(Pairs queued) {
    IntToDoubleFunction between =
        k -> queued.arrivalGap[k] - queued.secondBits[k] * capacity.secondsPerBit();
    // Pairs with nothing between them fit any link.
    int[] parted = Columns.where(queued.count, k -> between.applyAsDouble(k) > step / 2);
    return Columns.where(parted, k -> lies(between.applyAsDouble(k), step)).length
        >= Math.max(Pairs.LEAST, LEAST_SHARE_HELD * parted.length);
  }

  private static boolean lies(double distance, double step) {
    return Stats.offMultiple(distance, step) <= TOLERANCE * step;
  }
}
