package io.queuescope.agent.http;

import com.fasterxml.jackson.core.JsonGenerator;
import io.queuescope.agent.history.History;
import io.queuescope.agent.history.Point;
import io.queuescope.agent.history.Range;
import io.queuescope.agent.history.Timeline;
import io.queuescope.agent.output.Json;
import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The routes that read the history. They check a request at once, and read on a worker. */
final class PastRoutes {
  private static final double USUAL_RANGE_SECONDS = 3600;
  private static final double LONGEST_STEP_SECONDS = 366 * 86_400;
  private static final int USUAL_EVENTS = 1000;

  private final History history;
  private final @Nullable Range recorded;
  private final Map<String, List<String>> given;

  PastRoutes(History history, @Nullable Range recorded, Map<String, List<String>> given) {
    this.history = history;
    this.recorded = recorded;
    this.given = given;
  }

  Reply history() {
    Parameters parameters = new Parameters(given, "name", "from", "to", "step");
    String name = parameters.text("name");
    if (name == null) {
      throw new InputException("name: say which path, as in /api/v1/history?name=paris");
    }
    Range range = range(parameters);
    double stepSeconds = parameters.seconds("step", 0);
    if (stepSeconds < 0 || stepSeconds > LONGEST_STEP_SECONDS) {
      throw new InputException("step: must be from 0 to a year");
    }
    return new Reply.Streamed(
        Reply.JSON, out -> write(history.timeline(name, range, stepSeconds), range, out));
  }

  Reply events() {
    Parameters parameters = new Parameters(given, "name", "from", "to", "limit");
    String name = parameters.text("name");
    Range range = range(parameters, Range.ALWAYS.fromSeconds(), Range.ALWAYS.toSeconds());
    int limit = parameters.count("limit", USUAL_EVENTS);
    return new Reply.Streamed(
        Reply.JSON, out -> Json.write(Map.of("events", history.events(name, range, limit)), out));
  }

  Reply availability() {
    Parameters parameters = new Parameters(given, "name", "from", "to", "format");
    String name = parameters.text("name");
    Range range = range(parameters);
    return parameters.choice("format", "json", List.of("json", "csv")).equals("csv")
        ? new Reply.Streamed(
            Availability.CSV, out -> Availability.writeCsv(history.totals(name, range), range, out))
        : new Reply.Streamed(
            Reply.JSON, out -> Availability.writeJson(history.totals(name, range), range, out));
  }

  /** Unless asked otherwise, the hour up to {@code to}, or all of a file. */
  private Range range(Parameters parameters) {
    double toSeconds = parameters.instant("to", nowSeconds(), nowSeconds());
    return range(
        parameters,
        recorded == null
            ? toSeconds - USUAL_RANGE_SECONDS
            : Math.min(toSeconds, recorded.fromSeconds()),
        toSeconds);
  }

  private Range range(Parameters parameters, double usualFromSeconds, double usualToSeconds) {
    double nowSeconds = nowSeconds();
    Range range =
        new Range(
            parameters.instant("from", nowSeconds, usualFromSeconds),
            parameters.instant("to", nowSeconds, usualToSeconds));
    if (range.fromSeconds() > range.toSeconds()) {
      throw new InputException("from: must not be after 'to', which is the present unless given");
    }
    return range;
  }

  private double nowSeconds() {
    return recorded == null ? History.wallSeconds() : recorded.toSeconds();
  }

  private static void write(Timeline timeline, Range range, OutputStream out) throws IOException {
    try (JsonGenerator json = Json.generator(out)) {
      json.writeStartObject();
      json.writeNumberField("from", range.fromSeconds());
      json.writeNumberField("to", range.toSeconds());
      json.writeNumberField("step", timeline.stepSeconds());
      json.writeArrayFieldStart("points");
      for (Map.Entry<Long, Point> point : timeline.points().entrySet()) {
        json.writeStartObject();
        json.writeNumberField("time_seconds", point.getKey());
        point.getValue().writeFields(json);
        json.writeEndObject();
      }
      json.writeEndArray();
      json.writeEndObject();
    }
  }
}
