package io.queuescope.agent.model.question;

import io.queuescope.agent.input.Node;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Changes the value at a dotted path of a scenario. Its last key may be one that is left out. */
final class ScenarioKey {
  private ScenarioKey() {}

  static Node set(Node node, String path, UnaryOperator<Node> change) {
    if (path.isEmpty()) {
      if (node.isMap() || node.isList()) {
        throw node.error(
            "holds several values; name one of "
                + String.join(", ", names(node).stream().limit(12).toList()));
      }
      return change.apply(node);
    }
    if (!node.isMap() && !node.isList()) {
      throw node.error("is a single value, with no '" + path + "' in it");
    }
    List<String> names = names(node);
    List<DottedPath.Step> steps = DottedPath.steps(path, names);
    if (steps.isEmpty() && node.isMap() && !path.contains(".")) {
      return node.withChild(path, change);
    }
    if (steps.isEmpty()) {
      throw node.error(DottedPath.complaint(path, names));
    }
    Node changed = node;
    for (DottedPath.Step step : steps) {
      changed = changed.withChild(step.name(), child -> set(child, step.rest(), change));
    }
    return changed;
  }

  private static List<String> names(Node node) {
    return node.isMap()
        ? List.copyOf(node.entries().keySet())
        : IntStream.range(0, node.items().size()).mapToObj(String::valueOf).toList();
  }
}
