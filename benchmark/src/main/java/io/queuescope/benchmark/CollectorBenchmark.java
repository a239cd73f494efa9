package io.queuescope.benchmark;

import io.queuescope.collector.Fate;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbeOutcome;
import java.time.Duration;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The collector, fed with default probing of a simulated 10 Mbit/s link at a load of 1.1. */
@State(Scope.Thread)
public class CollectorBenchmark {
  private static final double NS_PER_BYTE = 800;
  private static final double CROSS_GAP_NS = 1500 * NS_PER_BYTE / 1.1;
  private static final double BUFFER_NS = 50 * 1500 * NS_PER_BYTE;
  private static final long START_NS = 1_760_000_000_000_000_000L;

  private final ProbeOutcome outcome = new ProbeOutcome();
  private final PathCollector minute = filled(Duration.ofMinutes(1));
  private final PathCollector tenMinutes = filled(Duration.ofMinutes(10));
  private final PathCollector fed =
      PathCollector.sliding("path", Hints.NONE, Duration.ofMinutes(1), summarise -> {});
  private long nowNs = START_NS;

  /** The packet thread's share: old probes are summarised elsewhere. */
  @Benchmark
  public void takeOneProbe() {
    nowNs += 10_000_019;
    fed.onOutcome(answered(nowNs, 106, nowNs % 1_000_003).atTrainPosition(0));
  }

  @Benchmark
  public PathReport reportOneMinute() {
    return minute.report();
  }

  @Benchmark
  public PathReport reportTenMinutes() {
    return tenMinutes.report();
  }

  private ProbeOutcome answered(long sendNs, int bytes, long queuedNs) {
    long arrivalNs = sendNs + 5_000_000 + queuedNs;
    return outcome
        .reset(sendNs, bytes, Fate.RECEIVED)
        .arrivedAt(arrivalNs)
        .repliedAt(arrivalNs + 20_000, arrivalNs + 5_020_000);
  }

  private PathCollector filled(Duration window) {
    PathCollector path = PathCollector.sliding("path", Hints.NONE, window, Runnable::run);
    SplittableRandom random = new SplittableRandom(1);
    double crossNs = 1e9;
    double emptyNs = 0;
    for (double ns = 0; ns < window.toNanos(); ns += 1e7 * random.nextExponential()) {
      for (; crossNs < ns; crossNs += CROSS_GAP_NS * random.nextExponential()) {
        if (emptyNs - crossNs < BUFFER_NS) {
          emptyNs = Math.max(emptyNs, crossNs) + 1500 * NS_PER_BYTE;
        }
      }
      boolean train = random.nextInt(25) == 0;
      int bytes = train ? 1442 : 106;
      for (int position = 0; position < (train ? 4 : 1); position++) {
        long sendNs = START_NS + (long) ns + position;
        if (emptyNs - ns < BUFFER_NS) {
          emptyNs = Math.max(emptyNs, ns) + bytes * NS_PER_BYTE;
          answered(sendNs, bytes, (long) (emptyNs - ns + 3000 * random.nextExponential()));
        } else {
          outcome.reset(sendNs, bytes, Fate.LOST_FORWARD);
        }
        path.onOutcome(outcome.atTrainPosition(position));
      }
    }
    return path;
  }
}
