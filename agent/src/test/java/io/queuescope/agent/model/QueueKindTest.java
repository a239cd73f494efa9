package io.queuescope.agent.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueueKindTest {
  @TempDir Path folder;

  private Cli run(String keys) throws IOException {
    Path file = Files.writeString(folder.resolve("q.yaml"), "{model: queue, " + keys + "}");
    return Cli.run("model", file, "--json");
  }

  @Test
  void theExampleLosesWhatTheTextbookFormulaSays() {
    Path example = Cli.ROOT.resolve("examples/models/queue.yaml");
    double load = 11_900 / 12_500.0;
    double loss = (1 - load) * Math.pow(load, 64) / (1 - Math.pow(load, 65));

    assertThat(Cli.run("model", example, "--json").json().get("loss").asDouble())
        .isCloseTo(loss, within(1e-14));
    assertThat(Cli.run("model", example).out()).contains("M/M/1/64", "0.215 %");
  }

  /** At load 1/2 with room for two, the lengths have the probabilities 4/7, 2/7 and 1/7. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          probe_rate: 10 | 1
          service_rate: 100 | I
          service_rate: 100, scheme: ii | II
          capacity: 800kbit/s, packet_size: 1kB, scheme: V | V
          service_rate: 5, scheme: 1 | 1
          """)
  void choosesTheSchemeByWhatIsGiven(String keys, String scheme) throws IOException {
    String observed =
        ", observed: {loss: %s, utilization: %s, response_time: %s}"
            .formatted(1 / 7.0, 3 / 7.0, 4 / 300.0);
    JsonNode result = run(keys + observed).json();

    assertThat(result.get("scheme").textValue()).isEqualTo(scheme);
    assertThat(result.at("/solutions/0/load").asDouble()).isCloseTo(0.5, within(1e-9));
    assertThat(result.at("/solutions/0/service_rate_pps").asDouble()).isCloseTo(100, within(1e-6));
    assertThat(result.at("/solutions/0/buffer_packets").asInt()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          service_rate: 1, cross_rate: 1, bufer: 5 | did you mean 'buffer'?
          service_rate: 1, cross_rate: 1, buffer: 0 | buffer: must be a whole number
          capacity: 1M, cross_rate: 1, buffer: 5 | needs 'packet_size'
          capacity: 1M, service_rate: 1, cross_rate: 1, buffer: 5 | not both
          service_rate: 1, cross_rate: 1, buffer: 5, scheme: I | needs 'observed'
          buffer: 5, observed: {loss: 0.1} | one or the other
          observed: {loss: 0.1, utilization: 0.9} | not identifiable
          scheme: I, observed: {loss: 0.1, utilization: 0.9} | service rate is not known
          scheme: XI, service: exponential, observed: {loss: 0.1} | is for deterministic service
          service_rate: 1, observed: {loss: 0.5, utilization: 0.2} | no solution
          service_rate: 1, probe_rate: 2, observed: {loss: 0.1, utilization: 0.5} | probes alone
          service_rate: 1, observed: {loss: 0.1, utilization: 1} | never emptied
          """)
  void refusesWithTheCause(String keys, String cause) throws IOException {
    assertThat(run(keys).refusal()).contains("q.yaml:1", cause);
  }
}
