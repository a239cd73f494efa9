package io.queuescope.agent.model.measured;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.YamlFile;
import io.queuescope.probe.input.InputException;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A scenario with gaps, written <code>${...}</code>, for measured figures. Immutable. */
public final class Template {
  /** The limit on its length also bounds a formula's depth. */
  private static final Pattern GAP = Pattern.compile("\\$\\{[^{}\\r\\n\"']{0,300}}");

  /** A gap holds a number in base units, so only a base unit may follow it. */
  private static final Pattern FILLABLE =
      Pattern.compile("\\$\\{([^{}]{0,300})} *(|bit/s|bps|s|B|/s|pps)");

  /**
   * Inside YAML's own braces and brackets, a gap's punctuation would end the value. It is hidden
   * from the parser as characters of Unicode's private area.
   */
  private static final String PUNCTUATION = "{},[]";

  private static final char FIRST_HIDDEN = '\uE7A0';
  private static final Map<String, String> UNITS =
      Map.of("_bps", "bit/s", "_seconds", "s", "_bytes", "B", "_pps", "/s");

  private record Gap(Formula formula, String unit) {}

  private final Node root;
  private final IdentityHashMap<Node, Gap> gaps = new IdentityHashMap<>();

  /** Each figure, in the file's order, with the place of its first use. */
  private final Map<String, Node> uses = new LinkedHashMap<>();

  /** Reads YAML text, naming it {@code label} in messages. */
  public Template(String label, String text) {
    root =
        YamlFile.parse(
            label,
            GAP.matcher(text).replaceAll(gap -> Matcher.quoteReplacement(hidden(gap.group()))));
    findGaps(root);
  }

  /** The scenario with its gaps still open. */
  public Node root() {
    return root;
  }

  public boolean usesCapture() {
    return uses.keySet().stream().anyMatch(Template::isCaptured);
  }

  public boolean usesPath() {
    return !uses.keySet().stream().allMatch(Template::isCaptured);
  }

  /** Refuses a figure that no report of this version has. */
  public void checkNames() {
    uses.forEach(
        (name, place) ->
            FigureNames.mistakeIn(name)
                .ifPresent(
                    mistake -> {
                      throw place.error(mistake);
                    }));
  }

  /** The figures for the gaps. Refuses, with its place and reason, one that was not measured. */
  public List<Input> inputs(Measurements measurements) {
    return uses.entrySet().stream()
        .map(
            use -> {
              try {
                return measurements.input(use.getKey());
              } catch (InputException e) {
                throw use.getValue().error(String.valueOf(e.getMessage()));
              }
            })
        .toList();
  }

  /** The scenario with the values of {@code inputs} in its gaps. */
  public Node fill(List<Input> inputs) {
    Map<String, Input> byName = new HashMap<>();
    inputs.forEach(input -> byName.put(input.name(), input));
    return root.withScalars(
        scalar -> {
          Gap gap = gaps.get(scalar);
          return gap == null
              ? scalar
              : scalar.substitute(gap.formula.toString(), value(scalar, gap, byName));
        });
  }

  private static Object value(Node place, Gap gap, Map<String, Input> inputs) {
    if (gap.formula.isName()) {
      Object content = Objects.requireNonNull(inputs.get(gap.formula.names().get(0))).content();
      if (content != null) {
        return content;
      }
    }
    double value =
        gap.formula.value(
            name -> {
              Double number = Objects.requireNonNull(inputs.get(name)).value();
              if (number == null) {
                throw place.error(name + " is a list or map, which takes no arithmetic");
              }
              return number;
            });
    if (!Double.isFinite(value)) {
      throw place.error(gap.formula + " divides by 0 or overflows");
    }
    return Input.text(value) + gap.unit;
  }

  private void findGaps(Node node) {
    if (node.isMap()) {
      node.entries()
          .forEach(
              (key, value) -> {
                if (shown(key).contains("${")) {
                  throw node.error(shown(key) + " stands where a key belongs");
                }
                findGaps(value);
              });
    } else if (node.isList()) {
      node.items().forEach(this::findGaps);
    } else if (node.isScalar() && shown(node.text()).contains("${")) {
      Gap gap = gap(node);
      gaps.put(node, gap);
      gap.formula.names().forEach(name -> uses.putIfAbsent(name, node));
    }
  }

  private static Gap gap(Node scalar) {
    Matcher parts = FILLABLE.matcher(shown(scalar.text()).strip());
    if (!parts.matches()) {
      throw scalar.error(
          "a measured value is one ${...} of up to 300 characters, in base units, with any"
              + " arithmetic inside: ${bottleneck.cross_bps * 1.33}");
    }
    Formula formula;
    try {
      formula = new Formula(parts.group(1));
    } catch (InputException e) {
      throw scalar.error(String.valueOf(e.getMessage()));
    }
    // A lone figure brings its unit, so that bytes are refused where packets belong.
    String unit =
        UNITS.entrySet().stream()
            .filter(ending -> formula.isName() && formula.names().get(0).endsWith(ending.getKey()))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse(parts.group(2));
    return new Gap(formula, unit);
  }

  private static boolean isCaptured(String name) {
    return FigureNames.section(name).equals(FigureNames.CAPTURE);
  }

  private static String hidden(String gap) {
    String text = gap;
    for (int i = 0; i < PUNCTUATION.length(); i++) {
      text = text.replace(PUNCTUATION.charAt(i), (char) (FIRST_HIDDEN + i));
    }
    return text;
  }

  private static String shown(String hidden) {
    String text = hidden;
    for (int i = 0; i < PUNCTUATION.length(); i++) {
      text = text.replace((char) (FIRST_HIDDEN + i), PUNCTUATION.charAt(i));
    }
    return text;
  }
}
