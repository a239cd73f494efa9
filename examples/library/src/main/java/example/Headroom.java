package example;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.Fate;
import io.queuescope.collector.Hints;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.models.queue.FiniteQueue;
import io.queuescope.models.queue.Service;
import java.util.Locale;
import java.util.Random;

/** Measures a link's load from probes, then asks what a third more traffic would lose. */
public final class Headroom {
  private static final double CAPACITY_BPS = 10e6;
  private static final double PACKET_BYTES = 1250;
  private static final double SERVICE_PPS = CAPACITY_BPS / 8 / PACKET_BYTES;
  private static final int PROBE_BYTES = 100;

  private Headroom() {}

  public static void main(String[] args) {
    Hints hints = new Hints(CAPACITY_BPS, PACKET_BYTES, null);
    PathCollector path = PathCollector.wholeRun("uplink", hints, Runnable::run);
    probe(path);

    Estimate load = path.report().bottleneck().load();
    if (load.status() != Estimate.Status.ESTIMATED) {
      System.out.println("no estimate: " + load.reason());
      return;
    }
    System.out.printf(
        Locale.ROOT, "load %.3f (%.3f to %.3f)%n", load.value(), load.low(), load.high());

    double grownPps = load.value() * SERVICE_PPS * 4 / 3;
    FiniteQueue queue = new FiniteQueue(Service.EXPONENTIAL, SERVICE_PPS, grownPps, 0, 20);
    System.out.printf(Locale.ROOT, "loss after growth %.4f%n", queue.metrics().loss());
  }

  /** Stands in for your own prober: five minutes across a simulated link that is 70 % loaded. */
  private static void probe(OutcomeSink sink) {
    Random random = new Random(1);
    ProbeOutcome outcome = new ProbeOutcome();
    double crossSeconds = 0;
    double idleAtSeconds = 0;
    for (double seconds = 0; seconds < 300; seconds += gapSeconds(random, 100)) {
      for (; crossSeconds < seconds; crossSeconds += gapSeconds(random, 0.7 * SERVICE_PPS)) {
        idleAtSeconds = Math.max(idleAtSeconds, crossSeconds) + 1 / SERVICE_PPS;
      }
      idleAtSeconds = Math.max(idleAtSeconds, seconds) + PROBE_BYTES * 8 / CAPACITY_BPS;
      long sendNs = Math.round(seconds * 1e9);
      long arrivalNs = Math.round((idleAtSeconds + 0.005) * 1e9);
      sink.onOutcome(outcome.reset(sendNs, PROBE_BYTES, Fate.RECEIVED).arrivedAt(arrivalNs));
    }
  }

  private static double gapSeconds(Random random, double perSecond) {
    return -Math.log(1 - random.nextDouble()) / perSecond;
  }
}
