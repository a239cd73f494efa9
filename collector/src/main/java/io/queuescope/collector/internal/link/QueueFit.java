package io.queuescope.collector.internal.link;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.PathReport.Bottleneck;
import io.queuescope.collector.PathReport.Fit;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Overflow;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.models.queue.FiniteQueue;
import io.queuescope.models.queue.Service;

/**
 * Says which of M/M/1/K and M/D/1/K a path behaves like. The packet sizes pick the candidate, which
 * must then predict the queue that was seen from the load, service time and buffer that were
 * estimated without it.
 */
final class QueueFit {
  /** Exponential sizes have a spread of 0.7, which a few dozen samples put no lower than this. */
  private static final double LEAST_SPREAD_OF_EXPONENTIAL = 0.4;

  /** Below this load all queues look alike. */
  private static final double LEAST_LOAD = 0.15;

  /** In packets: what the mean wait may be off by in any case, and the room left in overload. */
  private static final double WAIT_SLACK = 0.1;

  private static final double ROOM_SLACK = 1;
  private static final double ROOM_SLACK_SHARE = 0.01;
  private static final double LEAST_MODEL_LOAD = 0.01;
  private static final long UNLIMITED_PACKETS = 1_000_000;

  /** How far the prediction may be off, as a factor, beyond what the load's interval explains. */
  private static final double TOLERANCE = 1.35;

  private QueueFit() {}

  static Fit unknown(String reason) {
    return new Fit("unknown", reason);
  }

  static Fit of(Evidence evidence, Link link, Bottleneck found, double meanWait) {
    Overflow overflow = evidence.overflow();
    Utilization utilization = link.utilization();
    double sizeSpread = link.traffic().sizeSpread();
    if (link.discipline() != Discipline.FIFO && link.discipline() != Discipline.UNKNOWN) {
      return new Fit("neither", "the link is not one queue that drops when it is full");
    }
    if (evidence.waits().shaped && !overflow.present()) {
      return unknown("a shaper hides short queues from single probes");
    }
    for (Estimate needed :
        new Estimate[] {found.capacityBps(), found.load(), found.packetSizeBytes()}) {
      if (!needed.known()) {
        return unknown(Intervals.reason(needed));
      }
    }
    if (Double.isNaN(sizeSpread) || Intervals.value(found.load()) < LEAST_LOAD) {
      return unknown("too little traffic slipped between probes to show its packet sizes");
    }
    if (overflow.present() && !found.bufferSeconds().known()) {
      return unknown(Intervals.reason(found.bufferSeconds()));
    }
    if (sizeSpread > PacketSize.ONE_SIZE_SPREAD && sizeSpread < LEAST_SPREAD_OF_EXPONENTIAL) {
      return new Fit(
          "neither", "the packets are neither of one size nor spread like exponential ones");
    }
    boolean oneSize = sizeSpread <= PacketSize.ONE_SIZE_SPREAD;
    Service service = oneSize ? Service.DETERMINISTIC : Service.EXPONENTIAL;
    String model = oneSize ? "M/D/1/K" : "M/M/1/K";
    double serviceSeconds =
        8 * Intervals.value(found.packetSizeBytes()) / Intervals.value(found.capacityBps());
    double buffer =
        overflow.present()
            ? Math.max(1, Intervals.value(found.bufferSeconds()) / serviceSeconds)
            : UNLIMITED_PACKETS;
    // In overload the queue hangs from the top of the buffer, so it is the room left that tells.
    boolean fromTop = overflow.present() && Intervals.value(found.load()) > 1;
    double seen = fromTop ? buffer - meanWait / serviceSeconds : meanWait / serviceSeconds;
    double loadError =
        2 * overflow.ofTraffic().halfWidth()
            + Intervals.high(utilization.estimate())
            - utilization.seen();
    double one =
        predicted(
            service,
            Math.max(LEAST_MODEL_LOAD, Intervals.value(found.load()) - loadError),
            buffer,
            fromTop);
    double other = predicted(service, Intervals.value(found.load()) + loadError, buffer, fromTop);
    double slack = fromTop ? ROOM_SLACK + ROOM_SLACK_SHARE * buffer : WAIT_SLACK;
    String sizes =
        oneSize ? "most packets are of one size" : "the packets' sizes are widely spread";
    if (seen > TOLERANCE * Math.max(one, other) + slack) {
      return new Fit(
          "neither",
          sizes
              + ", but the queue swings more than in "
              + model
              + ": the traffic is burstier than Poisson, or reacts to loss");
    }
    if (seen < Math.min(one, other) / TOLERANCE - slack) {
      return new Fit(
          "neither",
          sizes
              + ", but the queue swings less than in "
              + model
              + ": the traffic is smoother than Poisson, or shaped");
    }
    return new Fit(model, sizes + ", and the queue's mean length is what that model predicts");
  }

  /** The mean wait, or the buffer less that, in service times. */
  private static double predicted(Service service, double load, double buffer, boolean fromTop) {
    long packets = Math.round(buffer);
    double wait = new FiniteQueue(service, 1, load, 0, packets).metrics().responseTimeSeconds() - 1;
    return fromTop ? packets - wait : wait;
  }
}
