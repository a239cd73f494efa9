package io.queuescope.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.management.ThreadMXBean;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.ProbeEngine;
import io.queuescope.probe.live.Reflector;
import io.queuescope.probe.live.ReflectorSettings;
import io.queuescope.probe.live.Timestamps;
import io.queuescope.probe.record.Recorder;
import io.queuescope.probe.record.RecordingFiles;
import io.queuescope.probe.record.RecordingHeader;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Lab;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/**
 * Counts what the packet thread allocates while it sends, reflects, collects and records over real
 * sockets. It runs without the optimising compiler, as the agent does, so none is optimised away.
 */
final class PacketPath {
  private static final int RATE = 5000;
  private static final Duration WINDOW = Duration.ofSeconds(1);
  private static final Duration PHASE = Duration.ofSeconds(5);

  private PacketPath() {}

  static void measure(Lab lab, Results results) {
    JsonNode run = lab.host("loopback").java(PacketPath.class).succeed().json();
    long bytes = run.required("bytes").asLong();
    long probes = run.required("probes").asLong();
    results.target(
        "Allocation by sender, reflector, collector and recorder",
        "%,d B in %,d probes".formatted(bytes, probes),
        "none for a probe",
        // The smallest object has 16 bytes, so this is less than one for a hundred probes.
        100 * bytes < 16 * probes);
  }

  /** The measured process, which runs inside the namespace. */
  public static void main(String[] args) throws IOException {
    ExecutorService background = Executors.newSingleThreadExecutor();
    PathCollector collector = PathCollector.sliding("path", Hints.NONE, WINDOW, background);
    RecordingFiles files = new RecordingFiles(Path.of("recording"));
    RecordingHeader header = new RecordingHeader("path", Hints.NONE, WINDOW);
    InetSocketAddress loopback = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    Consumer<String> warn = System.err::println;
    try (Recorder recorder = Recorder.create(files, header, RATE, collector, warn);
        ProbeEngine engine = ProbeEngine.start(Timestamps.KERNEL)) {
      Reflector reflector = engine.reflect(ReflectorSettings.on(loopback).build());
      engine.add(PathSettings.to(reflector.address()).rate(RATE).build(), recorder);
      Await.pause(PHASE);
      long bytes = packetThreadBytes();
      long probes = collector.counts().received();
      Await.pause(PHASE);
      System.out.printf(
          "{\"bytes\": %s, \"probes\": %s}%n",
          packetThreadBytes() - bytes, collector.counts().received() - probes);
    } finally {
      background.shutdown();
    }
  }

  private static long packetThreadBytes() {
    ThreadMXBean threads = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    return Arrays.stream(threads.getThreadInfo(threads.getAllThreadIds()))
        .filter(thread -> thread != null && thread.getThreadName().startsWith("packets"))
        .mapToLong(thread -> threads.getThreadAllocatedBytes(thread.getThreadId()))
        .findFirst()
        .orElseThrow();
  }
}
