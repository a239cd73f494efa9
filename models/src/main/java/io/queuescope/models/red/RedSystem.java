package io.queuescope.models.red;

import io.queuescope.models.Execution;
import java.util.List;
import java.util.Optional;

/**
 * A RED queue and its traffic, as equations for the mean queue, the averaged queue and the arrival
 * rate.
 */
public sealed interface RedSystem permits TcpRed, WindowRed, OpenRed {
  /** The three means at one time. For TCP the arrival rate is that at the senders. */
  record Sample(
      double timeSeconds, double queuePackets, double averageQueuePackets, double arrivalRatePps) {}

  /**
   * The course in time.
   *
   * @param samples in the order in which their times were given
   * @param peakQueuePackets the longest queue from 0 to the last time
   */
  record Course(List<Sample> samples, double peakQueuePackets) {}

  Link link();

  RedSettings red();

  /** Empty if the queue is {@link Region#SATURATED}. */
  Optional<Equilibrium> equilibrium();

  /** Integrates the equations from a state that has held up to time 0. */
  Course course(Sample initial, List<Double> timesSeconds, Execution execution);
}
