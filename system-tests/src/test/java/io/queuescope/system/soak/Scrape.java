package io.queuescope.system.soak;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One reading of {@code /metrics}. Names are given without {@code queuescope_}. */
final class Scrape {
  private static final String PREFIX = "queuescope_";
  private static final Pattern PATH_UP = Pattern.compile("path_up\\{path=\"(.*)\"}");
  private static final Pattern COUNTER = Pattern.compile("\\w+_(total|count|bucket)(\\{.*)?");

  private final Map<String, Double> series = new HashMap<>();

  Scrape(String exposition) {
    for (String line : exposition.lines().filter(text -> text.startsWith(PREFIX)).toList()) {
      int space = line.lastIndexOf(' ');
      Double earlier =
          series.put(line.substring(PREFIX.length(), space), Double.valueOf(line.substring(space)));
      assertThat(earlier).as("a second %s", line).isNull();
    }
  }

  List<String> paths() {
    return series.keySet().stream()
        .map(PATH_UP::matcher)
        .filter(Matcher::matches)
        .map(match -> match.group(1))
        .toList();
  }

  List<String> pathsDown() {
    return paths().stream().filter(path -> of(path, "path_up") == 0).toList();
  }

  List<String> unbalancedPaths() {
    return paths().stream()
        .filter(
            path ->
                of(path, "probes_in_flight") < 0
                    || of(path, "probes_sent_total")
                        != of(path, "probes_received_total")
                            + of(path, "probes_lost_total")
                            + of(path, "probes_in_flight"))
        .toList();
  }

  /** Counters that are lower than before or gone, other than those of a removed path. */
  List<String> countersFallenSince(Scrape earlier) {
    return earlier.series.keySet().stream()
        .filter(key -> COUNTER.matcher(key).matches())
        .filter(key -> series.containsKey(key) || !key.contains(Estate.PASSING))
        .filter(key -> series.getOrDefault(key, -1.0) < earlier.series.get(key))
        .map(key -> key + ": " + earlier.series.get(key) + ", then " + series.get(key))
        .toList();
  }

  /** Over the metric's series whose labels hold the text, of which there must be one. */
  double sum(String metric, String text) {
    return series.keySet().stream()
        .filter(key -> key.equals(metric) || key.startsWith(metric + "{"))
        .filter(key -> key.contains(text))
        .map(series::get)
        .reduce(Double::sum)
        .orElseThrow(() -> new AssertionError("no series of " + metric + " with '" + text + "'"));
  }

  private double of(String path, String metric) {
    Double value = series.get(metric + "{path=\"" + path + "\"}");
    assertThat(value).as("%s of %s", metric, path).isNotNull();
    return value;
  }
}
