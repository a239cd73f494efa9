package io.queuescope.agent.model.measured;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.UncheckedIOException;

/** Parts of reports, written by hand with single quotes. */
public final class Reports {
  private Reports() {}

  public static String estimate(String name, double value, double low, double high) {
    return "'%s': {'status': 'estimated', 'value': %s, 'low': %s, 'high': %s}"
        .formatted(name, value, low, high);
  }

  public static String path(String name, String... figures) {
    return "{'name': '%s', 'window': {'end_seconds': 1700000000.25}, 'bottleneck': {%s}}"
        .formatted(name, String.join(", ", figures))
        .replace('\'', '"');
  }

  public static Measurements bottleneck(String... figures) {
    try {
      return new Measurements(
          new ObjectMapper().readTree(path("paris", figures)), MissingNode.getInstance(), "", "");
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
