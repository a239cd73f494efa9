package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The archive that {@code mvn package} made, unpacked far from the sources and run by nobody. */
class ArchiveTest {
  private static Lab lab;
  private static Host host;
  private static Path home;

  @BeforeAll
  static void unpack() throws IOException {
    lab = new Lab();
    host = lab.host("stranger");
    home = Archive.unpack(lab, "my programs");
  }

  @AfterAll
  static void closeLab() {
    lab.close();
  }

  @Test
  void runsTheDemoThroughALinkToItsLauncher() throws IOException {
    Path link = Files.createSymbolicLink(lab.folder().resolve("qs"), home.resolve("queuescope"));
    JsonNode report =
        host.start(Archive.AS_NOBODY, link, "demo", "--duration", "5s", "--json").succeed().json();

    assertThat(report.at("/paths/0/probes/received").asLong()).isPositive();
    assertThat(report.at("/paths/0/source/timestamps").asText()).isEqualTo("kernel");
    assertThat(report.at("/truth/capacity_bps").asDouble()).isPositive();
  }

  @Test
  void holdsExamplesThatRunAndTheDashboards() {
    Path example = home.resolve("examples/models/queue.yaml");
    Child model =
        host.start(Archive.AS_NOBODY, home.resolve("queuescope"), "model", example, "--json");

    assertThat(model.succeed().json().isEmpty()).isFalse();
    assertThat(home.resolve("grafana/dashboards/fleet.json")).isNotEmptyFile();
    assertThat(home.resolve("grafana/alerts.yaml")).isNotEmptyFile();
    assertThat(home.resolve("grafana/test")).doesNotExist();
  }

  @Test
  void completesCommandsAndOptionsInBash() {
    assertThat(completions("re")).containsExactlyInAnyOrder("reflect", "replay");
    assertThat(completions("agent", "--conf")).containsExactly("--config");
  }

  private static List<String> completions(String... typed) {
    String script =
        """
        . "$0"
        COMP_WORDS=(queuescope "$@") COMP_CWORD=$# COMP_LINE="queuescope $*"
        _complete_queuescope
        printf '%s\\n' "${COMPREPLY[@]}"
        """;
    Path completion = home.resolve("completion/queuescope.bash");
    return host.run("bash", "-c", script, completion, List.of(typed)).lines().toList();
  }
}
