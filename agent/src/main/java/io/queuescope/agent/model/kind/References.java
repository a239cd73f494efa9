package io.queuescope.agent.model.kind;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Spelling;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads the things that a scenario names, and the places where it refers to them. */
public final class References {
  private References() {}

  /** The entries of a map that must not be empty. */
  public static Map<String, Node> definitions(Node scenario, String key) {
    Map<String, Node> entries = scenario.get(key).entries();
    if (entries.isEmpty()) {
      throw scenario.get(key).error("must not be empty");
    }
    return entries;
  }

  public static String one(Node node, String kind, Collection<String> known) {
    String name = node.text();
    if (!known.contains(name)) {
      throw node.error("unknown " + kind + " '" + name + "'; " + Spelling.advice(name, known));
    }
    return name;
  }

  /** A list of different names, or one name alone. */
  public static List<String> several(Node node, String kind, Collection<String> known) {
    List<Node> items = node.isScalar() ? List.of(node) : node.items();
    List<String> names = items.stream().map(item -> one(item, kind, known)).toList();
    if (names.isEmpty() || Set.copyOf(names).size() < names.size()) {
      throw node.error("must name at least one " + kind + ", and none twice");
    }
    return names;
  }
}
