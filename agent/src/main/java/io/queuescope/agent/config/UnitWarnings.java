package io.queuescope.agent.config;

import io.queuescope.agent.input.ForgottenUnit;
import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;

/** Finds the values of a valid configuration that look as if their unit was forgotten. */
final class UnitWarnings {
  /** A generated file repeats its slip for every target. */
  private static final int MOST_WARNINGS = 5;

  private final List<String> warnings = new ArrayList<>();

  private UnitWarnings() {}

  static List<String> of(Node root) {
    UnitWarnings found = new UnitWarnings();
    found.check(root, "max_bandwidth", Unit.BITS_PER_SECOND, ForgottenUnit::ofBitRate);
    Stream.of("defaults", "targets", "file_sd")
        .flatMap(key -> root.find(key).stream())
        .flatMap(section -> section.isList() ? section.items().stream() : Stream.of(section))
        .filter(Node::isMap)
        .forEach(
            settings -> {
              found.check(settings, "capacity", Unit.BITS_PER_SECOND, ForgottenUnit::ofBitRate);
              found.check(settings, "base_delay", Unit.SECONDS, ForgottenUnit::ofPathDelay);
            });
    int more = found.warnings.size() - MOST_WARNINGS;
    return Stream.concat(
            found.warnings.stream().limit(MOST_WARNINGS),
            more > 0 ? Stream.of("the unit of " + more + " more values is in doubt") : Stream.of())
        .toList();
  }

  private void check(Node map, String key, Unit unit, DoubleFunction<Optional<String>> doubt) {
    map.find(key)
        .flatMap(value -> doubt.apply(value.quantity(unit)).map(value::error))
        .ifPresent(placed -> warnings.add(String.valueOf(placed.getMessage())));
  }
}
