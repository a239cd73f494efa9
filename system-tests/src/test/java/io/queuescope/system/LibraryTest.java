package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The project of docs/library.md, compiled against the built jars that its pom names. */
class LibraryTest {
  private static final Path EXAMPLE = Project.root().resolve("examples/library");
  private static final Path SOURCE = EXAMPLE.resolve("src/main/java/example/Headroom.java");
  private static final Path TOOLS = Path.of(System.getProperty("java.home"), "bin");

  @Test
  void theExampleFindsTheSimulatedLoadAndTheLossOfTheClosedForm() throws IOException {
    try (Lab lab = new Lab()) {
      String jars = jars(Archive.unpack(lab, "home").resolve("lib"));
      lab.machine().run(TOOLS.resolve("javac"), "-cp", jars, "-d", "classes", SOURCE);
      String output =
          lab.machine().run(TOOLS.resolve("java"), "-cp", jars + ":classes", "example.Headroom");

      List<Double> figures = matches("(\\d\\.\\d+)", output).map(Double::valueOf).toList();
      assertThat(figures).as(output).hasSize(4);
      double withProbes = 0.7 + 100 * 100 * 8 / 10e6;
      assertThat(figures.get(0)).isCloseTo(withProbes, within(0.02));
      assertThat(withProbes).isBetween(figures.get(1), figures.get(2));
      double load = figures.get(0) * 4 / 3;
      double loss = (1 - load) * Math.pow(load, 20) / (1 - Math.pow(load, 21));
      assertThat(figures.get(3)).isCloseTo(loss, within(0.0004));
    }
  }

  @Test
  void thePagesCodeIsTheExamples() throws IOException {
    String page = Files.readString(Project.root().resolve("docs/library.md"));
    String example = Files.readString(SOURCE) + Files.readString(EXAMPLE.resolve("pom.xml"));
    assertThat(matches("(?s)```(?:java|xml)\n(.*?)```", page))
        .isNotEmpty()
        .allSatisfy(code -> assertThat(example).containsIgnoringWhitespaces(code));
  }

  /** Those of Queuescope's jars that the pom names, with the libraries of others. */
  private static String jars(Path lib) throws IOException {
    Stream<Path> named =
        Pattern.compile("<artifactId>(queuescope-\\w+)</artifactId>\\s*<version>(.*?)<")
            .matcher(Files.readString(EXAMPLE.resolve("pom.xml")))
            .results()
            .map(found -> lib.resolve(found.group(1) + "-" + found.group(2) + ".jar"));
    try (Stream<Path> all = Files.list(lib)) {
      Stream<Path> others = all.filter(jar -> !jar.toFile().getName().startsWith("queuescope"));
      return Stream.concat(named, others).map(Path::toString).collect(Collectors.joining(":"));
    }
  }

  private static Stream<String> matches(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(found -> found.group(1));
  }
}
