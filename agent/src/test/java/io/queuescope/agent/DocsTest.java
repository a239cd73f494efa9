package io.queuescope.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DocsTest {
  private static final Path README = Cli.ROOT.resolve("README.md").normalize();
  private static final Pattern LOCAL_LINK = Pattern.compile("]\\(([^)#:\\s]*)(?:#([^)\\s]*))?\\)");
  private static final Pattern FINDING =
      Pattern.compile("(?:new Finding|found\\.put\\w*)\\(\\s*\"(\\w+)\"");

  @Test
  void everyLinkLeadsToAFileAndAHeadingAndEveryPageHasOne() throws IOException {
    List<Path> pages;
    try (Stream<Path> docs = Files.walk(README.resolveSibling("docs"))) {
      pages = Stream.concat(Stream.of(README), docs.filter(DocsTest::isPage)).toList();
    }
    List<Path> reached = new ArrayList<>(List.of(README));
    for (Path page : pages) {
      for (MatchResult link : LOCAL_LINK.matcher(Files.readString(page)).results().toList()) {
        Path target =
            link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1)).normalize();
        assertThat(target).as("%s in %s", link.group(), page).exists();
        if (link.group(2) != null) {
          assertThat(anchors(target)).as("%s in %s", link.group(), page).contains(link.group(2));
        }
        if (!target.equals(page)) {
          reached.add(target);
        }
      }
    }
    assertThat(reached).containsAll(pages);
  }

  @Test
  void theFirstStepsQuoteWhatTheirCommandPrints() throws IOException {
    String page = Files.readString(Cli.ROOT.resolve("docs/first-steps.md"));
    String quoted = page.split("```text\n", 2)[1].split("```", 2)[0];

    String printed = Cli.run("replay", Cli.ROOT.resolve("examples/congested.pcap.gz")).out();

    assertThat(quoted.lines()).hasSizeGreaterThan(10);
    assertThat(printed.lines()).containsSubsequence(quoted.lines().toList());
  }

  @Test
  void everyFindingThatTheCodeNamesHasARowAmongTheVerdicts() throws IOException {
    List<String> codes = new ArrayList<>();
    for (String module : List.of("collector", "probe")) {
      try (Stream<Path> files = Files.walk(Cli.ROOT.resolve(module + "/src/main/java"))) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          FINDING
              .matcher(Files.readString(file))
              .results()
              .forEach(code -> codes.add(code.group(1)));
        }
      }
    }
    String page = Files.readString(Cli.ROOT.resolve("docs/verdicts.md"));

    assertThat(codes)
        .contains("mtu", "seen_twice", "port_closed")
        .allSatisfy(code -> assertThat(page).contains("\n| `" + code + "` |"));
  }

  private static boolean isPage(Path file) {
    return file.toString().endsWith(".md");
  }

  private static List<String> anchors(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.startsWith("#"))
        .map(line -> line.replaceAll("[^\\w -]", "").strip().replace(' ', '-'))
        .map(anchor -> anchor.toLowerCase(Locale.ROOT))
        .toList();
  }
}
