package io.queuescope.collector.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.Gauge;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OpenMetricsFileTest {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  @Test
  void holdsTheSeriesOfALiveScrape() throws IOException {
    FedPath path = new FedPath("a \"b\"").answered(0.0002).answered(0.2);
    Metrics metrics = new Metrics(() -> List.of(path.snapshot(Map.of("site", "x\\\ny"))));
    Gauge.builder("queuescope.model.flows", () -> 3).register(metrics.registry());
    try (OpenMetricsFile file = new OpenMetricsFile(out)) {
      file.add(1_800_000_000_250_000_000L, metrics);
    }
    Map<String, Double> written = new HashMap<>();
    for (String line : lines().stream().filter(line -> !line.startsWith("#")).toList()) {
      assertThat(line).endsWith(" 1800000000.250");
      String sample = line.substring(Family.PREFIX.length(), line.lastIndexOf(' '));
      int space = sample.lastIndexOf(' ');
      written.put(sample.substring(0, space), Double.valueOf(sample.substring(space)));
    }
    assertThat(written).isEqualTo(FedPath.scrape(metrics));
    assertThat(lines()).contains("# TYPE queuescope_probes_sent counter").endsWith("# EOF");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 500, 1_000_000})
  void putsEachSeriesInOnePieceInOrderOfTimeWhateverTheMemory(int characters) throws IOException {
    Metrics metrics = new Metrics(List::of);
    AtomicInteger value = new AtomicInteger();
    for (String model : List.of("b", "a")) {
      Gauge.builder("x", value::get).tag("model", model).register(metrics.registry());
    }
    Map<Integer, Integer> lastAt = new TreeMap<>();
    Random random = new Random(1);
    try (OpenMetricsFile file = new OpenMetricsFile(out, characters)) {
      while (value.incrementAndGet() < 600) {
        int second = random.nextInt(400);
        lastAt.put(second, value.get());
        file.add(second * 1_000_000_000L, metrics);
      }
    }
    List<String> expected = new ArrayList<>();
    for (String model : List.of("a", "b")) {
      lastAt.forEach(
          (second, last) ->
              expected.add("x{model=\"" + model + "\"} " + last + ".0 " + second + ".000"));
    }
    assertThat(lines())
        .containsOnlyOnce("# TYPE x gauge")
        .filteredOn(line -> !line.startsWith("#"))
        .isEqualTo(expected);
  }

  private List<String> lines() {
    return out.toString(StandardCharsets.UTF_8).lines().toList();
  }
}
