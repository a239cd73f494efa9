package io.queuescope.system;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The queries of one of the shipped Grafana dashboards. */
record Dashboard(String title, List<Panel> panels, List<Variable> variables) {
  private static final Pattern LABEL_VALUES = Pattern.compile("label_values\\((.*), (\\w+)\\)");
  private static final Pattern REFERENCE = Pattern.compile("\\$(\\w+)");

  record Panel(String title, List<String> queries) {}

  /** A drop-down that offers the values which {@code label} has in the selected series. */
  record Variable(String selector, String label) {}

  static List<Dashboard> all() throws IOException {
    List<Dashboard> dashboards = new ArrayList<>();
    try (Stream<Path> files = Files.list(Project.root().resolve("grafana/dashboards"))) {
      for (Path file : files.sorted().toList()) {
        dashboards.add(of(new ObjectMapper().readTree(file.toFile())));
      }
    }
    return dashboards;
  }

  static String firstQueryOf(String panelTitle) throws IOException {
    return all().stream()
        .flatMap(dashboard -> dashboard.panels().stream())
        .filter(panel -> panel.title().equals(panelTitle))
        .findAny()
        .orElseThrow()
        .queries()
        .get(0);
  }

  /** Puts values in for the variables, as Grafana does before it sends a query. */
  static String expand(String query, Map<String, String> values) {
    return REFERENCE.matcher(query).replaceAll(found -> values.get(found.group(1)));
  }

  private static Dashboard of(JsonNode json) {
    List<Panel> panels = new ArrayList<>();
    for (JsonNode panel : json.path("panels")) {
      panels.add(
          new Panel(panel.path("title").asText(), panel.path("targets").findValuesAsText("expr")));
    }
    List<Variable> variables = new ArrayList<>();
    for (JsonNode variable : json.at("/templating/list")) {
      if (variable.path("type").asText().equals("query")) {
        Matcher query = LABEL_VALUES.matcher(variable.path("query").asText());
        if (!query.matches()) {
          throw new AssertionError("not a label_values query: " + variable);
        }
        variables.add(new Variable(query.group(1), query.group(2)));
      }
    }
    return new Dashboard(json.path("title").asText(), panels, variables);
  }

  @Override
  public String toString() {
    return title;
  }
}
