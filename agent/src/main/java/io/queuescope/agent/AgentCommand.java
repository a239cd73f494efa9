package io.queuescope.agent;

import io.queuescope.agent.config.Config;
import io.queuescope.agent.config.ConfigFile;
import io.queuescope.agent.config.InputFiles;
import io.queuescope.agent.config.Shard;
import io.queuescope.agent.daemon.Daemon;
import io.queuescope.agent.daemon.Signals;
import io.queuescope.agent.output.Terminal;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.security.Security;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "agent",
    description = {
      "Probes many paths, and serves their metrics, a page and an API.",
      "Reloads on SIGHUP and when a file changes; ends on SIGTERM."
    },
    footer = {"%nExample:", "  queuescope agent --config examples/agent.yaml"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class AgentCommand implements Callable<Integer> {
  @Spec CommandSpec command;

  @Option(
      names = "--config",
      required = true,
      paramLabel = "FILE",
      description = "The configuration, in YAML or JSON.")
  Path configFile;

  @Option(
      names = "--check",
      description = "Only check the configuration and the files that it names.")
  boolean check;

  @Option(
      names = "--shard",
      paramLabel = "I/N",
      description = "Probe one of N shares of the targets, in place of the file's shard.")
  @Nullable String shardText;

  @Override
  public Integer call() throws InterruptedException {
    Shard shard = shardText == null ? null : Shard.parse(shardText);
    PrintWriter err = command.commandLine().getErr();
    if (check) {
      Config config = ConfigFile.read(new InputFiles(configFile), shard);
      config.warnings().forEach(line -> err.println("warning: " + Terminal.printable(line)));
      command
          .commandLine()
          .getOut()
          .println(Terminal.printable(configFile + " is valid: " + config.summary()));
      return 0;
    }
    // The JVM's own cache of names would hide a change for longer than dns_refresh.
    Security.setProperty("networkaddress.cache.ttl", "0");
    Security.setProperty("networkaddress.cache.negative.ttl", "0");
    Daemon.Requests requests = new Daemon.Requests();
    Signals.on("HUP", requests::reload);
    Signals.on("TERM", requests::stop);
    Signals.on("INT", requests::stop);
    try (Daemon daemon = new Daemon(configFile, shard, line -> err.println(stamped(line)))) {
      daemon.run(requests);
    }
    return 0;
  }

  private static String stamped(String line) {
    return Instant.now().truncatedTo(ChronoUnit.SECONDS) + " " + Terminal.printable(line);
  }
}
