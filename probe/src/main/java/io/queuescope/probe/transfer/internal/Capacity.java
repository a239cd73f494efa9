package io.queuescope.probe.transfer.internal;

import io.queuescope.collector.Estimate;
import io.queuescope.probe.transfer.internal.Sample.Cluster;
import org.jspecify.annotations.Nullable;

/**
 * The bottleneck's capacity, by two routes. A link that a transfer has to itself delivers at one
 * steady rate, round after round. A link that it shares still spaces neighbouring segments by their
 * size whenever nothing came between them, which makes the highest sharp mode of their gaps. But a
 * bucket or a link that sends in batches passes segments at the line's rate, so the gaps alone give
 * only a wide interval.
 */
final class Capacity {
  private static final int FEWEST_ROUNDS = 5;

  /** Steady rounds lie within this share of one rate; others' traffic seldom leaves them tight. */
  private static final double STEADY_WIDTH = 0.025;

  private static final double TIGHT_WIDTH = 0.005;

  /** From here on, a card's interrupt timer makes modes like those of evenly spaced rivals. */
  private static final double SLOWEST_MODERATED_BPS = 50e6;

  /** Rates closer than this are the same rate. */
  private static final double SAME_RATE = 1.06;

  /** Senders pace at up to twice their rate, so only a faster mode must be the path's doing. */
  private static final double FASTER_THAN_PACING = 2.5;

  /** Gaps up to this many times the mode's have a packet or two of others in them. */
  private static final double FEW_PACKETS_BETWEEN = 3.3;

  private static final double LEAST_INTERLEAVED_SHARE = 0.3;

  private static final double RARE_SHARE = 0.003;
  private static final double FASTEST_SHARE = 0.02;

  /** What the timestamps, the mode's width and the link's own headers leave open. */
  private static final double PRECISION = 0.02;

  final Estimate bps;

  /** Whether the data came at one steady rate. */
  final boolean steady;

  /** Whether the link carried others' traffic too, or may have. */
  final boolean shared;

  private Capacity(Estimate bps, boolean steady, boolean shared) {
    this.bps = bps;
    this.steady = steady;
    this.shared = shared;
  }

  /** For a link that was full, at least in the rounds with these {@code ratesBps}. */
  static Capacity ofFullLink(
      Sample ratesBps, Sample gapRatesBps, double carriedBps, double lossShare) {
    if (ratesBps.size() < FEWEST_ROUNDS) {
      return ofBursts(carriedBps, gapRatesBps);
    }
    Cluster mode = gapRatesBps.highestSharpMode();
    double modeBps = mode == null ? 0 : mode.centre();
    double topBps = ratesBps.quantile(0.9);
    boolean interleaved =
        modeBps > SAME_RATE * ratesBps.median() && interleaved(gapRatesBps, modeBps);
    // What is lost behind the link has used it too.
    double above = 1 + PRECISION + Math.min(lossShare, PRECISION);
    if (isSteady(ratesBps)) {
      double steadyBps = ratesBps.densest(STEADY_WIDTH).centre();
      boolean byCard =
          modeBps > SLOWEST_MODERATED_BPS
              && 2 * ratesBps.densest(TIGHT_WIDTH).count() >= ratesBps.size();
      double highBps = interleaved ? modeBps : steadyBps;
      return new Capacity(
          Estimate.estimated(
              byCard ? steadyBps : highBps, steadyBps * (1 - PRECISION), highBps * above),
          true,
          interleaved);
    }
    if (modeBps * SAME_RATE >= topBps && (interleaved || modeBps <= SAME_RATE * topBps)) {
      return new Capacity(
          Estimate.estimated(modeBps, modeBps * (1 - PRECISION), modeBps * above),
          false,
          interleaved);
    }
    return new Capacity(
        Estimate.lowerBound(
            carriedBps,
            "the transfer's rate varied, as on a radio or a shared link; 'probe' sends trains that tell more"),
        false,
        true);
  }

  /** For a link that only bursts can have filled, and that carried {@code carriedBps} for long. */
  static Capacity ofBursts(double carriedBps, Sample gapRatesBps) {
    Cluster mode = gapRatesBps.highestSharpMode();
    Estimate bps;
    if (carriedBps <= 0) {
      bps = Estimate.unknown("too little data was sent");
    } else if (mode == null || mode.centre() < FASTER_THAN_PACING * carriedBps) {
      bps = Estimate.lowerBound(carriedBps, "nothing shows that the transfer filled the link");
    } else {
      // Others' packets between the segments make slower modes, which can outnumber the link's own.
      double highBps = Math.max(mode.centre(), gapRatesBps.quantile(1 - FASTEST_SHARE));
      bps = Estimate.estimated(mode.centre(), carriedBps, highBps * (1 + PRECISION));
    }
    return new Capacity(bps, false, false);
  }

  /**
   * For a link with a managed queue. If that gives each flow its turn, a share of it is as steady
   * as a whole link, and only the rare gap in which a rival had nothing to send gives it away.
   */
  Capacity unlessAShare(Sample gapRatesBps) {
    Double knownBps = knownBps();
    Cluster mode = gapRatesBps.highestSharpMode(RARE_SHARE);
    if (!steady
        || knownBps == null
        || mode == null
        || mode.centre() < SAME_RATE * SAME_RATE * knownBps) {
      return this;
    }
    return new Capacity(
        Estimate.lowerBound(
            knownBps, "the queue may give this transfer only a fair share of the link"),
        true,
        true);
  }

  /** For a queue that emptied between bursts. If nobody else used the link, it was idle then. */
  Capacity unlessTheSendersPace() {
    Double knownBps = knownBps();
    return !steady || shared || knownBps == null
        ? this
        : new Capacity(
            Estimate.lowerBound(knownBps, "the link was idle between bursts"), true, false);
  }

  /** For a rate that is known by other means. */
  static Capacity of(Estimate bps, boolean shared) {
    return new Capacity(bps, false, shared);
  }

  static boolean isSteady(Sample ratesBps) {
    Cluster usual = ratesBps.densest(STEADY_WIDTH);
    return usual.count() >= FEWEST_ROUNDS
        && 2 * usual.count() >= ratesBps.size()
        && ratesBps.quantile(0.9) <= SAME_RATE * usual.centre();
  }

  @Nullable Double knownBps() {
    return bps.known() ? bps.value() : null;
  }

  /** Others' packets make slower gaps of all lengths; batches make only long ones. */
  private static boolean interleaved(Sample gapRatesBps, double modeBps) {
    double slowerBps = modeBps / SAME_RATE;
    int slower = gapRatesBps.count(0, slowerBps);
    return slower > 0
        && gapRatesBps.count(modeBps / FEW_PACKETS_BETWEEN, slowerBps)
            >= LEAST_INTERLEAVED_SHARE * slower;
  }
}
