package io.queuescope.benchmark;

import io.queuescope.testbed.Child;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** What Linux says about the hardware and about a running process. */
final class Machine {
  private Machine() {}

  static String describe() {
    return "%s, %d cores, %.0f GB; Linux %s; Java %s."
        .formatted(
            field("/proc/cpuinfo", "model name").orElse(System.getProperty("os.arch")),
            Runtime.getRuntime().availableProcessors(),
            megabytes("/proc/meminfo", "MemTotal") / 1000,
            System.getProperty("os.version").replaceFirst("-.*", ""),
            System.getProperty("java.version"));
  }

  /** All processors' time since boot: what ran here, and what a hypervisor kept from running. */
  record Ticks(long busy, long stolen) {
    static Ticks now() {
      try {
        String[] fields = Files.readAllLines(Path.of("/proc/stat")).get(0).split(" +", -1);
        long busy = IntStream.of(1, 2, 3, 6, 7).mapToLong(at -> Long.parseLong(fields[at])).sum();
        return new Ticks(busy, Long.parseLong(fields[8]));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    double stolenPercentSince(Ticks before) {
      double withheld = (double) (stolen - before.stolen);
      return 100 * withheld / Math.max(1, withheld + (double) (busy - before.busy));
    }
  }

  static boolean has(String program) {
    return Arrays.stream(System.getenv("PATH").split(":", -1))
        .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
  }

  /** User and system time of all threads. */
  static double cpuSeconds(Child child) {
    return ProcessHandle.of(child.pid())
            .flatMap(process -> process.info().totalCpuDuration())
            .orElseThrow(() -> new IllegalStateException("ended early: " + child))
            .toNanos()
        / 1e9;
  }

  /** The most that the process has had resident; 0 once it has ended. */
  static double peakMegabytes(Child child) {
    return megabytes("/proc/" + child.pid() + "/status", "VmHWM");
  }

  private static double megabytes(String file, String name) {
    return field(file, name)
        .map(value -> Long.parseLong(value.replace(" kB", "")) * 1024 / 1e6)
        .orElse(0.0);
  }

  private static Optional<String> field(String file, String name) {
    try {
      return Files.readAllLines(Path.of(file)).stream()
          .filter(line -> line.startsWith(name))
          .map(line -> line.substring(line.indexOf(':') + 1).strip())
          .findFirst();
    } catch (IOException processEnded) {
      return Optional.empty();
    }
  }
}
