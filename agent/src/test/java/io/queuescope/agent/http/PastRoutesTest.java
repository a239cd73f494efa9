package io.queuescope.agent.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.queuescope.agent.Staged;
import io.queuescope.agent.history.History;
import io.queuescope.agent.history.Range;
import io.queuescope.agent.history.Tier;
import io.queuescope.collector.PathState;
import io.queuescope.probe.input.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PastRoutesTest {
  /** 2026-01-01T00:00:00Z. */
  private static final long START = 1_767_225_600;

  private final History history = History.temporary(Tier.AGENT);

  @BeforeEach
  void parisIsDownForTheLastQuarterOf80Seconds() {
    Staged paris = new Staged("paris");
    for (int second = 1; second <= 80; second++) {
      paris.state = second > 60 ? PathState.DOWN : PathState.CLEAR;
      paris.received = Math.min(60, second);
      paris.lost = second - paris.received;
      history.observe(
          List.of(paris.snapshot(), new Staged("=1+1").snapshot()), (double) START + second, 1);
    }
  }

  @AfterEach
  void close() {
    history.close();
  }

  @Test
  void aPointHasTheReportsNamesAndLeavesOutWhatIsUnknown() throws IOException {
    JsonNode points = json(ask("name=paris").history()).get("points");
    assertThat(points).hasSize(8);
    assertThat(points.at("/0/time_seconds").asLong()).isEqualTo(START);
    assertThat(points.at("/0/rtt_p50_seconds").asDouble()).isEqualTo(0.02);
    assertThat(points.at("/0/forward/jitter_seconds").asDouble()).isEqualTo(0.0005);
    assertThat(points.at("/0/reverse/capacity_bps_at_least").asDouble()).isEqualTo(40e6);
    assertThat(points.at("/7/state").asText()).isEqualTo("down");
    assertThat(points.get(7).has("forward") || points.get(7).has("rtt_p50_seconds")).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "from=-1m&to=-20s",
        "from=1767225620&to=1767225660.0",
        "from=2026-01-01T00:00:20Z&to=2026-01-01T01:01:00+01:00",
        "from=2026-01-01 00:00:20Z&to=2026-01-01T01:01:00%2B01:00"
      })
  void aRangeCanBeWrittenInSeveralWays(String range) throws IOException {
    JsonNode answer = json(ask("name=paris&step=20s&" + range).history());
    assertThat(answer.get("step").asInt()).isEqualTo(20);
    assertThat(answer.findValues("time_seconds"))
        .extracting(JsonNode::asLong)
        .containsExactly(START + 20, START + 40);
  }

  @ParameterizedTest
  @CsvSource({
    "'', say which path",
    "name=a&name=b, only once",
    "name=a&form=1, did you mean 'from'",
    "name=a&from=yesterday, is not a time",
    "name=a&from=6h, is not a time",
    "name=a&from=-1m&to=-1h, must not be after",
    "name=a&step=-1, step: must be",
    "name=a&step=often, step: 'often'"
  })
  void aBadRequestIsRefusedWithItsCause(String query, String cause) {
    assertThatThrownBy(() -> ask(query).history())
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void eventsAreOfOnePathOrAll() throws IOException {
    assertThat(json(ask("name=paris").events()).findValuesAsText("state"))
        .containsExactly("clear", "down");
    assertThat(json(ask("").events()).get("events")).hasSize(3);
    assertThat(json(ask("from=-30s").events()).findValuesAsText("path")).containsExactly("paris");
  }

  @Test
  void availabilityComesAsJsonOrCsv() throws IOException {
    assertThat(json(ask("name=paris").availability()).at("/paths/0/availability").asDouble())
        .isEqualTo(0.75);
    assertThat(text(ask("format=csv").availability()).lines())
        .containsExactly(
            "\uFEFFpath,from,to,availability_percent,loss_percent,unknown_seconds,clear_seconds,"
                + "busy_seconds,lossy_seconds,congested_seconds,down_seconds",
            "\"'=1+1\",2026-01-01T00:00:00Z,2026-01-01T00:01:20Z,100,,0,80,0,0,0,0",
            "\"paris\",2026-01-01T00:00:00Z,2026-01-01T00:01:20Z,75,25,0,60,0,0,0,20");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Zürich        | "Zürich"
          a, "b"        | "a, ""b\"""
          @SUM(A1)      | "'@SUM(A1)"
          -2+3          | "'-2+3"
          ` =1`         | "' =1"
          007           | "'007"
          1e5           | "'1e5"
          Mar-1         | "'Mar-1"
          marseille     | "marseille"
          true          | "'true"
          'quoted       | "''quoted"
          a;=1          | "a;'=1"
          """)
  void aNameStaysTextInASpreadsheet(String name, String cell) {
    assertThat(Availability.textCell(name)).isEqualTo(cell);
  }

  private PastRoutes ask(String query) {
    Range recorded = new Range(START, START + 80);
    return new PastRoutes(history, recorded, new QueryStringDecoder("?" + query).parameters());
  }

  private static JsonNode json(Reply reply) throws IOException {
    return new ObjectMapper().readTree(text(reply));
  }

  private static String text(Reply reply) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ((Reply.Streamed) reply).body().writeTo(out);
    return out.toString(UTF_8);
  }
}
