package io.queuescope.agent.input;

import io.queuescope.probe.input.InputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A value in a configuration or scenario: a scalar, a list or a map, which knows where it stands.
 * Every accessor refuses a wrong value with its file, line and key. Fixed keys and choices match in
 * any letter case; names that users choose keep theirs. Immutable.
 */
public final class Node {
  /** Stands for a number of which only the way that it is read matters. No file can hold it. */
  private static final String ASKING = "\0?";

  private final Place place;
  private final @Nullable String scalar;
  private final @Nullable List<Node> list;
  private final @Nullable Map<String, Node> map;

  Node(
      Place place,
      @Nullable String scalar,
      @Nullable List<Node> list,
      @Nullable Map<String, Node> map) {
    this.place = place;
    this.scalar = scalar;
    this.list = list == null ? null : Collections.unmodifiableList(list);
    this.map = map == null ? null : Collections.unmodifiableMap(map);
  }

  Place place() {
    return place;
  }

  /** A refusal of this value, for the caller to throw. */
  public InputException error(String cause) {
    return place.error(cause.contains(ASKING) ? "is no number" : cause);
  }

  public boolean isScalar() {
    return scalar != null;
  }

  public boolean isList() {
    return list != null;
  }

  public boolean isMap() {
    return map != null;
  }

  boolean isEmpty() {
    return scalar == null && list == null && map == null;
  }

  /**
   * Refuses any other key. Call it first, so that a misspelt key is not reported as a missing one.
   */
  public Node allowKeys(String... keys) {
    entries()
        .forEach(
            (typed, value) -> {
              if (Arrays.stream(keys).noneMatch(key -> Spelling.same(key, typed))) {
                throw value.error("unknown key; " + Spelling.advice(typed, List.of(keys)));
              }
            });
    return this;
  }

  /** Refuses these keys without a value: to count them as absent would switch a safeguard off. */
  public Node refuseBlank(String... keys) {
    entries()
        .forEach(
            (typed, value) -> {
              if (value.isEmpty()
                  && Arrays.stream(keys).anyMatch(key -> Spelling.same(key, typed))) {
                throw value.error("the value is missing: give one, or leave the key out");
              }
            });
    return this;
  }

  /** The value under a fixed key; a key without a value counts as absent. */
  public Optional<Node> find(String key) {
    Node found = null;
    for (Map.Entry<String, Node> entry : entries().entrySet()) {
      if (Spelling.same(key, entry.getKey())) {
        if (found != null) {
          throw entry.getValue().error("the key is given twice");
        }
        found = entry.getValue();
      }
    }
    return Optional.ofNullable(found).filter(node -> !node.isEmpty());
  }

  public boolean has(String key) {
    return find(key).isPresent();
  }

  public Node get(String key) {
    return find(key).orElseThrow(() -> error("'" + key + "' is missing"));
  }

  /** The entries of a map, in the file's order. */
  public Map<String, Node> entries() {
    if (map == null && !isEmpty()) {
      throw error("expected keys with values, such as {key: value}");
    }
    return map == null ? Map.of() : map;
  }

  public List<Node> items() {
    if (list == null && !isEmpty()) {
      throw error("expected a list, such as [a, b]");
    }
    return list == null ? List.of() : list;
  }

  public String text() {
    if (scalar == null) {
      throw error(isEmpty() ? "the value is missing" : "expected a single value");
    }
    return scalar;
  }

  /** The one of {@code options} that this value names, spelt as in {@code options}. */
  public String choice(String... options) {
    String typed = text();
    return Arrays.stream(options)
        .filter(option -> Spelling.same(option, typed))
        .findFirst()
        .orElseThrow(
            () ->
                error(
                    "unknown value '" + typed + "'; " + Spelling.advice(typed, List.of(options))));
  }

  /** The constant that this value names: {@code monte-carlo} names {@code MONTE_CARLO}. */
  public <E extends Enum<E>> E choice(Class<E> type) {
    List<E> constants = List.of(type.getEnumConstants());
    List<String> words = constants.stream().map(Node::word).toList();
    return constants.get(words.indexOf(choice(words.toArray(String[]::new))));
  }

  /** How users write {@code constant}. */
  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public boolean flag() {
    return List.of("true", "yes", "on").contains(choice("true", "false", "yes", "no", "on", "off"));
  }

  /** Says that a number counts things, even though its reader takes fractions. */
  public Node aCount() {
    if (ASKING.equals(scalar)) {
      throw new Reading.Told(Unit.NUMBER, true);
    }
    return this;
  }

  /** A stand-in for this value that throws {@link Reading.Told} when it is read as a number. */
  public Node askingHowItIsRead() {
    return new Node(place, ASKING, null, null);
  }

  public double quantity(Unit unit) {
    String typed = text();
    if (ASKING.equals(typed)) {
      throw new Reading.Told(unit, false);
    }
    try {
      return unit.parse(typed);
    } catch (InputException e) {
      throw error(String.valueOf(e.getMessage()));
    }
  }

  public double positive(Unit unit) {
    double value = quantity(unit);
    if (value <= 0) {
      throw error("must be above 0");
    }
    return value;
  }

  public double nonNegative(Unit unit) {
    double value = quantity(unit);
    if (value < 0) {
      throw error("must not be negative");
    }
    return value;
  }

  public double probability() {
    double value = quantity(Unit.NUMBER);
    if (value < 0 || value > 1) {
      throw error("must be between 0 and 1");
    }
    return value;
  }

  /** A whole number from {@code least} to {@code most}. A substituted value is rounded to one. */
  public int integer(int least, int most) {
    double exact = aCount().quantity(Unit.NUMBER);
    double value = place.substituted() ? Math.floor(exact + 0.5) : exact;
    if (value != Math.rint(value) || value < least || value > most) {
      throw error("must be a whole number from " + least + " to " + most);
    }
    return (int) value;
  }

  /**
   * A copy of a map or list with one child changed.
   *
   * @param name a list's index from 0, or a map's key; a new key starts out with no value
   */
  public Node withChild(String name, UnaryOperator<Node> change) {
    if (list != null) {
      List<Node> items = new ArrayList<>(list);
      items.set(Integer.parseInt(name), change.apply(list.get(Integer.parseInt(name))));
      return new Node(place, null, items, null);
    }
    Map<String, Node> entries = new LinkedHashMap<>(entries());
    Node blank = new Node(place.child(name, place.line()), null, null, null);
    entries.put(name, change.apply(entries.getOrDefault(name, blank)));
    return new Node(place, null, null, entries);
  }

  /** A copy in which {@code change} has replaced each scalar. */
  public Node withScalars(UnaryOperator<Node> change) {
    if (list != null) {
      return new Node(
          place, null, list.stream().map(item -> item.withScalars(change)).toList(), null);
    }
    if (map != null) {
      Map<String, Node> entries = new LinkedHashMap<>();
      map.forEach((key, value) -> entries.put(key, value.withScalars(change)));
      return new Node(place, null, null, entries);
    }
    return scalar == null ? this : change.apply(this);
  }

  /**
   * What stands in this value's place after substitution.
   *
   * @param origin named in its refusals, since the file does not show the value
   * @param value text, or a list or map of such values
   */
  public Node substitute(String origin, Object value) {
    return of(place.substitutedBy(origin), value);
  }

  private static Node of(Place place, Object value) {
    if (value instanceof List<?> items) {
      return new Node(place, null, items.stream().map(item -> of(place, item)).toList(), null);
    }
    if (value instanceof Map<?, ?> values) {
      Map<String, Node> entries = new LinkedHashMap<>();
      values.forEach(
          (key, item) ->
              entries.put(key.toString(), of(place.child(key.toString(), place.line()), item)));
      return new Node(place, null, null, entries);
    }
    return new Node(place, value.toString(), null, null);
  }
}
