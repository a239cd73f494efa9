package io.queuescope.models.red;

import io.queuescope.models.RefusedException;
import io.queuescope.models.red.RedSystem.Sample;
import org.jspecify.annotations.Nullable;

/**
 * The equations of a RED queue and its traffic. Packets reach the queue half a round trip after
 * they are sent, and news of a loss takes the other half. The third variable is the square of the
 * sending rate, whose equation is linear and, unlike the rate's own, has no pole at 0.
 *
 * <p>With {@link WindowRed} that variable is the rate that the windows would give over an empty
 * queue, the queueing delay slows the senders at once, and it lengthens the way back.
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

  /** The share by which one queued packet lengthens the round trip; 0 where that is left out. */
  private final double stretchPerPacket;

  private final History.Reader halfTripAgo;
  private final History.Reader atLoss;
  private final History.Reader oneTripAgo;

  /** What the past feeds into the present: the arrivals, and rate^2' = growth - decay rate^2. */
  record Drive(double arrivalPps, double growth, double decay) {}

  Dynamics(RedSystem system, Sample start) {
    red = system.red();
    law = system.link().law();
    serviceRatePps = system.link().serviceRatePps();
    if (system instanceof WindowRed windows) {
      tcp = windows.flows();
      stretchPerPacket = 1 / (serviceRatePps * tcp.rttSeconds());
    } else {
      tcp = system instanceof TcpRed flows ? flows : null;
      stretchPerPacket = 0;
    }
    if (start.queuePackets() > law.mostPackets()) {
      throw new RefusedException("the initial queue is longer than the buffer");
    }
    Limits.require("the initial queue", start.queuePackets(), 0, 1e12);
    Limits.require("the initial average_queue", start.averageQueuePackets(), 0, 1e12);
    Limits.require("the initial arrival_rate", start.arrivalRatePps(), 1e-12, 1e21);
    initial =
        new double[] {
          start.queuePackets(),
          start.averageQueuePackets(),
          Math.pow(start.arrivalRatePps() * stretch(start.queuePackets()), 2)
        };
    history = new History(initial);
    atLoss = history.new Reader();
    halfTripAgo = history.new Reader();
    oneTripAgo = history.new Reader();
  }

  /** The shorter of the two delays; infinite if nothing is delayed. */
  double delaySeconds() {
    return tcp == null ? Double.POSITIVE_INFINITY : tcp.rttSeconds() / 2;
  }

  /** How far back the equations can look while the queue has never been longer than this. */
  double memorySeconds(double peakQueue) {
    return tcp == null ? 0 : tcp.rttSeconds() * stretch(peakQueue);
  }

  /** The error that a step may make, as a share of the state. */
  double tolerance() {
    return stretchPerPacket == 0 ? 1e-7 : 1e-5;
  }

  Sample sample(double time, double[] state) {
    return new Sample(
        time, state[QUEUE], state[AVERAGE], rate(state[RATE_SQUARED]) / stretch(state[QUEUE]));
  }

  private double stretch(double queue) {
    return 1 + stretchPerPacket * Math.max(0, queue);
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

  private static double rate(double squared) {
    return Math.sqrt(Math.max(0, squared));
  }

  Drive driveAt(double time) {
    if (tcp == null) {
      return new Drive(rate(initial[RATE_SQUARED]), 0, 0);
    }
    double rtt = tcp.rttSeconds();
    double then = time - rtt / 2;
    double queueing = rtt * (stretch(halfTripAgo.at(then, QUEUE)) - 1);
    double drop = red.dropAt(atLoss.at(then - queueing, AVERAGE));
    double queue = atLoss.at(then - queueing, QUEUE);
    double full = law.full().applyAsDouble(queue);
    double loss = Math.min(1, drop + full - drop * full);
    double feedbackPps = rate(oneTripAgo.at(time - rtt - queueing, RATE_SQUARED)) / stretch(queue);
    return new Drive(
        rate(halfTripAgo.at(then, RATE_SQUARED)),
        2 * (1 - loss) * feedbackPps * tcp.flows() / (rtt * rtt),
        loss * feedbackPps / tcp.flows());
  }

  double[] slope(Drive drive, double[] state) {
    double queue = Math.max(0, state[QUEUE]);
    double admitted = (1 - red.dropAt(state[AVERAGE])) * (1 - law.full().applyAsDouble(queue));
    double arrivalPps = drive.arrivalPps / stretch(queue);
    return new double[] {
      arrivalPps * admitted - serviceRatePps * law.busy().applyAsDouble(queue),
      arrivalPps * red.weight() * (state[QUEUE] - state[AVERAGE]),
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
    double arrivalPps = drive.arrivalPps / stretch(queue);
    double notFull = 1 - law.full().applyAsDouble(queue);
    double slowing = notFull * stretchPerPacket / stretch(queue);
    double settling =
        arrivalPps
                * (1 - red.dropAt(state[AVERAGE]))
                * (law.fullSlope().applyAsDouble(queue) + slowing)
            + serviceRatePps * law.busySlope().applyAsDouble(queue);
    double dropping = arrivalPps * notFull * red.slopeIn(region(state));
    return new Implicit(
        1 + scale * settling,
        scale * dropping,
        scale * arrivalPps * red.weight(),
        1 + scale * drive.decay);
  }
}
