package io.queuescope.agent.model.measured;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TemplateTest {
  private static final String REPORT =
      """
      {"path": {"bottleneck": {
         "capacity_bps": {"status": "given", "value": 1e7},
         "cross_bps": {"status": "estimated", "value": 6e6, "low": 5e6, "high": 7e6},
         "buffer_packets": {"status": "estimated", "value": 37.6, "low": 30, "high": 44},
         "buffer_bytes": {"status": "lower_bound", "value": 9000, "reason": "the queue never filled"},
         "cross_pps": {"status": "unknown", "reason": "send trains"}},
         "moments": {"loss": 0.125}},
       "capture": {
         "flows": {"sizes_bytes": [100, 2500.5, 1.125e7]},
         "on_off": {"reason": "no flow paused"},
         "multicast": {"channels": {"239.1.1.1": {"bandwidth": 4000000, "popularity": 3}}}}}
      """;

  private static Node filled(String yaml) throws IOException {
    JsonNode report = new ObjectMapper().readTree(REPORT);
    Template template = new Template("s.yaml", yaml);
    return template.fill(
        template.inputs(new Measurements(report.get("path"), report.get("capture"), "", "")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ${bottleneck.capacity_bps} | 1e7
          "${bottleneck.capacity_bps}" | 1e7
          '${ Bottleneck.Capacity_BPS }' | 1e7
          ${bottleneck.capacity_bps}bit/s | 1e7
          ${bottleneck.cross_bps * 1.5} | 9e6
          ${bottleneck.cross_bps*4/3} | 8e6
          ${bottleneck.capacity_bps-bottleneck.cross_bps - 1e6} | 3e6
          ${2 * (bottleneck.cross_bps + 1e6) + .5} | 14000000.5
          ${bottleneck.cross_bps.high} | 7e6
          ${moments.loss} | 0.125
          ${capture.flows.sizes_bytes.1} | 2500.5
          ${capture.multicast.channels.239.1.1.1.bandwidth} | 4e6
          """)
  void fillsAGapInEveryPositionOfYaml(String gap, double expected) throws IOException {
    Node root = filled("a: @ # ${no.figure}\nb: {c: @, d: [@, 1]}\n".replace("@", gap));
    for (Node node :
        new Node[] {root.get("a"), root.get("b").get("c"), root.get("b").get("d").items().get(0)}) {
      assertThat(node.quantity(Unit.BITS_PER_SECOND)).isCloseTo(expected, within(1e-6));
    }
  }

  @ParameterizedTest
  @CsvSource({"9, 1.125", "9e7, 11250000", "900, 112.5"})
  void aMeasuredSizeIsNeverTakenForGroupedDigits(String factor, double bytes) throws IOException {
    assertThat(filled("a: ${moments.loss * " + factor + "}").get("a").quantity(Unit.BYTES))
        .isEqualTo(bytes);
  }

  @Test
  void fillsListsAndMapsAndRoundsCounts() throws IOException {
    Node root =
        filled(
            "{sizes: ${capture.flows.sizes_bytes}, channels: ${capture.multicast.channels},"
                + " measured: ${bottleneck.buffer_packets}, typed: 37.6}");

    assertThat(root.get("sizes").items().stream().map(size -> size.quantity(Unit.BYTES)))
        .containsExactly(100.0, 2500.5, 11_250_000.0);
    assertThat(root.get("channels").get("239.1.1.1").get("popularity").integer(0, 9)).isEqualTo(3);
    assertThat(root.get("measured").integer(1, 99)).isEqualTo(38);
    assertThatThrownBy(() -> root.get("typed").integer(1, 99)).hasMessageContaining("whole");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ${bottleneck.cross_pps} | is unknown: send trains
          ${bottleneck.buffer_bytes} | only a lower bound: the queue never filled
          ${bottleneck.buffer_bytes.value} | only a lower bound
          ${capture.on_off.sources} | was not measured: no flow paused
          ${moments.response_seconds} | was not measured
          ${bottleneck.capacity_bsp} | did you mean 'capacity_bps'?
          ${botleneck.capacity_bps} | did you mean 'bottleneck'?
          ${bottleneck.cross_bps} * 2 | arithmetic inside
          ${bottleneck.cross_bps}Mbit/s | in base units
          ${bottleneck.cross_bps * 1,33} | ',33' is unexpected
          ${bottleneck.cross_bps *} | ends early
          ${bottleneck.cross_bps / 0} | divides by 0
          ${capture.flows.sizes_bytes * 2} | takes no arithmetic
          ${bottleneck.capacity_bps} | b = ${bottleneck.capacity_bps}: '1.0E7bit/s' is not a number
          """)
  void refusesWithThePlaceAndTheReason(String gap, String reason) {
    assertThatThrownBy(
            () -> filled("\na: {b: " + gap + "}").get("a").get("b").quantity(Unit.NUMBER))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("s.yaml:2: a.b")
        .hasMessageContaining(reason);
  }

  @Test
  void anyTextInAGapIsFilledOrRefused() throws IOException {
    String[] parts = {
      "moments.loss",
      "capture",
      "bottleneck",
      ".",
      "flows",
      "(",
      ")",
      "*",
      "/",
      "-",
      " ",
      "1e",
      "9",
      ",",
      "{",
      "}",
      "$",
      "\\",
      "[",
      ": ",
      "#"
    };
    SplittableRandom random = new SplittableRandom(1);
    int accepted = 0;
    for (int i = 0; i < 3000; i++) {
      StringBuilder gap = new StringBuilder();
      random.ints(random.nextInt(6), 0, parts.length).forEach(part -> gap.append(parts[part]));
      try {
        filled("a: [${" + gap + "}]");
        accepted++;
      } catch (InputException refusal) {
        assertThat(refusal).hasMessageStartingWith("s.yaml");
      }
    }
    assertThat(accepted).isBetween(30, 1000);
  }
}
