package io.queuescope.agent.model.kind;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.output.Table;
import io.queuescope.collector.Quantities;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the models that compare routing policies read and show alike. */
public final class RoutingPolicies {
  private RoutingPolicies() {}

  /** The policies named, as a list or singly, by their {@code toString}; all if there is no key. */
  public static <E extends Enum<E>> Set<E> read(Node scenario, Class<E> type) {
    if (!scenario.has("policies")) {
      return EnumSet.allOf(type);
    }
    Node given = scenario.get("policies");
    List<E> all = List.of(type.getEnumConstants());
    List<String> words = all.stream().map(E::toString).toList();
    Set<E> chosen = EnumSet.noneOf(type);
    for (Node item : given.isScalar() ? List.of(given) : given.items()) {
      chosen.add(all.get(words.indexOf(item.choice(words.toArray(String[]::new)))));
    }
    if (chosen.isEmpty()) {
      throw given.error("name at least one of " + String.join(", ", words));
    }
    return chosen;
  }

  /** The static policy's probabilities, given by class and then by {@code place}. */
  public static Table splitTable(Map<String, Map<String, Double>> split, String place) {
    Table table = new Table("class", place, "static share");
    split.forEach(
        (flows, shares) ->
            shares.forEach(
                (name, share) -> {
                  if (share > 0) {
                    table.row(flows, name, Quantities.percent(share));
                  }
                }));
    return table;
  }
}
