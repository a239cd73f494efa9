package io.queuescope.agent;

import io.queuescope.agent.input.BarePort;
import io.queuescope.agent.output.Json;
import io.queuescope.agent.output.Table;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.live.AddressRange;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.ProbeEngine;
import io.queuescope.probe.live.Reflector;
import io.queuescope.probe.live.ReflectorCounts;
import io.queuescope.probe.live.ReflectorSettings;
import io.queuescope.probe.stamp.StampPacket;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "reflect",
    description = "Answers STAMP and TWAMP-Light probes, at the far end of a path.",
    footer = {"%nExample:", "  queuescope reflect --listen :8620 --allow 10.0.0.0/8"})
@SuppressWarnings("NullAway.Init")
final class ReflectCommand implements Callable<Integer> {
  private static final double LOG_PERIOD_NS = 1e9;

  @Spec CommandSpec spec;

  @Option(
      names = "--listen",
      paramLabel = "[ADDR:]PORT",
      description = "Where to listen. The default, :862, is every IPv4 and IPv6 address.")
  String listen = ":" + StampPacket.DEFAULT_PORT;

  @Option(
      names = "--allow",
      paramLabel = "RANGE",
      split = ",",
      description = "Answer only these sources, such as 10.0.0.0/8. The default is all.")
  List<String> allow = new ArrayList<>();

  @Option(
      names = "--source-rate",
      paramLabel = "RATE",
      converter = Converters.PerSecond.class,
      description = "The most packets answered for one source (150000/s).")
  @Nullable Double sourceRate;

  @Option(
      names = "--total-rate",
      paramLabel = "RATE",
      converter = Converters.PerSecond.class,
      description = "The most packets answered in all (300000/s).")
  @Nullable Double totalRate;

  @Option(
      names = "--answer-short",
      description = "Answer TWAMP-Light requests under 41 bytes, though the reply is longer.")
  boolean answerShort;

  @Option(
      names = "--stateless",
      description = "Copy the sender's sequence numbers. Loss then has no direction.")
  boolean stateless;

  @Mixin WireOptions wire;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      converter = Converters.Seconds.class,
      description = "Stop after this long. The default is to run until Ctrl-C.")
  double durationSeconds = Double.POSITIVE_INFINITY;

  @Option(names = "--json", description = "Print the final counts as JSON.")
  boolean json;

  @Override
  public Integer call() throws IOException {
    if (durationSeconds == 0) {
      throw new InputException("--duration must be above 0; leave it out to run until Ctrl-C");
    }
    ReflectorSettings settings = settings();
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    try (StopSignal stop = new StopSignal();
        ProbeEngine engine = wire.startEngine(err);
        Reflector reflector = engine.reflect(settings)) {
      err.printf(
          "queuescope: reflecting on %s with %s timestamps%n",
          HostPort.format(reflector.address()), engine.health().timestamps());
      err.flush();
      logRejections(reflector, stop, err);
      ReflectorCounts counts = reflector.counts();
      out.print(json ? Json.pretty(Map.of("reflector", counts)) + "\n" : table(counts));
      out.flush();
      return stop.succeed();
    }
  }

  /** Returns when the time is up, or on a signal. */
  private void logRejections(Reflector reflector, StopSignal stop, PrintWriter err) {
    long startNs = System.nanoTime();
    double leftNs = durationSeconds * 1e9;
    while (leftNs > 0 && !stop.await((long) Math.min(leftNs, LOG_PERIOD_NS))) {
      reflector.newRejections().forEach(line -> err.println("queuescope: " + line));
      err.flush();
      leftNs = durationSeconds * 1e9 - (System.nanoTime() - startNs);
    }
  }

  private ReflectorSettings settings() {
    ReflectorSettings.Builder settings =
        ReflectorSettings.on(
                WireOptions.resolve(BarePort.onEveryAddress(listen), StampPacket.DEFAULT_PORT)
                    .get(0))
            .allow(allow.stream().map(AddressRange::parse).toList())
            .answerShort(answerShort)
            .stateless(stateless)
            .key(wire.key());
    if (sourceRate != null) {
      settings.sourceRate(sourceRate);
    }
    if (totalRate != null) {
      settings.totalRate(totalRate);
    }
    return settings.build();
  }

  private static String table(ReflectorCounts counts) {
    Table table = new Table("received", String.valueOf(counts.received()));
    table.row("reflected", String.valueOf(counts.reflected()));
    addUnlessZero(table, "too short", counts.tooShort());
    addUnlessZero(table, "not allowed", counts.notAllowed());
    addUnlessZero(table, "over a rate limit", counts.rateLimited());
    addUnlessZero(table, "not authenticated", counts.unauthenticated());
    addUnlessZero(table, "from another responder", counts.loops());
    addUnlessZero(table, "reply refused by this host", counts.sendErrors());
    addUnlessZero(table, "dropped by the socket", counts.socketDrops());
    return table.render();
  }

  private static void addUnlessZero(Table table, String what, long count) {
    if (count > 0) {
      table.row(what, String.valueOf(count));
    }
  }
}
