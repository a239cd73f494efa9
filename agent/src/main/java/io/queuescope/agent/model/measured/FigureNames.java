package io.queuescope.agent.model.measured;

import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import io.queuescope.agent.input.Spelling;
import io.queuescope.collector.PathReport;
import io.queuescope.probe.traffic.TrafficProfile;
import java.lang.reflect.RecordComponent;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The names that a report can hold, read off its types, to tell a slip from a missing figure. */
final class FigureNames {
  static final String CAPTURE = "capture";
  static final List<String> DIRECTIONS = List.of("forward", "reverse", "round_trip");

  private static final Map<String, Class<?>> SECTIONS = new LinkedHashMap<>();

  static {
    SECTIONS.put("bottleneck", PathReport.Bottleneck.class);
    DIRECTIONS.forEach(direction -> SECTIONS.put(direction, PathReport.Direction.class));
    SECTIONS.put("transfer", PathReport.Transfer.class);
    SECTIONS.put("delay", PathReport.Delay.class);
    SECTIONS.put("moments", PathReport.Moments.class);
    SECTIONS.put(CAPTURE, TrafficProfile.class);
  }

  private FigureNames() {}

  static String section(String name) {
    return name.split("\\.", -1)[0];
  }

  /** What is wrong with a name that no report has. */
  static Optional<String> mistakeIn(String name) {
    Map<String, Class<?>> known = SECTIONS;
    for (String key : name.split("\\.", -1)) {
      Class<?> type = known.get(key);
      if (type == null) {
        return Optional.of(
            "no figure is named "
                + name
                + (known.isEmpty()
                    ? ""
                    : ": '" + key + "' is unknown; " + Spelling.advice(key, known.keySet())));
      }
      if (type.isInterface()) {
        return Optional.empty(); // The keys of a list or map depend on the traffic.
      }
      known = components(type);
    }
    return Optional.empty();
  }

  private static Map<String, Class<?>> components(Class<?> type) {
    Map<String, Class<?>> components = new LinkedHashMap<>();
    if (type.isRecord()) {
      for (RecordComponent component : type.getRecordComponents()) {
        components.put(
            new PropertyNamingStrategies.SnakeCaseStrategy().translate(component.getName()),
            component.getType());
      }
    }
    return components;
  }
}
