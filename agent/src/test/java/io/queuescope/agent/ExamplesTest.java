package io.queuescope.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.agent.replay.SyntheticCapture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every file in examples/ goes through the command that it is meant for. */
class ExamplesTest {
  private static final Path EXAMPLES = Cli.ROOT.resolve("examples");

  @TempDir static Path folder;

  /** The system tests compile and run the project in library/. */
  static List<String> files() throws IOException {
    try (Stream<Path> all = Files.walk(EXAMPLES)) {
      return all.filter(Files::isRegularFile)
          .map(file -> EXAMPLES.relativize(file).toString().replace('\\', '/'))
          .filter(name -> !name.startsWith("library/"))
          .sorted()
          .toList();
    }
  }

  @BeforeAll
  static void measure() throws IOException {
    Cli replay = Cli.run("replay", EXAMPLES.resolve("congested.pcap.gz"), "--json");
    Files.writeString(folder.resolve("report.json"), replay.json().toString());

    SplittableRandom random = new SplittableRandom(1);
    SyntheticCapture busy = new SyntheticCapture().spanning(60);
    for (int i = 0; i < 4; i++) {
      busy.tcpFlow(0, 60, 1_500_000, 0.08);
      busy.onOffFlow(60, 1.2e6, () -> random.nextDouble(0.2, 0.4), () -> random.nextDouble(0.7, 1));
      busy.channel("239.0.0." + (1 + i), 0, 10, 1e6);
      for (int join = 0; join < 9; join++) {
        busy.viewer("239.0.0." + (1 + i), 1 + 6 * join, 6 + 6 * join);
      }
    }
    for (int i = 0; i < 100; i++) {
      busy.tcpFlow(0.5 * i, 0.09, 10_000, 0.01);
    }
    Cli profile = Cli.run("replay", busy.write(folder.resolve("busy.pcap")), "--json");
    Files.writeString(folder.resolve("busy.json"), profile.json().toString());
  }

  @ParameterizedTest
  @MethodSource("files")
  void loads(String name) {
    Path file = EXAMPLES.resolve(name);
    Cli run;
    if (name.startsWith("models/")) {
      run = Cli.run("model", file);
    } else if (name.startsWith("measured/capture-")) {
      run = Cli.run("model", file, "--from", folder.resolve("busy.json"));
    } else if (name.startsWith("measured/")) {
      run = Cli.run("model", file, "--from", folder.resolve("report.json"));
    } else if (name.endsWith(".yaml")) {
      run = Cli.run("agent", "--check", "--config", file);
    } else {
      run = Cli.run("replay", file);
    }
    assertThat(run.exitCode()).as(run.err()).isZero();
    assertThat(run.out()).isNotBlank();
  }
}
