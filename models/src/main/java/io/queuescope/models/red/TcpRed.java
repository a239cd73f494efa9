package io.queuescope.models.red;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.commons.math3.complex.Complex;

/**
 * Long-lived TCP flows in congestion avoidance, with one constant round-trip time, at a RED queue.
 * The equilibrium and its stability are those of an unlimited buffer; the course in time has the
 * link's.
 *
 * @param flows need not be whole
 */
public record TcpRed(Link link, RedSettings red, double flows, double rttSeconds)
    implements RedSystem {

  public TcpRed {
    Limits.require("flows", flows, 1e-6, 1e12);
    Limits.require("rtt", rttSeconds, 1e-9, 1e6);
  }

  /**
   * Gentle settings that put the equilibrium at a queueing delay, midway between the thresholds,
   * with half the least weight at which either linearisation is unstable.
   */
  public static TcpRed recommended(
      Link link, double flows, double rttSeconds, double queueDelaySeconds) {
    double queue = queueDelaySeconds * link.serviceRatePps();
    Limits.require("the queue at queue_delay, in packets,", queue, 1e-6, 1e8);
    TcpRed draft =
        new TcpRed(link, new RedSettings(queue / 2, 1.5 * queue, 1, 1, true), flows, rttSeconds);
    double drop = Equilibrium.dropWhereZero(p -> draft.surplusPps(queue, p), 1);
    if (2 * drop > 1) {
      throw new RefusedException(
          "no settings can be recommended: to hold these flows at queue_delay, RED must drop over"
              + " half of the packets, so max_probability would be above 1");
    }
    TcpRed placed = draft.with(draft.red.withMaxProbability(2 * drop));
    double limit = 1;
    for (Linearisation kind : Linearisation.values()) {
      limit = Math.min(limit, placed.weightLimit(kind, StableRanges.FINE).orElseThrow());
    }
    return placed.with(placed.red.withWeight(limit / 2));
  }

  public TcpRed with(RedSettings other) {
    return new TcpRed(link, other, flows, rttSeconds);
  }

  @Override
  public Optional<Equilibrium> equilibrium() {
    return Equilibrium.find(red, this::surplusPps, this::sendingRatePps);
  }

  /** How a small disturbance of the {@link #equilibrium} ends. */
  public Mode mode(Equilibrium at, Linearisation kind) {
    return loop(at, kind, red.weight()).rightmost();
  }

  /** False if there is no equilibrium. Far cheaper than {@link #mode}. */
  public boolean stable(Linearisation kind) {
    return equilibrium().map(at -> loop(at, kind, red.weight()).stable()).orElse(false);
  }

  /** The weight below which every weight is stable, at most 1; empty without an equilibrium. */
  public OptionalDouble weightLimit(Linearisation kind) {
    return weightLimit(kind, StableRanges.COARSE);
  }

  private OptionalDouble weightLimit(Linearisation kind, double step) {
    Optional<Equilibrium> at = equilibrium();
    return at.isEmpty()
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            StableRanges.firstChange(
                weight -> loop(at.get(), kind, weight).stable(), Limits.LEAST_SHARE, 1, step));
  }

  @Override
  public Course course(Sample initial, List<Double> timesSeconds, Execution execution) {
    return new Integrator(new Dynamics(this, initial)).run(timesSeconds, execution);
  }

  /** The rate at which the windows' growth and their halving balance. */
  private double sendingRatePps(double drop) {
    return flows / rttSeconds * Math.sqrt(2 * (1 - drop) / drop);
  }

  private double surplusPps(double queue, double drop) {
    return (1 - drop) * sendingRatePps(drop)
        - link.serviceRatePps() * QueueLaw.unlimited(link.service()).busy().applyAsDouble(queue);
  }

  /** Each factor is a rate: how fast one of the three means answers a change in another. */
  private DelayedLoop loop(Equilibrium at, Linearisation kind, double weight) {
    double rate = at.arrivalRatePps();
    double dropSlope = red.slopeIn(at.region());
    double averaging = rate * weight;
    double settling =
        link.serviceRatePps()
            * QueueLaw.unlimited(link.service()).busySlope().applyAsDouble(at.queuePackets());
    double restoring = averaging * (settling + rate * dropSlope);
    double backingOff = dropSlope * (rate * rate / (2 * flows) + flows / (rttSeconds * rttSeconds));
    double gain = averaging * (1 - at.dropProbability()) * backingOff;
    Complex windows = new Complex(-rate * at.dropProbability() / flows);
    if (kind == Linearisation.INSTANT_QUEUE) {
      return new DelayedLoop(
          List.of(new Complex(-restoring / settling), windows), gain / settling, rttSeconds);
    }
    List<Complex> poles =
        new ArrayList<>(DelayedLoop.quadraticRoots(averaging + settling, restoring));
    poles.add(windows);
    return new DelayedLoop(poles, gain, rttSeconds);
  }
}
