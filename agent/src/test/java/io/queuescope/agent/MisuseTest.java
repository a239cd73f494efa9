package io.queuescope.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Slips on the command line cost nothing but a line that names them. */
class MisuseTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"replay, congested.pcap.gz", "model, models/queue.yaml"})
  void metricsReplaceEarlierMetricsAndNothingElse(String command, String example)
      throws IOException {
    Path input = Cli.ROOT.resolve("examples").resolve(example);
    Path notes = Files.writeString(folder.resolve("notes"), "# precious");
    assertThat(Cli.run(command, input, "--openmetrics", notes).refusal()).contains("exists");
    assertThat(notes).hasContent("# precious");

    Path metrics = folder.resolve("metrics");
    for (int run = 0; run < 2; run++) {
      assertThat(Cli.run(command, input, "--openmetrics", metrics).exitCode()).isZero();
    }
  }

  @Test
  void valuesThatAnUnsetVariableLeavesAreNamed() {
    assertThat(Cli.run("replay", "").refusal()).contains("name is empty");
    assertThat(Cli.run("agent", "--config", "").refusal()).contains("name is empty");
    assertThat(Cli.run("capture", "--interface", "").refusal()).contains("--interface");
    assertThat(Cli.run("reflect", "--listen", "127.0.0.1:0", "--duration", "0").refusal())
        .contains("--duration");
  }
}
