package io.queuescope.models.red;

import io.queuescope.models.RefusedException;
import io.queuescope.models.red.RedSystem.Sample;
import org.jspecify.annotations.Nullable;

/**
 * The equations of a RED queue and its traffic. Packets reach the queue half a round trip after
 * they are sent, and news of a loss takes the other half. The third variable is the square of the
 * sending rate, whose equation is linear and, unlike the rate's own, has no pole at 0.
 */
final class Dynamics {
  static final int QUEUE = 0;
  static final int AVERAGE = 1;
  static final int RATE_SQUARED = 2;
  static final int SIZE = 3;

  final double[] initial;
  final History history;

  private final RedSettings red;
  private final QueueLaw law;
  private final double serviceRatePps;
  private final @Nullable TcpRed tcp;
  private final History.Reader halfTripAgo;
  private final History.Reader oneTripAgo;

  /** What the past feeds into the present: the arrivals, and rate^2' = growth - decay rate^2. */
  record Drive(double arrivalPps, double growth, double decay) {}

  Dynamics(RedSystem system, Sample start) {
    red = system.red();
    law = system.link().law();
    serviceRatePps = system.link().serviceRatePps();
    tcp = system instanceof TcpRed flows ? flows : null;
    if (start.queuePackets() > law.mostPackets()) {
      throw new RefusedException("the initial queue is longer than the buffer");
    }
    Limits.require("the initial queue", start.queuePackets(), 0, 1e12);
    Limits.require("the initial average_queue", start.averageQueuePackets(), 0, 1e12);
    Limits.require("the initial arrival_rate", start.arrivalRatePps(), 1e-12, 1e21);
    initial =
        new double[] {
          start.queuePackets(), start.averageQueuePackets(), Math.pow(start.arrivalRatePps(), 2)
        };
    history = new History(initial, tcp == null ? 0 : tcp.rttSeconds());
    halfTripAgo = history.new Reader();
    oneTripAgo = history.new Reader();
  }

  /** The shorter of the two delays; infinite if nothing is delayed. */
  double delaySeconds() {
    return tcp == null ? Double.POSITIVE_INFINITY : tcp.rttSeconds() / 2;
  }

  Region region(double[] state) {
    return red.regionAt(state[AVERAGE]);
  }

  /** Moves a state that a step's error has put just outside what is possible. */
  void confine(double[] state) {
    state[QUEUE] = Math.max(0, Math.min(law.mostPackets(), state[QUEUE]));
    state[AVERAGE] = Math.max(0, state[AVERAGE]);
    state[RATE_SQUARED] = Math.max(0, state[RATE_SQUARED]);
  }

  static double rate(double squared) {
    return Math.sqrt(Math.max(0, squared));
  }

  Drive driveAt(double time) {
    if (tcp == null) {
      return new Drive(rate(initial[RATE_SQUARED]), 0, 0);
    }
    double rtt = tcp.rttSeconds();
    double then = time - rtt / 2;
    double drop = red.dropAt(halfTripAgo.at(then, AVERAGE));
    double full = law.full().applyAsDouble(halfTripAgo.at(then, QUEUE));
    double loss = Math.min(1, drop + full - drop * full);
    double feedbackPps = rate(oneTripAgo.at(time - rtt, RATE_SQUARED));
    return new Drive(
        rate(halfTripAgo.at(then, RATE_SQUARED)),
        2 * (1 - loss) * feedbackPps * tcp.flows() / (rtt * rtt),
        loss * feedbackPps / tcp.flows());
  }

  double[] slope(Drive drive, double[] state) {
    double queue = Math.max(0, state[QUEUE]);
    double admitted = (1 - red.dropAt(state[AVERAGE])) * (1 - law.full().applyAsDouble(queue));
    return new double[] {
      drive.arrivalPps * admitted - serviceRatePps * law.busy().applyAsDouble(queue),
      drive.arrivalPps * red.weight() * (state[QUEUE] - state[AVERAGE]),
      drive.growth - drive.decay * state[RATE_SQUARED]
    };
  }

  /** The matrix 1 - scale J, for the Jacobian J, which couples only the queue and its average. */
  record Implicit(double queue, double queueByAverage, double averaging, double rateSquared) {
    double[] solve(double[] right) {
      double determinant = queue * (1 + averaging) + queueByAverage * averaging;
      return new double[] {
        (right[QUEUE] * (1 + averaging) - queueByAverage * right[AVERAGE]) / determinant,
        (queue * right[AVERAGE] + averaging * right[QUEUE]) / determinant,
        right[RATE_SQUARED] / rateSquared
      };
    }
  }

  Implicit implicit(Drive drive, double[] state, double scale) {
    double queue = state[QUEUE];
    double settling =
        drive.arrivalPps * (1 - red.dropAt(state[AVERAGE])) * law.fullSlope().applyAsDouble(queue)
            + serviceRatePps * law.busySlope().applyAsDouble(queue);
    double dropping =
        drive.arrivalPps * (1 - law.full().applyAsDouble(queue)) * red.slopeIn(region(state));
    return new Implicit(
        1 + scale * settling,
        scale * dropping,
        scale * drive.arrivalPps * red.weight(),
        1 + scale * drive.decay);
  }
}
