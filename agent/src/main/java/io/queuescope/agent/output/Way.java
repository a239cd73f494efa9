package io.queuescope.agent.output;

import io.queuescope.collector.PathReport;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The directions that a report can have, and what they are called. */
public enum Way {
  FORWARD("way out"),
  REVERSE("way back"),
  ROUND_TRIP("both ways");

  private final String label;

  Way(String label) {
    this.label = label;
  }

  /** Those that the report has. */
  public static List<Way> in(PathReport report) {
    return Arrays.stream(values()).filter(way -> way.of(report) != null).toList();
  }

  /** Its name in JSON. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Its name for people. */
  public String label() {
    return label;
  }

  public PathReport.@Nullable Direction of(PathReport report) {
    return switch (this) {
      case FORWARD -> report.forward();
      case REVERSE -> report.reverse();
      case ROUND_TRIP -> report.roundTrip();
    };
  }
}
