package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The archive that {@code mvn package} made, unpacked far from the sources and run by nobody. */
class ArchiveTest {
  private static final String JAR = "file";
  private static final String SHARED = "shared";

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
  void startsFromItsClassDataArchiveAndDoesWithoutOneThatIsStaleOrDamaged() throws IOException {
    Path own = Archive.unpack(lab, "classes");
    Path classData = own.resolve("queuescope.jsa");
    Path jar = own.resolve("queuescope.jar");
    assertThat(sourceOfMain(own)).isEqualTo(JAR);
    Child first = host.start(own.resolve("queuescope"), "--version");
    assertThat(first.exitCode(Duration.ofMinutes(5))).isZero();
    assertThat(sourceOfMain(own)).isEqualTo(SHARED);

    FileTime built = Files.getLastModifiedTime(jar);
    Files.setLastModifiedTime(jar, FileTime.fromMillis(0));
    assertThat(sourceOfMain(own)).isEqualTo(JAR);
    Files.setLastModifiedTime(jar, built);

    byte[] whole = Files.readAllBytes(classData);
    byte[] spoilt = whole.clone();
    Arrays.fill(spoilt, whole.length / 4, whole.length / 2, (byte) 1);
    for (byte[] damaged : List.of(spoilt, Arrays.copyOf(whole, whole.length / 2))) {
      Files.setLastModifiedTime(Files.write(classData, damaged), built);
      assertThat(sourceOfMain(own)).isEqualTo(JAR);
    }
  }

  /** Where Java's own log says that it took the main class from, in a run that must be clean. */
  private static String sourceOfMain(Path folder) {
    Child run =
        host.start(
                Archive.AS_NOBODY,
                List.of("env", "QUEUESCOPE_JAVA_OPTS=-Xlog:class+load:stderr"),
                folder.resolve("queuescope"),
                "--version")
            .succeed();
    assertThat(run.stdout()).matches("queuescope [\\d.]+\n");
    assertThat(run.stderr().lines()).allMatch(line -> line.contains("[class,load"));
    Matcher source = Pattern.compile("agent\\.Main source: (\\w+)").matcher(run.stderr());
    assertThat(source.find()).isTrue();
    return source.group(1);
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
