package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * Builds both stages of the Dockerfile with buildah and runs the image. No registry is asked: the
 * two bases are put together from this machine's files.
 */
class ContainerTest {
  private static final Path JAVA_HOME = Path.of(System.getProperty("java.home"));
  private static final Path MAVEN_REPOSITORY =
      Path.of(
          System.getProperty(
              "localRepository", System.getProperty("user.home") + "/.m2/repository"));

  /** Links into /usr, which the build mounts, and a Maven that keeps to the mounted repository. */
  private static final String BUILD_BASE =
      """
      mkdir -p build/etc build/root/.m2 build/usr && mkdir -m 1777 build/tmp
      for folder in bin lib lib64; do ln -s usr/$folder build; done
      cp -a /etc/alternatives /etc/java-* /etc/maven build/etc
      echo root:x:0:0::/root:/bin/sh >build/etc/passwd
      echo '<settings><offline>true</offline></settings>' >build/root/.m2/settings.xml
      """;

  /** A Java runtime without a compiler, and the few programs that the two scripts call. */
  private static final String RUNTIME_BASE =
      """
      "$0/bin/jlink" --add-modules java.se,jdk.unsupported,jdk.management,jdk.crypto.ec,jdk.net \\
        --no-header-files --no-man-pages --output base/java
      mkdir base/bin && mkdir -m 1777 base/tmp
      for program in bash sh chmod dirname id mv readlink rm touch; do cp -L "$(command -v $program)" base/bin; done
      # The native parts of Netty and JNA still ask for libraries that glibc has since absorbed.
      { ldd base/bin/* base/java/lib/server/libjvm.so base/java/lib/libzip.so
        ldconfig -p | grep -E 'lib(dl|pthread|rt)[.]so'
      } | grep -o '[[:space:]]/[^ ]*' | sort -u | xargs cp -L --parents -t base
      """;

  @Test
  void theImageRunsAsAnOrdinaryUserAndItsHealthCheckTellsTheTruth() {
    try (Lab lab = new Lab()) {
      Host host = lab.host("docker");
      buildImage(host);
      JsonNode config =
          buildah(host, "inspect", "--type=image", "queuescope")
              .succeed()
              .json()
              .at("/Docker/config");
      String container =
          buildah(host, "from", "--pull-never", "queuescope").succeed().stdout().strip();
      List<String> run = List.of("run", "--isolation=chroot", container, "--");
      List<String> healthCheck = words(config.at("/Healthcheck/Test"));
      assertThat(healthCheck.remove(0)).isEqualTo("CMD");

      assertThat(buildah(host, run, "id", "-u").succeed().stdout()).isEqualTo("65532\n");
      assertThat(buildah(host, run, healthCheck).exitCode()).isEqualTo(1);
      String logged = "QUEUESCOPE_JAVA_OPTS=-Xlog:class+load queuescope --version";
      assertThat(buildah(host, run, "sh", "-c", logged).succeed().stdout())
          .contains("agent.Main source: shared objects file");

      // buildah run ignores the image's entry point and command, so they are passed to it.
      buildah(host, run, words(config.path("Entrypoint")), words(config.path("Cmd")))
          .await("a ready agent", () -> host.get("http://127.0.0.1:9862/-/ready").ok());
      buildah(host, run, healthCheck).succeed();
      assertThat(host.get("http://127.0.0.1:9862/metrics").body()).contains("history_healthy 1");
      assertThat(host.get("http://127.0.0.1:9862/").body()).contains("<title>Queuescope</title>");

      List<String> probe =
          List.of("queuescope", "probe", "127.0.0.1:8620", "--duration=2s", "--json");
      JsonNode path = buildah(host, run, probe).succeed().json().at("/paths/0");
      assertThat(path.at("/probes/received").asLong()).isPositive();
      assertThat(path.at("/source/timestamps").asText()).isEqualTo("kernel");
    }
  }

  private static void buildImage(Host host) {
    host.run("sh", "-ec", BUILD_BASE + RUNTIME_BASE, JAVA_HOME);
    commitBase(
        host,
        "build",
        "PATH=/usr/bin",
        "JAVA_HOME=" + JAVA_HOME,
        // Otherwise Maven uses only what it fetched with the same settings.
        "MAVEN_OPTS=-Daether.enhancedLocalRepository.trackingFilename=none");
    commitBase(host, "base", "PATH=/usr/local/bin:/java/bin:/bin");
    Child build =
        buildah(
            host,
            List.of(
                "build",
                "--isolation=chroot",
                "--pull-never",
                "--format=docker",
                "-t",
                "queuescope"),
            List.of("--build-arg", "BUILD_IMAGE=localhost/build"),
            List.of("--build-arg", "BASE_IMAGE=localhost/base"),
            List.of("-v", "/usr:/usr:ro", "-v", MAVEN_REPOSITORY + ":/root/.m2/repository:ro"),
            Project.root());
    assertThat(build.exitCode(Duration.ofMinutes(10))).as("%s", build).isZero();
  }

  /** Makes an image of the lab's folder of the same name. */
  private static void commitBase(Host host, String name, String... environment) {
    String container = buildah(host, "from", "scratch").succeed().stdout().strip();
    buildah(host, "copy", container, name, "/").succeed();
    for (String variable : environment) {
      buildah(host, "config", "--env", variable, container).succeed();
    }
    buildah(host, "commit", "--rm", container, "localhost/" + name).succeed();
  }

  private static Child buildah(Host host, Object... arguments) {
    Path folder = host.lab().folder();
    return host.start(
        List.of("env", "TMPDIR=" + folder, "buildah", "--storage-driver=vfs"),
        List.of("--root", folder.resolve("images"), "--runroot", folder.resolve("running")),
        List.of(arguments));
  }

  private static List<String> words(JsonNode array) {
    List<String> words = new ArrayList<>();
    array.forEach(word -> words.add(word.asText()));
    return words;
  }
}
