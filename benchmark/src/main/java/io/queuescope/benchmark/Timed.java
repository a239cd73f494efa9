package io.queuescope.benchmark;

import io.queuescope.testbed.Await;
import io.queuescope.testbed.Child;
import java.time.Duration;
import java.util.Comparator;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A process from its start to its end, by the wall clock. */
record Timed(Child child, double seconds, double peakMegabytes) {
  private static final Duration POLL = Duration.ofMillis(5);

  static Timed once(Supplier<Child> start) {
    long startNs = System.nanoTime();
    Child child = start.get();
    double peak = 0;
    while (child.alive()) {
      peak = Math.max(peak, Machine.peakMegabytes(child));
      Await.pause(POLL);
    }
    return new Timed(child.succeed(), (System.nanoTime() - startNs) / 1e9, peak);
  }

  static Timed medianOfThree(Supplier<Child> start) {
    return Stream.of(once(start), once(start), once(start))
        .sorted(Comparator.comparingDouble(Timed::seconds))
        .toList()
        .get(1);
  }

  Results.Figure time(String whose) {
    return new Results.Figure(seconds, "s" + whose);
  }

  Results.Figure memory(String whose) {
    return new Results.Figure(peakMegabytes, "MB" + whose);
  }
}
