package io.queuescope.agent;

import io.queuescope.agent.output.Terminal;
import io.queuescope.agent.replay.Replay;
import io.queuescope.models.RefusedException;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.internal.net.Network;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/**
 * The command line. Exits with 0 on success, 2 on bad usage or input, and 1 on a failure at run
 * time.
 */
@Command(
    name = "queuescope",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    sortOptions = false,
    description =
        "Says why a path is slow: its bottleneck's capacity, cross traffic, load and buffer.",
    footer = {"%nExample:", "  queuescope demo"})
public sealed class Main {
  private static final int FAILED = 1;
  private static final int BAD_INPUT = 2;

  /** With every command. The build makes the shell's completion from it. */
  @Command(
      subcommands = {
        DemoCommand.class,
        ReflectCommand.class,
        ProbeCommand.class,
        AgentCommand.class,
        ReplayCommand.class,
        CaptureCommand.class,
        ModelCommand.class
      })
  static final class Whole extends Main {}

  private Main() {}

  public static void main(String[] args) {
    configureLibraries();
    if (args.length > 0 && args[0].equals("replay") && List.of(args).contains("--json")) {
      Replay.warmUpJson();
    }
    PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
    PrintWriter err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    System.exit(run(out, err, args));
  }

  static void configureLibraries() {
    System.setProperty("java.awt.headless", "true");
    // Netty would warn on a host with loopback alone, and load the flight recorder for nothing.
    System.setProperty("io.netty.machineId", "00:00:00:00:00:00");
    System.setProperty("io.netty.jfr.enabled", "false");
    // Picocli would search every jar for Groovy, and load types that no option has.
    System.setProperty("picocli.disable.closures", "true");
    System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
    Network.chooseNativeFolder();
  }

  static int run(PrintWriter out, PrintWriter err, String... args) {
    CommandLine line =
        withCommandsFor(args)
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler(
                (problem, given) -> complain(err, usageProblem(problem), BAD_INPUT))
            .setExecutionExceptionHandler((failure, command, parsed) -> explain(err, failure));
    try {
      if (args.length == 0) {
        line.usage(err);
        return BAD_INPUT;
      }
      return line.execute(args);
    } catch (OutOfMemoryError e) {
      return complain(err, "out of memory: allow more with QUEUESCOPE_JAVA_OPTS=-Xmx2g", FAILED);
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** Reading every command's options takes a third of the start, so only the one named is read. */
  private static CommandLine withCommandsFor(String... args) {
    String first = args.length == 0 ? "" : args[0];
    for (Class<?> command : Whole.class.getAnnotation(Command.class).subcommands()) {
      if (command.getAnnotation(Command.class).name().equals(first)) {
        return new CommandLine(new Main()).addSubcommand(command);
      }
    }
    return new CommandLine(first.equals("--version") ? new Main() : new Whole());
  }

  private static String usageProblem(ParameterException problem) {
    String help = "see '" + problem.getCommandLine().getCommandSpec().qualifiedName() + " --help'";
    if (problem instanceof UnmatchedArgumentException unmatched
        && !unmatched.getSuggestions().isEmpty()) {
      help = "did you mean '" + unmatched.getSuggestions().get(0) + "'?";
    }
    return problem.getMessage() + "; " + help;
  }

  private static int explain(PrintWriter err, Exception failure) {
    if (System.getenv("QUEUESCOPE_DEBUG") != null) {
      failure.printStackTrace(err);
    }
    boolean badInput = failure instanceof InputException || failure instanceof RefusedException;
    return complain(
        err,
        Objects.requireNonNullElse(failure.getMessage(), failure.toString()),
        badInput ? BAD_INPUT : FAILED);
  }

  private static int complain(PrintWriter err, String message, int exitCode) {
    err.println("queuescope: " + Terminal.printable(message));
    return exitCode;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"queuescope " + Objects.requireNonNullElse(version, "unpackaged")};
    }
  }
}
