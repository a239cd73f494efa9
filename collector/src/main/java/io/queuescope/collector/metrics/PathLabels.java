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

  /** A path's labels with a series' own. A user's label of the same name gets the prefix. */
  static Labels with(Labels path, Labels own) {
    if (own.isEmpty()) {
      return path;
    }
    if (own.size() != 1 || !path.contains(own.getName(0))) {
      return path.merge(own);
    }
    String renamed = "exported_" + own.getName(0);
    while (path.contains(renamed)) {
      renamed = "exported_" + renamed;
    }
    Labels.Builder labels = Labels.builder().label(own.getName(0), own.getValue(0));
    for (int k = 0; k < path.size(); k++) {
      labels.label(
          path.getName(k).equals(own.getName(0)) ? renamed : path.getName(k), path.getValue(k));
    }
    return labels.build();
  }

  public static Labels of(String path, Map<String, String> own) {
    Labels.Builder labels = Labels.builder().label("path", path);
    own.forEach(labels::label);
    return labels.build();
  }
}
