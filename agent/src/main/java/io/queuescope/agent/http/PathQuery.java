package io.queuescope.agent.http;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.queuescope.agent.input.Spelling;
import io.queuescope.agent.output.Json;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A request to {@code /api/v1/paths}: which paths, in what order, and their JSON. */
final class PathQuery {
  private static final List<String> PARAMETERS =
      List.of("sort", "order", "name", "search", "limit");
  private static final List<String> SORTS =
      List.of("name", "available", "capacity", "load", "loss", "rtt", "queueing");
  private static final List<String> WORST_IS_MOST = List.of("load", "loss", "rtt", "queueing");

  private record Document(@JsonUnwrapped PathReport report, Map<String, String> labels) {}

  private final Map<String, List<String>> parameters;
  private final @Nullable Comparator<PathSnapshot> order;
  private final String search;
  private final int limit;

  /** Refuses a parameter that is unknown or wrong with an {@link InputException}. */
  PathQuery(Map<String, List<String>> parameters) {
    this.parameters = parameters;
    parameters.keySet().forEach(typed -> oneOf("parameter", typed, PARAMETERS));
    order = parameters.containsKey("sort") || parameters.containsKey("order") ? ranking() : null;
    search = lowerCase("search", "");
    String most = lowerCase("limit", "999999999");
    if (!most.matches("\\d{1,9}")) {
      throw new InputException("limit: '" + most + "' is not a whole number from 0 to 999999999");
    }
    limit = Integer.parseInt(most);
  }

  /** Writes one path at a time, so that the document is never whole in memory. */
  void write(List<PathSnapshot> paths, @Nullable Object capture, OutputStream out)
      throws IOException {
    Stream<PathSnapshot> found = paths.stream().filter(this::matches);
    List<PathSnapshot> matches = (order == null ? found : found.sorted(order)).toList();
    out.write("{\"paths\":[".getBytes(StandardCharsets.UTF_8));
    for (int i = 0; i < Math.min(limit, matches.size()); i++) {
      if (i > 0) {
        out.write(',');
      }
      PathSnapshot path = matches.get(i);
      out.write(Json.compact(new Document(path.latest(), path.labels())));
    }
    out.write(("],\"total\":" + matches.size()).getBytes(StandardCharsets.UTF_8));
    if (capture != null) {
      out.write(",\"capture\":".getBytes(StandardCharsets.UTF_8));
      out.write(Json.compact(capture));
    }
    out.write("}\n".getBytes(StandardCharsets.UTF_8));
  }

  private boolean matches(PathSnapshot path) {
    List<String> names = parameters.get("name");
    return (names == null || names.contains(path.name()))
        && path.name().toLowerCase(Locale.ROOT).contains(search);
  }

  private Comparator<PathSnapshot> ranking() {
    String sort = oneOf("sort", lowerCase("sort", "name"), SORTS);
    String direction = lowerCase("order", WORST_IS_MOST.contains(sort) ? "desc" : "asc");
    boolean rising = oneOf("order", direction, List.of("asc", "desc")).equals("asc");
    Comparator<PathSnapshot> byName = Comparator.comparing(PathSnapshot::name);
    if (sort.equals("name")) {
      return rising ? byName : byName.reversed();
    }
    Comparator<Double> values = rising ? Comparator.naturalOrder() : Comparator.reverseOrder();
    Function<PathSnapshot, @Nullable Double> key =
        path -> path.current() ? figure(sort, path.report()) : null;
    return Comparator.comparing(key, Comparator.nullsLast(values)).thenComparing(byName);
  }

  private static @Nullable Double figure(String sort, PathReport report) {
    return switch (sort) {
      case "available" -> known(report.bottleneck().availableBps());
      case "capacity" -> known(report.bottleneck().capacityBps());
      case "load" -> known(report.bottleneck().load());
      case "loss" -> report.moments().loss();
      case "rtt" -> report.delay().rttP50Seconds();
      default -> report.delay().queueingP50Seconds();
    };
  }

  private static @Nullable Double known(Estimate estimate) {
    return estimate.known() ? estimate.value() : null;
  }

  private String lowerCase(String parameter, String otherwise) {
    return parameters.getOrDefault(parameter, List.of(otherwise)).get(0).toLowerCase(Locale.ROOT);
  }

  private static String oneOf(String what, String typed, List<String> words) {
    if (!words.contains(typed)) {
      throw new InputException(
          "unknown " + what + " '" + typed + "'; " + Spelling.advice(typed, words));
    }
    return typed;
  }
}
