package io.queuescope.agent.replay;

import io.queuescope.agent.input.Spelling;
import io.queuescope.agent.model.ModelReport;
import io.queuescope.agent.model.Scenario;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.collector.PathReport;
import io.queuescope.models.Execution;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.traffic.TrafficProfile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The planning scenarios to solve on what a replay measures, each named after its file. */
public final class Scenarios {
  static final Scenarios NONE = new Scenarios(List.of(), null);

  private final Map<String, Scenario> byName = new LinkedHashMap<>();
  private final @Nullable String pathName;

  /** Reads them at once; {@code pathName} may be null if one path is the obvious choice. */
  public Scenarios(List<Path> files, @Nullable String pathName) {
    this.pathName = pathName;
    for (Path file : files) {
      String name = String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
      if (byName.put(name, Scenario.read(file)) != null) {
        throw new InputException(file + ": two scenarios are named '" + name + "'; rename one");
      }
    }
  }

  boolean isEmpty() {
    return byName.isEmpty();
  }

  boolean useCapture() {
    return byName.values().stream().anyMatch(Scenario::usesCapture);
  }

  List<ModelReport> solve(List<PathReport> paths, @Nullable TrafficProfile traffic) {
    List<String> names = paths.stream().map(PathReport::name).toList();
    PathReport path =
        (pathName == null
                ? PathRank.obvious(paths)
                : paths.stream().filter(each -> each.name().equals(pathName)).findFirst())
            .orElse(null);
    Execution execution = new Execution(Runtime.getRuntime().availableProcessors(), done -> {});
    List<ModelReport> reports = new ArrayList<>();
    byName.forEach(
        (name, scenario) -> {
          Measurements measured =
              scenario.usesPath() && path == null && !names.isEmpty()
                  ? Measurements.none(whyNoPath(names))
                  : Measurements.of(path, traffic);
          String label = scenario.usesPath() && path != null ? path.name() : "";
          reports.add(ModelReport.solve(name, label, scenario, measured, execution));
        });
    return reports;
  }

  private String whyNoPath(List<String> names) {
    return pathName == null
        ? "there are " + names.size() + " paths: choose one with --path"
        : "no path is named '" + pathName + "'; " + Spelling.advice(pathName, names);
  }
}
