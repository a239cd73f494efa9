package io.queuescope.benchmark;

import io.queuescope.testbed.Lab;
import io.queuescope.testbed.field.FieldPath;
import io.queuescope.testbed.field.FieldPaths;
import io.queuescope.testbed.field.FieldRun;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;

/** A minute of default probing on each path of the field lab, against the kernel's counts. */
final class FieldAccuracy {
  private static final int SECONDS = 60;

  /** Each virtual machine takes a core and up to 1.5 GB. */
  private static final int MOST_MACHINES = 4;

  private FieldAccuracy() {}

  static void measure(Options options, Lab lab, Results results) throws InterruptedException {
    Path runs = options.keep().orElse(lab.folder());
    tabulate(
        options.paths().orElse(FieldPaths.ALL),
        path ->
            () -> {
              System.err.println("benchmark: field: " + path);
              return FieldRun.measure(path, SECONDS, runs);
            },
        results);
  }

  static void read(Options options, Path runs, Results results) throws InterruptedException {
    List<FieldPath> kept =
        FieldPaths.ALL.stream().filter(path -> FieldRun.isKept(path, runs)).toList();
    if (kept.isEmpty()) {
      throw new IllegalArgumentException(runs + " holds no kept run");
    }
    tabulate(options.paths().orElse(kept), path -> () -> FieldRun.read(path, runs), results);
  }

  /** A path that fails does not cost the others their rows. */
  private static void tabulate(
      List<FieldPath> paths, Function<FieldPath, Callable<FieldRun>> work, Results results)
      throws InterruptedException {
    int cores = Runtime.getRuntime().availableProcessors();
    ExecutorService machines = Executors.newFixedThreadPool(Math.min(cores, MOST_MACHINES));
    Map<FieldPath, Future<FieldRun>> pending = new LinkedHashMap<>();
    paths.forEach(path -> pending.put(path, machines.submit(work.apply(path))));
    machines.shutdown();

    FieldTables tables = new FieldTables(results);
    List<String> failures = new ArrayList<>();
    for (Map.Entry<FieldPath, Future<FieldRun>> run : pending.entrySet()) {
      try {
        tables.add(run.getValue().get());
      } catch (ExecutionException e) {
        tables.addFailed(run.getKey());
        failures.add(run.getKey() + ": " + e.getCause());
      }
    }
    tables.addShares();
    if (!failures.isEmpty()) {
      throw new IllegalStateException(String.join("\n", failures));
    }
  }
}
