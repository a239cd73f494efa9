package io.queuescope.system.release;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Lists what the built program offers to its users, one item a line. */
final class Surface implements AutoCloseable {
  /** The release's lists, and the inputs on which it gave them. */
  static final Path RELEASE = Project.root().resolve("system-tests/src/test/resources/release");

  private static final List<String> COMMANDS =
      List.of("demo", "reflect", "probe", "agent", "replay", "capture", "model");
  private static final List<String> ROUTES =
      List.of("/", "/metrics", "/api/v1/paths", "/api/v1/models", "/-/healthy", "/-/ready");
  private static final String AGENT = "http://127.0.0.1:9862";
  private static final Pattern OPTION = Pattern.compile("(?m)^ +(?:(-\\w), )?(--[\\w-]+)");
  private static final Pattern SERIES = Pattern.compile("(?m)^(queuescope_\\w+)(?:\\{(.*)})? ");
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"(?:[^\"\\\\]|\\\\.)*\"");
  private static final Pattern TYPE = Pattern.compile("(?:class|interface) ([\\w.$]+)");

  /** These series are there or not by what the estimators find. */
  private static final Pattern BY_CHANCE = Pattern.compile("_at_least_|_scheme_alternatives");

  /** Likewise on loopback, which has no bottleneck. The recording's replay shows them. */
  private static final Pattern BY_CHANCE_LIVE =
      Pattern.compile("^queuescope_(bottleneck|scheme|moment|run_|clock)");

  private final Lab lab = new Lab();
  private final Host host = lab.host("user");

  Surface() {
    host.run("cp", "-r", RELEASE + "/.", lab.folder());
  }

  /** The public members of the public types outside {@code internal}, as javap prints them. */
  static Set<String> javaApi() throws IOException {
    Path home = Project.launcher().toRealPath().getParent();
    Path lib = home.resolve(Files.exists(home.resolve("pom.xml")) ? "agent/target/lib" : "lib");
    Set<String> api = new TreeSet<>();
    for (Path jar : list(lib)) {
      if (jar.getFileName().toString().matches("queuescope-(models|collector).*")) {
        Map<String, List<String>> types = publicTypes(jar);
        types.forEach(
            (type, members) -> {
              if (types.containsKey(type.replaceFirst("\\$.*", ""))) {
                api.add(type);
                members.forEach(member -> api.add(type + ": " + member));
              }
            });
      }
    }
    return api;
  }

  Set<String> options() {
    Set<String> options = new TreeSet<>();
    for (String command : COMMANDS) {
      for (Matcher found = OPTION.matcher(succeed(command, "--help").stdout()); found.find(); ) {
        options.add(command + " " + found.group(2));
        if (found.group(1) != null) {
          options.add(command + " " + found.group(1));
        }
      }
    }
    return options;
  }

  JsonNode replayRecording() {
    return succeed("replay", "version-1.qsr", "--json", "--openmetrics", "metrics").json();
  }

  /** The JSON keys and the series of the recording's replay. */
  Set<String> replay() throws IOException {
    Set<String> items = new TreeSet<>();
    addKeys("key report", replayRecording(), items);
    items.addAll(series(Files.readString(lab.folder().resolve("metrics"))));
    return items;
  }

  /** The JSON keys and the series of each model. */
  Set<String> models() throws IOException {
    Set<String> items = new TreeSet<>();
    for (Path scenario : list(lab.folder().resolve("scenarios"))) {
      String kind = scenario.getFileName().toString().replace(".yaml", "");
      JsonNode result = succeed("model", scenario, "--json", "--openmetrics", "metrics").json();
      addKeys("key " + kind, result, items);
      items.addAll(series(Files.readString(lab.folder().resolve("metrics"))));
    }
    return items;
  }

  void startAgent() {
    host.agent(lab.folder().resolve("agent.yaml"), 9862);
  }

  /** The routes and the series that the started agent has at this moment. */
  Set<String> agent() {
    Set<String> items = series(host.get(AGENT + "/metrics").body());
    items.removeIf(item -> BY_CHANCE_LIVE.matcher(item.substring("series ".length())).find());
    ROUTES.stream()
        .filter(route -> host.get(AGENT + route).ok())
        .forEach(route -> items.add("route " + route));
    return items;
  }

  @Override
  public void close() {
    lab.close();
  }

  private Child succeed(Object... arguments) {
    return host.queuescope(arguments).succeed();
  }

  /** Numbered channels, such as hd-1 and hd-2, count as one. */
  private static void addKeys(String prefix, JsonNode node, Set<String> keys) {
    if (node.isArray()) {
      node.forEach(item -> addKeys(prefix, item, keys));
    }
    for (Map.Entry<String, JsonNode> entry : node.properties()) {
      String key = prefix + "." + entry.getKey().replaceFirst("-\\d+$", "-N");
      keys.add(key);
      // The keys of a scheme and of an estimate depend on whether it has an answer.
      if (!entry.getKey().equals("schemes") && !prefix.endsWith(".bottleneck")) {
        addKeys(key, entry.getValue(), keys);
      }
    }
  }

  private static Set<String> series(String metrics) {
    Set<String> series = new TreeSet<>();
    for (Matcher found = SERIES.matcher(metrics); found.find(); ) {
      if (!BY_CHANCE.matcher(found.group(1)).find()) {
        String labels = found.group(2) == null ? "" : found.group(2);
        List<String> names = LABEL.matcher(labels).results().map(l -> l.group(1)).sorted().toList();
        series.add("series " + found.group(1) + " " + names);
      }
    }
    return series;
  }

  private static Map<String, List<String>> publicTypes(Path jar) throws IOException {
    Map<String, List<String>> types = new TreeMap<>();
    List<String> members = new ArrayList<>();
    for (String line : javap(jar).lines().toList()) {
      Matcher type = TYPE.matcher(line);
      if (line.startsWith(" ")) {
        members.add(line.strip().replace("final ", ""));
      } else if (type.find()) {
        members = new ArrayList<>();
        if (line.startsWith("public")) {
          types.put(type.group(1), members);
        }
      }
    }
    return types;
  }

  private static String javap(Path jar) throws IOException {
    List<String> arguments = new ArrayList<>(List.of("-public", "-cp", jar.toString()));
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      zip.stream()
          .map(ZipEntry::getName)
          .filter(name -> name.endsWith(".class") && !name.matches(".*(/internal/|\\$\\d|-info).*"))
          .forEach(name -> arguments.add(name.replace(".class", "")));
    }
    StringWriter listing = new StringWriter();
    PrintWriter out = new PrintWriter(listing);
    if (ToolProvider.findFirst("javap")
            .orElseThrow()
            .run(out, out, arguments.toArray(String[]::new))
        != 0) {
      throw new IllegalStateException("javap failed: " + listing);
    }
    return listing.toString();
  }

  private static List<Path> list(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.sorted().toList();
    }
  }
}
