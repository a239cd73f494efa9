package io.queuescope.agent.http;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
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
  private static final List<String> SORTS =
      List.of("name", "state", "available", "capacity", "load", "loss", "rtt", "queueing");
  private static final List<String> WORST_IS_MOST =
      List.of("state", "load", "loss", "rtt", "queueing");

  private record Document(@JsonUnwrapped PathReport report, Map<String, String> labels) {}

  private final Parameters parameters;
  private final @Nullable Comparator<PathSnapshot> order;
  private final String search;
  private final int limit;

  /** Refuses a parameter that is unknown or wrong with an {@link InputException}. */
  PathQuery(Map<String, List<String>> given) {
    parameters = new Parameters(given, "sort", "order", "name", "search", "limit");
    order = parameters.has("sort") || parameters.has("order") ? ranking() : null;
    search = parameters.lowerCase("search", "");
    limit = parameters.count("limit", 999_999_999);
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
    return (!parameters.has("name") || parameters.all("name").contains(path.name()))
        && path.name().toLowerCase(Locale.ROOT).contains(search);
  }

  private Comparator<PathSnapshot> ranking() {
    String sort = parameters.choice("sort", "name", SORTS);
    String direction = WORST_IS_MOST.contains(sort) ? "desc" : "asc";
    boolean rising = parameters.choice("order", direction, List.of("asc", "desc")).equals("asc");
    Comparator<PathSnapshot> byName = Comparator.comparing(PathSnapshot::name);
    if (sort.equals("name")) {
      return rising ? byName : byName.reversed();
    }
    if (sort.equals("state")) {
      Comparator<PathSnapshot> byState = Comparator.comparing(path -> path.latest().state());
      return (rising ? byState : byState.reversed()).thenComparing(byName);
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
}
