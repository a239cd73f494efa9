package io.queuescope.agent.model.measured;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.queuescope.agent.output.Json;
import io.queuescope.collector.PathReport;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.traffic.TrafficProfile;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The figures that a scenario may use: one path's report, and a capture's traffic profile. */
public final class Measurements {
  private final JsonNode path;
  private final JsonNode capture;
  private final String whyNoPath;
  private final String whyNoCapture;

  Measurements(JsonNode path, JsonNode capture, String whyNoPath, String whyNoCapture) {
    this.path = path;
    this.capture = capture;
    this.whyNoPath = whyNoPath;
    this.whyNoCapture = whyNoCapture;
  }

  public static Measurements of(@Nullable PathReport path, @Nullable TrafficProfile capture) {
    return new Measurements(
        tree(path), tree(capture), "there is no probed path", "there is no capture");
  }

  /** No figures at all, for the reason given. */
  public static Measurements none(String why) {
    return new Measurements(tree(null), tree(null), why, why);
  }

  private static JsonNode tree(@Nullable Object report) {
    return report == null ? MissingNode.getInstance() : Json.tree(report);
  }

  /** Empty if there is no path. */
  public String pathName() {
    return path.path("name").asText("");
  }

  /** When the measurement ended, in seconds since 1970, if the report says. */
  public OptionalDouble endSeconds() {
    JsonNode windowEnd = path.path("window").path("end_seconds");
    if (windowEnd.isNumber()) {
      return OptionalDouble.of(windowEnd.asDouble());
    }
    JsonNode start = capture.path("start_seconds");
    return start.isNumber()
        ? OptionalDouble.of(start.asDouble() + capture.path("duration_seconds").asDouble())
        : OptionalDouble.empty();
  }

  /** The figure of a dotted name. Refuses, with the reason, one that is unknown or only a bound. */
  Input input(String name) {
    String section = FigureNames.section(name);
    boolean captured = section.equals(FigureNames.CAPTURE);
    if (!(captured ? capture : path).isObject()) {
      throw absent(name, captured ? whyNoCapture : whyNoPath);
    }
    JsonNode node = captured ? capture : path.path(section);
    if (FigureNames.DIRECTIONS.contains(section) && !node.isObject()) {
      throw absent(name, directionsSeen());
    }
    for (String rest = name.substring(section.length()); !rest.isEmpty(); ) {
      refuseUnlessKnown(name, node);
      String key = firstKey(node, rest.substring(1));
      JsonNode child =
          node.isArray() && key.matches("\\d{1,9}")
              ? node.path(Integer.parseInt(key))
              : node.path(key);
      if (child.isMissingNode() || child.isNull()) {
        throw absent(name, node.path("reason").asText("the report does not have it"));
      }
      node = child;
      rest = rest.substring(1 + key.length());
    }
    return input(name, node);
  }

  /** No direction stands in for another: a round trip's queue may be on either way. */
  private String directionsSeen() {
    List<String> seen = FigureNames.DIRECTIONS.stream().filter(path::hasNonNull).toList();
    return seen.isEmpty()
        ? "the report has no figures by direction"
        : "this path has only " + String.join(" and ", seen);
  }

  /** A key may itself hold dots, as a multicast group's address does. */
  private static String firstKey(JsonNode node, String keys) {
    for (int end = keys.length(); end > 0; end = keys.lastIndexOf('.', end - 1)) {
      if (node.has(keys.substring(0, end))) {
        return keys.substring(0, end);
      }
    }
    return FigureNames.section(keys);
  }

  private static Input input(String name, JsonNode node) {
    refuseUnlessKnown(name, node);
    if (isEstimate(node)) {
      double value = number(name, node.path("value"));
      if (!node.hasNonNull("low") && !node.hasNonNull("high")) {
        return Input.number(name, value, null, null);
      }
      double low = number(name, node.path("low"));
      double high = number(name, node.path("high"));
      if (low > value || value > high) {
        throw new InputException(name + " lies outside its own interval in the report");
      }
      return Input.number(name, value, low, high);
    }
    if (!node.isContainerNode()) {
      return Input.number(name, number(name, node), null, null);
    }
    if (node.isEmpty()) {
      throw absent(name, "it has no entries");
    }
    return new Input(name, null, null, null, node.size(), content(name, node));
  }

  private static Object content(String name, JsonNode node) {
    if (node.isArray()) {
      List<Object> items = new ArrayList<>();
      node.forEach(item -> items.add(content(name, item)));
      return items;
    }
    if (isEstimate(node)) {
      refuseUnlessKnown(name, node);
      return content(name, node.path("value"));
    }
    if (node.isObject()) {
      Map<String, Object> entries = new LinkedHashMap<>();
      node.properties().stream()
          .filter(entry -> !entry.getValue().isNull())
          .forEach(entry -> entries.put(entry.getKey(), content(name, entry.getValue())));
      return entries;
    }
    return node.isFloatingPointNumber() ? Input.text(node.asDouble()) : node.asText();
  }

  private static boolean isEstimate(JsonNode node) {
    return node.path("status").isTextual();
  }

  private static void refuseUnlessKnown(String name, JsonNode node) {
    String status = node.path("status").asText().strip().toLowerCase(Locale.ROOT);
    if (isEstimate(node) && !status.equals("estimated") && !status.equals("given")) {
      String reason = node.path("reason").asText("its status is " + status);
      throw status.equals("lower_bound")
          ? new InputException(name + " is only a lower bound: " + reason)
          : new InputException(name + " is unknown: " + reason);
    }
  }

  private static double number(String name, JsonNode node) {
    if (!node.isNumber() || !Double.isFinite(node.asDouble())) {
      throw new InputException(name + " is not a number in the report");
    }
    return node.asDouble();
  }

  private static InputException absent(String name, String why) {
    return new InputException(
        FigureNames.mistakeIn(name).orElse(name + " was not measured: " + why));
  }
}
