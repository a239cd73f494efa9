package io.queuescope.testbed;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A place to run commands: a network namespace, or the machine itself. Commands run in the lab's
 * folder. Each argument is one word, by its {@code toString}; a collection gives a word an element.
 */
public final class Host {
  private final Lab lab;
  private final String name;
  private final String namespace;

  /** An empty {@code namespace} is the machine's own. */
  Host(Lab lab, String name, String namespace) {
    this.lab = lab;
    this.name = name;
    this.namespace = namespace;
  }

  /** The name within the lab. */
  public String name() {
    return name;
  }

  /** The name that {@code ip netns} knows. */
  public String namespace() {
    return namespace;
  }

  public Lab lab() {
    return lab;
  }

  /** Starts a command in the background. The lab ends it at the latest when it closes. */
  public Child start(Object... command) {
    List<String> words = new ArrayList<>();
    if (!namespace.isEmpty()) {
      words.addAll(List.of("ip", "netns", "exec", namespace));
    }
    flatten(Arrays.asList(command), words);
    return lab.spawn(name, words);
  }

  /** Runs a command to its end, requires success and gives its standard output. */
  public String run(Object... command) {
    return start(command).succeed().stdout();
  }

  /** Like {@link #run}, for a line whose words are parted by single spaces. No shell reads it. */
  public String runLine(String line) {
    return run(List.of(line.split(" ", -1)));
  }

  /** Starts the product. */
  public Child queuescope(Object... arguments) {
    return start(Project.launcher(), Arrays.asList(arguments));
  }

  /** Starts a reflector on all addresses and waits until it listens. */
  public Child reflector(int port) {
    return queuescope("reflect", "--listen", "0.0.0.0:" + port)
        .await("the reflector's socket", () -> listensOnUdp(port));
  }

  /** Starts an agent and waits until it is ready. Its {@code http} must be on that port. */
  public Child agent(Path config, int httpPort) {
    return queuescope("agent", "--config", config)
        .await("a ready agent", () -> get("http://127.0.0.1:" + httpPort + "/-/ready").ok());
  }

  /** Starts a class's main method in a small JVM of its own, with this JVM's class path. */
  public Child java(Class<?> main, Object... arguments) {
    return start(javaCommand(main), Arrays.asList(arguments));
  }

  public boolean listensOnUdp(int port) {
    return !run("ss", "-Hlun", "sport = :" + port).isBlank();
  }

  /** An HTTP request from this host. The options are curl's; without any it is a GET. */
  public Response get(String url, Object... options) {
    Child curl =
        start(
            List.of("curl", "-sSg", "--noproxy", "*", "--max-time", 60, "-w", "%{http_code}"),
            Arrays.asList(options),
            url);
    if (curl.exitCode() != 0) {
      return new Response(0, curl.stderr());
    }
    String output = curl.stdout();
    int bodyEnd = output.length() - "200".length();
    return new Response(Integer.parseInt(output.substring(bodyEnd)), output.substring(0, bodyEnd));
  }

  static List<String> javaCommand(Class<?> main) {
    String classPath =
        Stream.concat(
                Stream.of(locationOf(main)),
                Arrays.stream(System.getProperty("java.class.path").split(":", -1)).map(Path::of))
            .filter(Files::exists)
            .map(entry -> entry.toAbsolutePath().toString())
            .collect(Collectors.joining(":"));
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-XX:+UseSerialGC",
        "-XX:TieredStopAtLevel=1",
        "-XX:-UsePerfData",
        "-Xmx128m",
        "-cp",
        classPath,
        main.getName());
  }

  private static Path locationOf(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new UncheckedIOException(new IOException(e));
    }
  }

  private static void flatten(Collection<?> arguments, List<String> words) {
    for (Object argument : arguments) {
      if (argument instanceof Collection<?> several) {
        flatten(several, words);
      } else {
        words.add(argument.toString());
      }
    }
  }
}
