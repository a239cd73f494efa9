package io.queuescope.models.red;

import io.queuescope.models.Execution;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.complex.Complex;

/** A RED queue alone: Poisson arrivals that start at time 0 and do not react to drops. */
public record OpenRed(Link link, RedSettings red, double arrivalRatePps) implements RedSystem {
  public OpenRed {
    Limits.require("arrival_rate", arrivalRatePps, 1e-6, 1e15);
  }

  @Override
  public Optional<Equilibrium> equilibrium() {
    QueueLaw law = link.law();
    return Equilibrium.find(
        red,
        (queue, drop) ->
            arrivalRatePps * (1 - drop) * (1 - law.full().applyAsDouble(queue))
                - link.serviceRatePps() * law.busy().applyAsDouble(queue),
        drop -> arrivalRatePps);
  }

  /** How the queue settles to its {@link #equilibrium}. Without delay it always does. */
  public Mode mode(Equilibrium at) {
    QueueLaw law = link.law();
    double queue = at.queuePackets();
    double averaging = arrivalRatePps * red.weight();
    double settling =
        arrivalRatePps * (1 - at.dropProbability()) * law.fullSlope().applyAsDouble(queue)
            + link.serviceRatePps() * law.busySlope().applyAsDouble(queue);
    double dropping =
        arrivalRatePps * (1 - law.full().applyAsDouble(queue)) * red.slopeIn(at.region());
    Complex root =
        DelayedLoop.quadraticRoots(averaging + settling, averaging * (settling + dropping)).get(0);
    return new Mode(root.getReal(), root.getImaginary());
  }

  @Override
  public Course course(Sample initial, List<Double> timesSeconds, Execution execution) {
    Sample stepped =
        new Sample(0, initial.queuePackets(), initial.averageQueuePackets(), arrivalRatePps);
    return new Integrator(new Dynamics(this, stepped)).run(timesSeconds, execution);
  }
}
