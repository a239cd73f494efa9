package io.queuescope.agent.model.question;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.input.Unit;
import io.queuescope.probe.input.InputException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A condition on a model's JSON result, such as {@code classes.*.blocking<=1%}. */
public final class Target {
  private static final Pattern SYNTAX = Pattern.compile("([^<>=!]+)(<=|>=|==|<|>|=)([^<>=]+)");
  private static final Pattern UNIT_ENDING =
      Pattern.compile("_(bps|seconds|bytes|pps|per_second)(_ci95|_bounds)?(\\.(\\d+|\\*))*$");
  private static final Map<String, Unit> UNITS =
      Map.of(
          "bps", Unit.BITS_PER_SECOND,
          "seconds", Unit.SECONDS,
          "bytes", Unit.BYTES,
          "pps", Unit.PER_SECOND,
          "per_second", Unit.PER_SECOND);

  /**
   * A figure of a result; a verdict is 1 or 0.
   *
   * @param worst the end of its interval that is further from the target, or else its value
   */
  record Figure(String path, double value, double worst) {}

  /** The result lacks the figure, as some do at some values only. */
  static final class Absent extends Exception {
    Absent(String message) {
      super(message);
    }
  }

  private final String path;
  private final String operator;
  private final boolean verdict;
  private final Unit unit;
  private final double limit;

  public Target(String typed) {
    Matcher parts = SYNTAX.matcher(typed.replace("\u2264", "<=").replace("\u2265", ">="));
    if (!parts.matches()) {
      throw new InputException(
          "--until takes a result, one of <= >= < > ==, and a value; quote it, as in 'loss<=0.1%'");
    }
    path = parts.group(1).strip();
    operator = parts.group(2).equals("=") ? "==" : parts.group(2);
    String value = parts.group(3).strip();
    String word = value.toLowerCase(Locale.ROOT);
    verdict = word.equals("true") || word.equals("false");
    if (verdict != operator.equals("==")) {
      throw new InputException(
          "--until: compare a number by <=, >=, < or >, and a verdict by ==true or ==false");
    }
    Matcher ending = UNIT_ENDING.matcher(path.toLowerCase(Locale.ROOT));
    unit = ending.find() ? UNITS.getOrDefault(ending.group(1), Unit.NUMBER) : Unit.NUMBER;
    try {
      limit = verdict ? (word.equals("true") ? 1 : 0) : unit.parse(value);
    } catch (InputException e) {
      throw new InputException("--until: " + path + ": " + e.getMessage());
    }
  }

  /**
   * Of the figures that the path names, the one that is furthest from meeting the target. A
   * simulation that gave up may report 0 for what it never saw, so its interval's worse end counts.
   */
  Figure worst(JsonNode result) throws Absent {
    List<Figure> figures = new ArrayList<>();
    collect(result, "", path, figures);
    boolean gaveUp = !result.path("converged").asBoolean(true);
    return figures.stream()
        .map(found -> gaveUp ? new Figure(found.path, found.worst, found.worst) : found)
        .max(Comparator.comparingDouble(found -> shortfall(found.value)))
        .orElseThrow();
  }

  boolean isMetBy(double value) {
    return operator.length() == 1 ? shortfall(value) < 0 : shortfall(value) <= 0;
  }

  /** How far a value is on the wrong side. */
  double shortfall(double value) {
    return verdict
        ? Math.abs(value - limit)
        : operator.startsWith("<") ? value - limit : limit - value;
  }

  String text(double value) {
    return verdict ? String.valueOf(value == 1) : Amounts.precisely(value, unit);
  }

  @Override
  public String toString() {
    return path + " " + operator + " " + text(limit);
  }

  private void collect(JsonNode node, String above, String rest, List<Figure> figures)
      throws Absent {
    List<String> names = names(node);
    List<DottedPath.Step> steps = DottedPath.steps(rest, names);
    if (steps.isEmpty()) {
      throw new Absent(
          (above.isEmpty() ? "the result" : above) + " " + DottedPath.complaint(rest, names));
    }
    for (DottedPath.Step step : steps) {
      JsonNode child =
          node.isArray() ? node.get(Integer.parseInt(step.name())) : node.get(step.name());
      String place = above.isEmpty() ? step.name() : above + "." + step.name();
      if (step.rest().isEmpty()) {
        figures.add(figure(place, child, node.path(step.name() + "_ci95")));
      } else {
        collect(child, place, step.rest(), figures);
      }
    }
  }

  private Figure figure(String place, JsonNode value, JsonNode interval) {
    if (verdict ? !value.isBoolean() : !value.isNumber()) {
      List<String> inside = names(value).stream().limit(12).toList();
      throw new InputException(
          "--until: "
              + place
              + (verdict ? " is no verdict" : " is no number")
              + (inside.isEmpty() ? "" : "; it holds " + String.join(", ", inside)));
    }
    double found = value.asDouble();
    return new Figure(
        place, found, interval.path(operator.startsWith("<") ? 1 : 0).asDouble(found));
  }

  private static List<String> names(JsonNode node) {
    return node.isArray()
        ? IntStream.range(0, node.size()).mapToObj(String::valueOf).toList()
        : node.properties().stream().map(Map.Entry::getKey).toList();
  }
}
