package io.queuescope.probe.log.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import java.util.Map;

/** The plain values of one JSON object, by their dotted paths. */
record Fields(Map<String, String> values, JsonLog json) {
  String text(String path, String otherwise) {
    return values.getOrDefault(path, otherwise);
  }

  /** NaN if it is absent. */
  double number(String path, double most) {
    String text = values.get(path);
    try {
      double number = text == null ? Double.NaN : Double.parseDouble(text);
      if (Double.isNaN(number) || (number >= 0 && number <= most)) {
        return number;
      }
    } catch (NumberFormatException e) {
      throw json.refusal("'" + path + "' is not a number");
    }
    throw json.refusal("'" + path + "' must be from 0 to " + (long) most + ", not " + text);
  }

  /**
   * A whole count of nanoseconds, which has more digits than a double; {@code NO_TIME} if absent.
   */
  long nanos(String path) {
    double rounded = number(path, 1e9 * Logs.LAST_SECOND);
    if (Double.isNaN(rounded)) {
      return NO_TIME;
    }
    try {
      String text = text(path, "");
      return Long.parseLong(text.endsWith(".0") ? text.substring(0, text.length() - 2) : text);
    } catch (NumberFormatException notWhole) {
      return Math.round(rounded);
    }
  }
}
