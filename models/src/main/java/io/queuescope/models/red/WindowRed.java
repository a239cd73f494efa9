package io.queuescope.models.red;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * TCP flows at a RED queue whose delay is part of their round trip. Each flow sends one window in a
 * round trip, so a growing queue slows the senders before any packet is dropped. That damps the
 * queue, and lets a fast average be stable. The equilibrium and its stability are those of an
 * unlimited buffer; the course in time has the link's.
 *
 * @param flows with the round trip of an empty queue
 */
public record WindowRed(TcpRed flows) implements RedSystem {
  /** An average that remembers longer lets the buffer stay full long after the traffic changes. */
  public static final double LONGEST_MEMORY_SECONDS = 5;

  /** A greater weight hardly averages, so RED would drop from every short burst. */
  private static final double GREATEST_WEIGHT = 0.02;

  private static final double WEIGHT_STEP = 1.25;

  /** The smoothest average is taken that has this share of the best damping. */
  private static final double GOOD_DAMPING = 0.8;

  /** The share of its height above min_threshold by which a disturbed average starts too high. */
  private static final double DISTURBANCE = 0.05;

  private static final int SWING_PERIODS = 40;
  private static final int MOST_ROUND_TRIPS_IN_A_PERIOD = 200;
  private static final int SWING_SAMPLES = 1000;

  /**
   * Where an unstable queue ends up.
   *
   * @param utilization the share of the time in which the link is busy
   */
  public record Swing(double leastPackets, double mostPackets, double utilization) {}

  /**
   * Gentle settings that put the equilibrium at a queueing delay, midway between the thresholds.
   * The weight forgets within {@link #LONGEST_MEMORY_SECONDS} and damps a disturbance well. If no
   * such weight is {@link #stable}, it is the one with which the link is used most.
   */
  public static WindowRed recommended(
      Link link, double flows, double rttSeconds, double queueDelaySeconds) {
    double queue = queueDelaySeconds * link.serviceRatePps();
    Limits.require("the queue at queue_delay, in packets,", queue, 1e-6, 1e8);
    RedSettings draft = new RedSettings(queue / 2, 1.5 * queue, 1, 1, true);
    TcpRed tcp = new TcpRed(link, draft, flows, rttSeconds);
    TcpRed atTarget = new WindowRed(tcp).frozenAt(queue);
    double drop = Equilibrium.dropWhereZero(p -> atTarget.surplusPps(queue, p), 1);
    if (2 * drop > 1) {
      throw new RefusedException(
          "no settings can be recommended: to hold these flows at queue_delay, RED must drop over"
              + " half of the packets, so max_probability would be above 1");
    }
    return new WindowRed(tcp.with(draft.withMaxProbability(2 * drop))).withBestWeight();
  }

  /** The same flows and thresholds with the weight that {@link #recommended} would choose. */
  public WindowRed withBestWeight() {
    Optional<Equilibrium> equilibrium = equilibrium();
    if (equilibrium.isEmpty()) {
      return this;
    }
    Equilibrium at = equilibrium.get();
    double least = Math.min(1, 1 / (LONGEST_MEMORY_SECONDS * link().serviceRatePps()));
    List<WindowRed> rising =
        DoubleStream.iterate(
                Math.max(least, GREATEST_WEIGHT), w -> w >= least, w -> w / WEIGHT_STEP)
            .sorted()
            .mapToObj(weight -> new WindowRed(flows.with(red().withWeight(weight))))
            .toList();
    double[] damping =
        rising.stream().mapToDouble(each -> -each.mode(at).realPerSecond()).toArray();
    double best = DoubleStream.of(damping).max().orElseThrow();
    if (best > 0) {
      return rising.get(
          IntStream.range(0, damping.length)
              .filter(i -> damping[i] >= GOOD_DAMPING * best)
              .findFirst()
              .orElseThrow());
    }
    // The weights between the two ends are the least stable.
    return List.of(rising.get(rising.size() - 1), rising.get(0)).stream()
        .max(
            Comparator.comparingDouble(
                each -> each.swing(at, Execution.quiet()).map(Swing::utilization).orElse(0.0)))
        .orElseThrow();
  }

  @Override
  public Link link() {
    return flows.link();
  }

  @Override
  public RedSettings red() {
    return flows.red();
  }

  @Override
  public Optional<Equilibrium> equilibrium() {
    return Equilibrium.find(
        red(),
        (queue, drop) -> frozenAt(queue).surplusPps(queue, drop),
        drop -> frozenAt(red().averageAt(drop)).sendingRatePps(drop));
  }

  /** How a small disturbance of the {@link #equilibrium} ends. */
  public Mode mode(Equilibrium at) {
    return loop(at).rightmost();
  }

  /** False if there is no equilibrium. Far cheaper than {@link #mode}. */
  public boolean stable() {
    return equilibrium().map(at -> loop(at).stable()).orElse(false);
  }

  /** The round trip over a queue of this length. */
  public double rttSeconds(double queuePackets) {
    return flows.rttSeconds() + queuePackets / link().serviceRatePps();
  }

  @Override
  public Course course(Sample initial, List<Double> timesSeconds, Execution execution) {
    return new Integrator(new Dynamics(this, initial)).run(timesSeconds, execution);
  }

  /** The equilibrium with its average a little too high, as the start of a {@link #course}. */
  public Sample disturbed(Equilibrium at) {
    double queue = at.queuePackets();
    return new Sample(
        0,
        Math.min(queue, Objects.requireNonNullElse(link().bufferPackets(), Integer.MAX_VALUE)),
        queue + DISTURBANCE * (queue - red().minThresholdPackets()),
        at.arrivalRatePps());
  }

  /**
   * Follows the queue from a start with full windows and no queue, and watches the second half.
   * Empty if that is past the limit on steps.
   */
  public Optional<Swing> swing(Equilibrium at, Execution execution) {
    double rtt = rttSeconds(at.queuePackets());
    double period = Math.min(mode(at).periodSeconds(), MOST_ROUND_TRIPS_IN_A_PERIOD * rtt);
    double half = SWING_PERIODS * period / 2;
    List<Double> times =
        IntStream.range(0, SWING_SAMPLES).mapToObj(i -> half + half * i / SWING_SAMPLES).toList();
    Sample start = new Sample(0, 0, at.queuePackets(), at.arrivalRatePps());
    double[] queue;
    try {
      queue =
          course(start, times, execution).samples().stream()
              .mapToDouble(Sample::queuePackets)
              .toArray();
    } catch (RefusedException tooLong) {
      return Optional.empty();
    }
    return Optional.of(
        new Swing(
            DoubleStream.of(queue).min().orElseThrow(),
            DoubleStream.of(queue).max().orElseThrow(),
            DoubleStream.of(queue).map(link().law().busy()).average().orElseThrow()));
  }

  /** The published model with the round trip that this queue gives. */
  private TcpRed frozenAt(double queuePackets) {
    return new TcpRed(
        link(),
        red(),
        flows.flows(),
        Math.min(Limits.LONGEST_RTT_SECONDS, rttSeconds(queuePackets)));
  }

  private DelayedLoop loop(Equilibrium at) {
    double inFlight = link().serviceRatePps() * rttSeconds(at.queuePackets());
    double selfClocking = (1 - at.dropProbability()) * at.arrivalRatePps() / inFlight;
    return frozenAt(at.queuePackets())
        .loop(at, Linearisation.QUEUE_LAG, red().weight(), selfClocking);
  }
}
