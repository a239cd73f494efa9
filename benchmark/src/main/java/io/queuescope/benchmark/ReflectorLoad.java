package io.queuescope.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.probe.stamp.SenderTlvs;
import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.probe.stamp.StampTime;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A reflector held to one core, under evenly spaced default probes from another. */
final class ReflectorLoad {
  private static final int RATE = 100_000;
  private static final int SECONDS = 10;
  private static final int WARM_UP_RATE = 10_000;
  private static final int PROBE_BYTES = 64;
  private static final Duration LAST_REPLY = Duration.ofMillis(500);

  private final DatagramChannel channel;
  private final ByteBuffer request = ByteBuffer.allocateDirect(PROBE_BYTES);
  private final ByteBuffer reply = ByteBuffer.allocateDirect(PROBE_BYTES);
  private final StampPacket packet = new StampPacket(false).wrap(request, 0, PROBE_BYTES);
  private long repliesRead;

  private ReflectorLoad(DatagramChannel channel) {
    this.channel = channel;
  }

  static void measure(Lab lab, Results results) {
    Host host = lab.host("loopback");
    Child reflector = host.reflector(StampPacket.DEFAULT_PORT);
    pin(lab, reflector, 0);
    Child sender = host.java(ReflectorLoad.class).awaitOutput("warming up");
    pin(lab, sender, 1);
    double cpuBefore = Machine.cpuSeconds(reflector);
    JsonNode run = sender.succeed().json();
    double cpuSeconds = Machine.cpuSeconds(reflector) - cpuBefore;

    long sent = (long) RATE * SECONDS;
    long lost = sent - run.required("answered").asLong();
    double rate = sent / run.required("seconds").asDouble();
    results.target(
        "Reflector on one core",
        "%s a second, %,d of %,d lost, %.0f %% of the core"
            .formatted(Results.number(rate), lost, sent, 100 * cpuSeconds / SECONDS),
        "100,000 without loss",
        lost == 0 && rate >= 0.995 * RATE);
  }

  private static void pin(Lab lab, Child child, int core) {
    lab.machine().run("taskset", "--all-tasks", "--cpu-list", "--pid", core, child.pid());
  }

  /** The sender, which runs inside the namespace. */
  public static void main(String[] args) throws IOException {
    try (DatagramChannel channel = DatagramChannel.open()) {
      channel.configureBlocking(false);
      channel.connect(
          new InetSocketAddress(InetAddress.getLoopbackAddress(), StampPacket.DEFAULT_PORT));
      ReflectorLoad sender = new ReflectorLoad(channel);
      System.err.println("warming up");
      sender.send(WARM_UP_RATE, 2);
      long before = sender.replies();
      double seconds = sender.send(RATE, SECONDS);
      System.out.printf(
          "{\"answered\": %s, \"seconds\": %s}%n", sender.replies() - before, seconds);
    }
  }

  /** Returns the seconds that the sending took. */
  private double send(int rate, int seconds) throws IOException {
    long epochNs = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis());
    long startNs = System.nanoTime();
    for (int sequence = 0; sequence < rate * seconds; sequence++) {
      long offsetNs = sequence * 1_000_000_000L / rate;
      while (System.nanoTime() - startNs < offsetNs) {
        Thread.onSpinWait();
      }
      request.clear();
      packet.writeRequest(sequence, StampTime.UNSYNCHRONISED, 1);
      SenderTlvs.write(packet, null);
      packet.writeSendTime(epochNs + offsetNs);
      channel.write(request);
    }
    return (System.nanoTime() - startNs) / 1e9;
  }

  /**
   * All replies that have reached the socket. Reading each would hold the sender below the rate, so
   * they are left to overflow it, and the kernel counts them.
   */
  private long replies() throws IOException {
    Await.pause(LAST_REPLY);
    while (channel.read(reply.clear()) > 0) {
      repliesRead++;
    }
    String port = ":%04X".formatted(((InetSocketAddress) channel.getLocalAddress()).getPort());
    long overflowed = 0;
    for (String table : List.of("/proc/net/udp", "/proc/net/udp6")) {
      for (String line : Files.readAllLines(Path.of(table))) {
        String[] fields = line.strip().split(" +", -1);
        if (fields[1].endsWith(port)) {
          overflowed += Long.parseLong(fields[fields.length - 1]);
        }
      }
    }
    return repliesRead + overflowed;
  }
}
