package io.queuescope.agent.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.input.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PathQueryTest {
  private final List<PathSnapshot> paths =
      List.of(
          path("Paris", true, Estimate.given(5)),
          path("bound", true, Estimate.lowerBound(1, "idle")),
          path("down", false, Estimate.given(2)),
          path("oslo", true, Estimate.given(9)),
          path("lima", true, Estimate.given(3)));

  @ParameterizedTest
  @CsvSource({
    "'', Paris bound down oslo lima",
    "sort=available, lima Paris oslo bound down",
    "sort=available&order=desc, oslo Paris lima bound down",
    "sort=load&limit=2, oslo Paris",
    "name=oslo&name=lima, oslo lima",
    "search=PAR, Paris"
  })
  void ranksAndFilters(String query, String names) throws IOException {
    assertThat(answer(query).get("paths").valueStream().map(path -> path.get("name").asText()))
        .containsExactly(names.split(" ", -1));
  }

  @Test
  void aCaptureStandsBesideThePaths() throws IOException {
    assertThat(answer("limit=0").at("/capture/packets").asInt()).isEqualTo(7);
  }

  @Test
  void aPathThatWentDownSinceItsReportShowsNoEstimate() throws IOException {
    JsonNode down = answer("name=down").at("/paths/0");
    assertThat(down.get("up").asBoolean()).isFalse();
    assertThat(down.at("/labels/site").asText()).isEqualTo("x");
    assertThat(down.get("bottleneck").findValuesAsText("status")).containsOnly("unknown");
  }

  @ParameterizedTest
  @ValueSource(strings = {"limit=-1", "limit=99999999999", "order=up", "srot=name"})
  void refusesABadParameter(String query) {
    assertThatThrownBy(() -> answer(query)).isInstanceOf(InputException.class);
  }

  private JsonNode answer(String query) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new PathQuery(new QueryStringDecoder("/?" + query).parameters())
        .write(paths, Map.of("packets", 7), out);
    return new ObjectMapper().readTree(out.toByteArray());
  }

  private static PathSnapshot path(String name, boolean up, Estimate all) {
    PathCollector collector = PathCollector.wholeRun(name, Hints.NONE, Runnable::run);
    PathReport empty = collector.report();
    PathReport report =
        new PathReport(
            name,
            "",
            true,
            empty.source(),
            null,
            empty.probes(),
            empty.delay(),
            empty.clock(),
            empty.moments(),
            empty.runMoments(),
            new PathReport.Bottleneck(all, all, all, all, all, all, all, all, all, all, all, all),
            Map.of(),
            empty.fit(),
            List.of());
    return new PathSnapshot(
        report, Map.of("site", "x"), up, collector.counts(), collector.roundTrips());
  }
}
