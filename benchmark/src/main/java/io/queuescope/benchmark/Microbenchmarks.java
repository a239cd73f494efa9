package io.queuescope.benchmark;

import io.queuescope.testbed.Lab;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the JMH benchmarks, each in a JVM of its own. */
final class Microbenchmarks {
  private static final Results.Table TABLE =
      new Results.Table("JMH", "Operation", "Time", "Slowest iteration", "Allocated, B");

  private Microbenchmarks() {}

  static void measure(Lab lab, Results results) throws RunnerException {
    Options options =
        new OptionsBuilder()
            .mode(Mode.AverageTime)
            .timeUnit(TimeUnit.NANOSECONDS)
            .forks(1)
            .warmupIterations(4)
            .warmupTime(TimeValue.milliseconds(500))
            .measurementIterations(4)
            .measurementTime(TimeValue.milliseconds(400))
            .addProfiler(GCProfiler.class)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    Map<String, RunResult> runs = new HashMap<>();
    for (RunResult run : new Runner(options).run()) {
      String name = run.getParams().getBenchmark().replaceFirst(".*\\.(\\w+)Benchmark\\.", "$1: ");
      runs.put(name, run);
      double slowestNs = run.getPrimaryResult().getStatistics().getMax();
      results.add(TABLE, name, time(nanos(run)), time(slowestNs), Math.round(bytes(run)));
    }
    RunResult small = Objects.requireNonNull(runs.get("Collector: reportOneMinute"));
    RunResult large = Objects.requireNonNull(runs.get("Collector: reportTenMinutes"));
    results.ratio(
        "Ten times the window: time of a report",
        new Results.Figure(nanos(large) / 1e6, "ms"),
        new Results.Figure(nanos(small) / 1e6, "ms, one minute"),
        11);
    results.ratio(
        "Ten times the window: memory for a report",
        new Results.Figure(bytes(large) / 1e6, "MB"),
        new Results.Figure(bytes(small) / 1e6, "MB, one minute"),
        11);
  }

  private static double nanos(RunResult run) {
    return run.getPrimaryResult().getScore();
  }

  private static double bytes(RunResult run) {
    return Objects.requireNonNull(run.getSecondaryResults().get("gc.alloc.rate.norm")).getScore();
  }

  private static Results.Figure time(double nanos) {
    if (nanos < 1e3) {
      return new Results.Figure(nanos, "ns");
    }
    return nanos < 1e6
        ? new Results.Figure(nanos / 1e3, "µs")
        : new Results.Figure(nanos / 1e6, "ms");
  }
}
