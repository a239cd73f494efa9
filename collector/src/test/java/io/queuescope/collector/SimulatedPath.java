package io.queuescope.collector;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Default probing across simulated links, with hosts' timestamp noise, imperfect clocks and faults.
 */
final class SimulatedPath {
  static final double ONE_WAY_SECONDS = 0.010;
  static final Hints BASE_DELAY = new Hints(null, null, 2 * ONE_WAY_SECONDS);

  private static final long EPOCH_NS = 1_790_000_000_000_000_000L;
  private static final double TRAIN_GAP_SECONDS = 4e-6;
  private static final int SMALL_BYTES = 86;
  private static final int LARGE_BYTES = 1442;

  final SimulatedLink bottleneck;
  final List<SimulatedLink> hops = new ArrayList<>();
  @Nullable SimulatedLink returnLink;
  double ratePerSecond = 100;
  double trainsPerSecond = 4;

  /** The mean of the exponential delay that each host adds to a stamp. */
  double noiseSeconds = 5e-6;

  /** The mean of a delay that the forward medium adds to each packet, keeping their order. */
  double jitterSeconds;

  double randomLoss;
  boolean replies = true;
  boolean directionKnown = true;
  boolean marksTrains;

  /** False for a far end that only echoes. */
  boolean farStamps = true;

  /** Larger packets vanish on the way out. */
  int mtuBytes = Integer.MAX_VALUE;

  DoubleUnaryOperator farClock = time -> 0;
  DoubleUnaryOperator nearClock = time -> 0;
  DoubleUnaryOperator longerOut = time -> 0;
  DoubleUnaryOperator longerBack = time -> 0;
  DoublePredicate down = time -> false;

  private final SplittableRandom random;
  private final ProbeOutcome outcome = new ProbeOutcome();
  private double now = 1;
  private double lastArrival;
  private double lastReturn;

  SimulatedPath(long seed, double capacityBps, double crossLoad, int bufferPackets) {
    random = new SplittableRandom(seed);
    bottleneck = new SimulatedLink(capacityBps, crossLoad, bufferPackets);
    hops.add(bottleneck);
  }

  /** The report of a whole run of a minute. */
  PathReport minute(Hints hints) {
    return run(PathCollector.wholeRun("simulated", hints, Runnable::run), 60);
  }

  static PathCollector window(Hints hints, int seconds) {
    return PathCollector.sliding("simulated", hints, Duration.ofSeconds(seconds), Runnable::run);
  }

  PathReport run(PathCollector collector, double seconds) {
    feed(collector, seconds);
    return collector.report();
  }

  void feed(OutcomeSink sink, double seconds) {
    double end = now + seconds;
    while (now < end) {
      now += random.nextExponential() / ratePerSecond;
      int length = random.nextDouble() < trainsPerSecond / ratePerSecond ? 4 : 1;
      for (int position = 0; position < length; position++) {
        now += TRAIN_GAP_SECONDS;
        send(length == 1 ? SMALL_BYTES : LARGE_BYTES);
        sink.onOutcome(marksTrains ? outcome.atTrainPosition(position) : outcome);
      }
    }
  }

  double probeBps() {
    return 8
        * ((ratePerSecond - trainsPerSecond) * SMALL_BYTES + trainsPerSecond * 4 * LARGE_BYTES);
  }

  /** The offered load, probes included. */
  double load() {
    return bottleneck.load.applyAsDouble(now)
        + probeBps() / bottleneck.capacityBps.applyAsDouble(now);
  }

  double crossBps() {
    return bottleneck.load.applyAsDouble(now) * bottleneck.capacityBps.applyAsDouble(now);
  }

  double meanPacketBytes() {
    return (crossBps() + probeBps())
        / 8
        / (crossBps() / 8 / bottleneck.sizes.meanBytes + ratePerSecond + 3 * trainsPerSecond);
  }

  double bufferSeconds() {
    return 8
        * Math.min(bottleneck.bufferBytes, bottleneck.bufferPackets * meanPacketBytes())
        / bottleneck.capacityBps.applyAsDouble(now);
  }

  private void send(int bytes) {
    double time =
        down.test(now) || random.nextDouble() < randomLoss || bytes > mtuBytes ? Double.NaN : now;
    for (SimulatedLink hop : hops) {
      time = Double.isNaN(time) ? time : hop.pass(time, bytes, random);
    }
    long sendNs = stamp(now, nearClock);
    if (Double.isNaN(time)) {
      outcome.reset(sendNs, bytes, directionKnown ? Fate.LOST_FORWARD : Fate.LOST_UNKNOWN);
      return;
    }
    lastArrival = Math.max(lastArrival, time + jitterSeconds * random.nextExponential());
    double arrival = lastArrival + ONE_WAY_SECONDS + longerOut.applyAsDouble(now) + noise();
    double replied = arrival + 20e-6;
    lastReturn = Math.max(lastReturn, replied);
    double back = returnLink == null ? replied : returnLink.pass(lastReturn, bytes, random);
    if (Double.isNaN(back)) {
      outcome.reset(sendNs, bytes, directionKnown ? Fate.LOST_REVERSE : Fate.LOST_UNKNOWN);
      return;
    }
    outcome.reset(sendNs, bytes, Fate.RECEIVED);
    if (farStamps) {
      outcome.arrivedAt(stamp(arrival, farClock));
    }
    if (replies) {
      outcome.repliedAt(
          farStamps ? stamp(replied, farClock) : ProbeOutcome.NO_TIME,
          stamp(back + ONE_WAY_SECONDS + longerBack.applyAsDouble(now) + noise(), nearClock));
    }
  }

  private double noise() {
    boolean stall = random.nextInt(500) == 0;
    return (stall ? 100 : 1) * noiseSeconds * random.nextExponential();
  }

  private static long stamp(double time, DoubleUnaryOperator clockError) {
    return EPOCH_NS + Math.round(1e9 * time) + Math.round(1e9 * clockError.applyAsDouble(time));
  }
}
