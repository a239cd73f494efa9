package io.queuescope.agent;

import io.queuescope.agent.daemon.Daemon;
import io.queuescope.agent.replay.Replay;
import io.queuescope.collector.Fate;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.ProbeOutcome;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Goes once through the usual commands, on loopback, while the build has Java list the classes that
 * it loads. The launcher makes its class-data archive from that list. A step that fails, as where a
 * build may open no socket, only shortens the list.
 */
final class Rehearsal {
  private static final long LONGEST_SECONDS = 60;

  /** Long enough for a first estimate and a first look of the history. */
  private static final long PROBING_MS = 1500;

  /** Enough for a collector to summarise the oldest, which no example makes it do. */
  private static final int LONG_RUN_PROBES = 100_000;

  private static final long GAP_NS = 10_000_000;
  private static final long MOST_JITTER_NS = 2_000_000;
  private static final int PROBE_BYTES = 86;

  private Rehearsal() {}

  /** Takes the folder of the examples, and one for scratch files. */
  public static void main(String[] args) throws InterruptedException {
    Main.configureLibraries();
    try {
      CompletableFuture.runAsync(() -> rehearse(Path.of(args[0]), Path.of(args[1])))
          .get(LONGEST_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      excuse(e);
    }
    System.exit(0);
  }

  private static void rehearse(Path examples, Path scratch) {
    run("--help");
    run("replay", examples.resolve("congested.pcap.gz").toString());
    run("replay", examples.resolve("slow-download.pcap.gz").toString(), "--json");
    Replay.warmUpJson();
    reportOnLongRun();
    run("model", examples.resolve("models/queue.yaml").toString());
    run("agent", "--check", "--config", examples.resolve("agent.yaml").toString());
    run("demo", "--duration", "1s", "--json");
    try {
      String own = "'127.0.0.1:" + freePort() + "'";
      String text = "{http: '127.0.0.1:0', reflector: " + own + ", targets: [" + own + "]}";
      serve(Files.writeString(scratch.resolve("rehearsal.yaml"), text));
    } catch (IOException | InterruptedException e) {
      excuse(e);
    }
  }

  private static void run(String... command) {
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    if (Main.run(nowhere, nowhere, command) != 0) {
      excuse(String.join(" ", command) + " failed");
    }
  }

  private static void reportOnLongRun() {
    PathCollector path = PathCollector.wholeRun("", Hints.NONE, Runnable::run);
    ProbeOutcome outcome = new ProbeOutcome();
    SplittableRandom jitter = new SplittableRandom(1);
    for (long probe = 0; probe < LONG_RUN_PROBES; probe++) {
      long sendNs = probe * GAP_NS;
      long arrivalNs = sendNs + jitter.nextLong(MOST_JITTER_NS);
      outcome.reset(sendNs, PROBE_BYTES, Fate.RECEIVED).arrivedAt(arrivalNs);
      path.onOutcome(outcome.repliedAt(arrivalNs, arrivalNs + jitter.nextLong(MOST_JITTER_NS)));
    }
    path.report();
  }

  private static int freePort() throws IOException {
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private static void serve(Path configuration) throws IOException, InterruptedException {
    try (Daemon daemon = new Daemon(configuration, null, line -> {})) {
      Thread.sleep(PROBING_MS);
      for (String route : List.of("metrics", "api/v1/fleet")) {
        URI address = URI.create(daemon.url()).resolve(route);
        try (var body = address.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
          body.transferTo(OutputStream.nullOutputStream());
        }
      }
    }
  }

  private static void excuse(Object cause) {
    System.err.println("the class list is incomplete, which only slows the start: " + cause);
  }
}
