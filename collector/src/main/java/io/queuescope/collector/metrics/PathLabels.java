package io.queuescope.collector.metrics;

import io.prometheus.metrics.model.snapshots.Labels;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** The labels that every series of a path carries: {@code path}, and the user's own. */
public final class PathLabels {
  private static final Pattern NAME = Pattern.compile("[a-zA-Z_][a-zA-Z0-9_]*");
  private static final Set<String> TAKEN =
      Set.of(
          "path",
          "le",
          "quantile",
          "direction",
          "quantity",
          "status",
          "scheme",
          "fit",
          "protocol",
          "timestamps",
          "poisson",
          "address");

  private PathLabels() {}

  /**
   * Refuses a name that a user's label cannot have.
   *
   * @throws IllegalArgumentException with the reason
   */
  public static void check(String name) {
    if (!NAME.matcher(name).matches() || name.startsWith("__")) {
      throw new IllegalArgumentException(
          "a label's name has letters, digits and _ only, and starts with neither a digit nor __");
    }
    if (TAKEN.contains(name)) {
      throw new IllegalArgumentException(
          "the metrics use the label '" + name + "' themselves: choose another name");
    }
  }

  /**
   * The name for a label from a source that the user does not write: as Prometheus does, one that
   * is taken gets the prefix {@code exported_}.
   *
   * @throws IllegalArgumentException if it is no label's name
   */
  public static String adopt(String name) {
    String adopted = TAKEN.contains(name) ? "exported_" + name : name;
    check(adopted);
    return adopted;
  }

  public static Labels of(String path, Map<String, String> own) {
    Labels.Builder labels = Labels.builder().label("path", path);
    own.forEach(labels::label);
    return labels.build();
  }
}
