package io.queuescope.collector.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.micrometer.core.instrument.Gauge;
import io.queuescope.collector.Fate;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MetricsTest {
  private final FedPath path = new FedPath("p");
  private final Metrics metrics = new Metrics(() -> List.of(path.snapshot(Map.of())));

  @Test
  void keepsEstimatesIntervalsAndBoundsApartInBaseUnits() throws IOException {
    path.answered(0.001);
    Map<String, Double> samples = FedPath.scrape(metrics);
    assertThat(samples)
        .containsEntry(
            "bottleneck_status{path=\"p\",quantity=\"buffer_seconds\",status=\"lower_bound\"}", 1.0)
        .containsEntry("scheme_buffer_packets{path=\"p\",scheme=\"II\"}", 50.0);
    assertThat(samples.keySet()).noneMatch(series -> series.contains("XI"));
    samples.keySet().removeIf(series -> !series.matches("bottleneck_(?!status).*"));
    assertThat(samples)
        .isEqualTo(
            Map.of(
                "bottleneck_capacity_bytes_per_second{path=\"p\"}", 1e6,
                "bottleneck_capacity_low_bytes_per_second{path=\"p\"}", 0.9e6,
                "bottleneck_capacity_high_bytes_per_second{path=\"p\"}", 1.1e6,
                "bottleneck_load_ratio{path=\"p\"}", 0.5,
                "bottleneck_buffer_at_least_seconds{path=\"p\"}", 0.02));
  }

  @Test
  void aPathThatIsDownKeepsItsCountersAndLosesItsEstimates() throws IOException {
    path.answered(0.001)
        .lost(Fate.LOST_FORWARD, 3)
        .lost(Fate.LOST_REVERSE, 2)
        .lost(Fate.LOST_LOCAL, 1)
        .lost(Fate.LOST_UNKNOWN, 300);
    Map<String, Double> samples = FedPath.scrape(metrics);
    assertThat(samples)
        .containsEntry("path_up{path=\"p\"}", 0.0)
        .containsEntry("probes_sent_total{path=\"p\"}", 307.0)
        .containsEntry("probes_lost_total{path=\"p\"}", 306.0)
        .containsEntry("probes_lost_by_direction_total{direction=\"forward\",path=\"p\"}", 3.0)
        .containsEntry("probes_lost_by_direction_total{direction=\"reverse\",path=\"p\"}", 2.0)
        .containsEntry("probes_lost_by_direction_total{direction=\"local\",path=\"p\"}", 1.0)
        .containsEntry("probes_lost_by_direction_total{direction=\"unknown\",path=\"p\"}", 300.0);
    assertThat(samples.keySet())
        .filteredOn(series -> series.matches("(bottleneck|scheme|moment|rtt_p|queueing).*"))
        .isNotEmpty()
        .allMatch(series -> series.contains("status=\"unknown\""));
  }

  @ParameterizedTest
  @CsvSource({"0.0002, 0", "0.0002, 0.5", "0.2, 0", "0.2, 0.02", "0.0001879, 0", "3, 0.1"})
  void theClassicHistogramResolvesNearAndFarPaths(double floorSeconds, double spread)
      throws IOException {
    double[] trips =
        new Random(1)
            .doubles(2000)
            .map(u -> floorSeconds * (1 - spread * Math.log(u)))
            .sorted()
            .toArray();
    for (double trip : trips) {
      path.answered(trip);
    }
    TreeMap<Double, Double> buckets = new TreeMap<>();
    FedPath.scrape(metrics)
        .forEach(
            (series, count) -> {
              if (series.startsWith("rtt_seconds_bucket")) {
                buckets.put(
                    Double.valueOf(
                        series.replaceAll(".*le=\"(.*?)\".*", "$1").replace("Inf", "Infinity")),
                    count);
              }
            });
    assertThat(quantile(buckets, 0.5 * trips.length)).isCloseTo(trips[999], withinPercentage(9.2));
    assertThat(quantile(buckets, 0.99 * trips.length))
        .isCloseTo(trips[1979], withinPercentage(9.2));
    assertThat(buckets).hasSizeLessThanOrEqualTo(spread == 0 ? 16 : 41);
  }

  @Test
  void usersLabelsStayTextAndMayDifferBetweenPaths() throws IOException {
    Metrics two =
        new Metrics(
            () ->
                List.of(
                    path.snapshot(Map.of("site", "a\"b\\c\n<é>")),
                    new FedPath("q").snapshot(Map.of())));
    assertThat(FedPath.scrape(two))
        .containsKeys("path_up{path=\"p\",site=\"a\\\"b\\\\c\\n<é>\"}", "path_up{path=\"q\"}");
  }

  @Test
  void noUserCanTakeALabelThatTheSeriesUse() throws IOException {
    path.answered(0.001);
    String series = FedPath.scrape(metrics).keySet().toString();
    assertThat(
            Pattern.compile("(\\w+)=\"")
                .matcher(series)
                .results()
                .map(found -> found.group(1))
                .distinct())
        .contains("path", "le", "scheme")
        .filteredOn(name -> !List.of("state", "code", "discipline").contains(name))
        .allSatisfy(
            name -> assertThatIllegalArgumentException().isThrownBy(() -> PathLabels.check(name)));
  }

  @Test
  void aUsersLabelNamedLikeTheDiagnosisKeepsItsValueUnderAPrefix() throws IOException {
    PathCollector collector = PathCollector.wholeRun("p", Hints.NONE, Runnable::run);
    PathSnapshot snapshot = PathSnapshot.of(collector, collector.report(), Map.of("state", "Ohio"));
    assertThat(FedPath.scrape(new Metrics(() -> List.of(snapshot))).keySet())
        .anyMatch(
            name ->
                name.matches("path_state\\{exported_state=\"Ohio\".*state=\"(down|unknown)\".*"))
        .anyMatch(name -> name.matches("path_up\\{.*,state=\"Ohio\".*"));
  }

  @Test
  void aMeterThatIsUnknownHasNoSample() throws IOException {
    Gauge.builder("queuescope.known", () -> 2).register(metrics.registry());
    Gauge.builder("queuescope.unknown", () -> Double.NaN).register(metrics.registry());
    assertThat(FedPath.scrape(metrics)).containsEntry("known", 2.0).doesNotContainKey("unknown");
  }

  @Test
  void theRegistryItselfGivesThePaths() {
    assertThat(metrics.registry().scrape()).contains("queuescope_path_up{path=\"p\"} 0");
  }

  /** As Prometheus's histogram_quantile: linear within the bucket that holds the rank. */
  private static double quantile(TreeMap<Double, Double> buckets, double rank) {
    Map.Entry<Double, Double> below = Map.entry(0.0, 0.0);
    for (Map.Entry<Double, Double> bucket : buckets.entrySet()) {
      if (bucket.getValue() >= rank) {
        double share = (rank - below.getValue()) / (bucket.getValue() - below.getValue());
        return below.getKey() + share * (bucket.getKey() - below.getKey());
      }
      below = bucket;
    }
    throw new AssertionError("no bucket holds rank " + rank);
  }
}
