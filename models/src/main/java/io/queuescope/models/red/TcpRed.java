package io.queuescope.models.red;

import io.queuescope.models.Execution;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.commons.math3.complex.Complex;

/**
 * Long-lived TCP flows in congestion avoidance, with one constant round-trip time, at a RED queue.
 * The equilibrium and its stability are those of an unlimited buffer; the course in time has the
 * link's. This is the published model. It leaves the queueing delay out of the round trip, which
 * makes it far too gloomy on fast links; {@link WindowRed} has it in.
 *
 * @param flows need not be whole
 */
public record TcpRed(Link link, RedSettings red, double flows, double rttSeconds)
    implements RedSystem {

  public TcpRed {
    Limits.require("flows", flows, 1e-6, 1e12);
    Limits.require("rtt", rttSeconds, 1e-9, Limits.LONGEST_RTT_SECONDS);
  }

  /** The flows with the settings of {@link WindowRed#recommended}. */
  public static TcpRed recommended(
      Link link, double flows, double rttSeconds, double queueDelaySeconds) {
    return WindowRed.recommended(link, flows, rttSeconds, queueDelaySeconds).flows();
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
    Optional<Equilibrium> at = equilibrium();
    return at.isEmpty()
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            StableRanges.firstChange(
                weight -> loop(at.get(), kind, weight).stable(),
                Limits.LEAST_SHARE,
                1,
                StableRanges.COARSE));
  }

  @Override
  public Course course(Sample initial, List<Double> timesSeconds, Execution execution) {
    return new Integrator(new Dynamics(this, initial)).run(timesSeconds, execution);
  }

  /** The rate at which the windows' growth and their halving balance. */
  double sendingRatePps(double drop) {
    return flows / rttSeconds * Math.sqrt(2 * (1 - drop) / drop);
  }

  double surplusPps(double queue, double drop) {
    return (1 - drop) * sendingRatePps(drop)
        - link.serviceRatePps() * QueueLaw.unlimited(link.service()).busy().applyAsDouble(queue);
  }

  private DelayedLoop loop(Equilibrium at, Linearisation kind, double weight) {
    return loop(at, kind, weight, 0);
  }

  /**
   * Each factor is a rate: how fast one of the three means answers a change in another.
   *
   * @param selfClocking by how many packets a second one more queued packet lowers the admissions
   */
  DelayedLoop loop(Equilibrium at, Linearisation kind, double weight, double selfClocking) {
    double rate = at.arrivalRatePps();
    double dropSlope = red.slopeIn(at.region());
    double averaging = rate * weight;
    double settling =
        selfClocking
            + link.serviceRatePps()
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
