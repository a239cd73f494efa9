package io.queuescope.agent.daemon;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.queuescope.agent.config.Config;
import io.queuescope.agent.history.History;
import io.queuescope.probe.live.ProbeEngine;
import java.io.File;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Supplier;

/** The agent's own health, as Micrometer meters. What a platform cannot tell has no sample. */
final class HealthMeters {
  private static final String PREFIX = "queuescope.";

  private final MeterRegistry registry;

  HealthMeters(MeterRegistry registry) {
    this.registry = registry;
  }

  void watch(ConfigWatch watch) {
    gauge(
        "config.last.reload.successful",
        "1 if the files last read were accepted, else 0.",
        () -> watch.lastSucceeded() ? 1 : 0);
    gauge(
        "config.last.reload.success.timestamp.seconds",
        "When a configuration was last accepted.",
        watch::lastSuccessSeconds);
    gauge(
        "targets.configured",
        "Targets in the files, those of other shards included.",
        () -> watch.config().targetsOfAllShards());
    gauge(
        "probe.cap.bytes.per.second",
        "The cap on all probes together.",
        () -> capBytesPerSecond(watch.config()));
  }

  void watch(Fleet fleet, Reporter reporter) {
    gauge("targets", "Paths that this agent has.", () -> fleet.paths().size());
    gauge(
        "probe.demand.bytes.per.second",
        "Load that the targets' rates ask for.",
        () -> fleet.load().demandBps() / Byte.SIZE);
    gauge(
        "probe.rate.ratio",
        "Share of their rates that the cap allows the targets.",
        () -> fleet.load().ratio());
    gauge("report.cycle.seconds", "Time between two estimates of a path.", reporter::cycleSeconds);
    counter("report.failures", "Estimates that ended in an error.", reporter::failures);
  }

  void watch(History history) {
    gauge(
        "history.healthy",
        "1 while the history is kept as configured, else 0.",
        () -> history.problem() == null ? 1 : 0);
  }

  void watch(ProbeEngine engine) {
    String version =
        Objects.requireNonNullElse(
            getClass().getPackage().getImplementationVersion(), "unpackaged");
    Gauge.builder(PREFIX + "build.info", () -> 1)
        .description("The release that runs.")
        .tag("version", version)
        .register(registry);
    gauge(
        "engine.kernel.timestamps",
        "1 if the kernel stamps the packets, 0 if the JVM does.",
        () -> engine.health().timestamps().equals("kernel") ? 1 : 0);
    counter(
        "engine.instants",
        "Poisson instants at which a probe was due and tried.",
        () -> engine.health().instants());
    counter(
        "engine.late.sends",
        "Instants that were tried over 2 ms late.",
        () -> engine.health().lateSends());
    counter(
        "engine.skipped.instants",
        "Instants left out because the process stood still.",
        () -> engine.health().skippedInstants());
    counter(
        "engine.lateness.seconds",
        "Lateness of all instants, added up.",
        () -> engine.health().latenessSeconds());
    counter(
        "engine.socket.drops",
        "Replies that the senders' own sockets dropped.",
        () -> engine.health().socketDrops());
    counter(
        "engine.errors",
        "Exceptions caught on the packet thread.",
        () -> engine.health().internalErrors());
  }

  void watchProcess() {
    double startSeconds = System.currentTimeMillis() / 1e3;
    gauge("process.start.time.seconds", "When the agent started.", () -> startSeconds);
    if (ProcessHandle.current().info().totalCpuDuration().isPresent()) {
      counter(
          "process.cpu.seconds",
          "CPU time of the process.",
          () ->
              ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toMillis()
                  / 1e3);
    }
    gauge(
        "process.resident.memory.bytes",
        "Resident memory of the process.",
        HealthMeters::residentBytes);
    gauge("process.open.fds", "Open file descriptors.", HealthMeters::openDescriptors);
    gauge(
        "heap.used.bytes",
        "Heap in use, garbage included.",
        () -> Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory());
    counter("gc.seconds", "Time spent collecting garbage.", HealthMeters::collectionSeconds);
  }

  private static double capBytesPerSecond(Config config) {
    return Double.isFinite(config.maxBitsPerSecond())
        ? config.maxBitsPerSecond() / Byte.SIZE
        : Double.NaN;
  }

  private static double residentBytes() {
    try {
      return Files.readAllLines(Path.of("/proc/self/status"), StandardCharsets.ISO_8859_1).stream()
          .filter(line -> line.startsWith("VmRSS:"))
          .mapToDouble(line -> 1024.0 * Long.parseLong(line.replaceAll("\\D", "")))
          .findFirst()
          .orElse(Double.NaN);
    } catch (IOException notLinux) {
      return Double.NaN;
    }
  }

  private static double openDescriptors() {
    String[] open = new File("/proc/self/fd").list();
    return open == null ? Double.NaN : open.length;
  }

  private static double collectionSeconds() {
    return ManagementFactory.getGarbageCollectorMXBeans().stream()
            .mapToLong(GarbageCollectorMXBean::getCollectionTime)
            .filter(ms -> ms > 0)
            .sum()
        / 1e3;
  }

  private void gauge(String name, String help, Supplier<Number> value) {
    Gauge.builder(PREFIX + name, value).description(help).register(registry);
  }

  /** A counter holds its subject weakly, so the subject is the registry, which outlives it. */
  private void counter(String name, String help, Supplier<Number> value) {
    FunctionCounter.builder(PREFIX + name, registry, unused -> value.get().doubleValue())
        .description(help)
        .register(registry);
  }
}
