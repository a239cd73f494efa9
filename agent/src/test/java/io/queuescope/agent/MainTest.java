package io.queuescope.agent;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MainTest {
  @ParameterizedTest
  @ValueSource(strings = {"demo", "reflect", "probe", "agent", "replay", "capture", "model"})
  void everyCommandsHelpHasAnExampleOfItself(String command) {
    Cli help = Cli.run(command, "--help");
    assertThat(help.exitCode()).isZero();
    assertThat(help.out().substring(help.out().indexOf("Example")))
        .contains("queuescope " + command);
  }

  @Test
  void aMisspeltCommandGetsASuggestion() {
    assertThat(Cli.run("replya").refusal()).contains("did you mean").contains("replay");
  }

  @Test
  void aMissingFileIsNamedInOneLineWithoutItsControlCharacters() {
    assertThat(Cli.run("model", "no\u001b[2J\nsuch.yaml").refusal())
        .isEqualTo("queuescope: no [2J such.yaml: no such file or directory");
  }

  @Test
  void aQuantityOfTheWrongKindNamesItsOption() {
    assertThat(Cli.run("replay", "x", "--capacity", "5ms").refusal())
        .contains("--capacity")
        .contains("not a bit rate");
  }
}
