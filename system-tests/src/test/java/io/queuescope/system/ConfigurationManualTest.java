package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The examples of docs/configuration.md, saved and typed as they stand there. */
class ConfigurationManualTest {
  private static final Pattern BLOCK = Pattern.compile("(?s)```(\\w+)\n(.*?)```");
  private static final String AGENT = "./queuescope agent";

  @Test
  void everyExampleRuns() throws IOException {
    String manual = Files.readString(Project.root().resolve("docs/configuration.md"));
    List<MatchResult> blocks = BLOCK.matcher(manual).results().toList();
    assertThat(blocks).extracting(block -> block.group(1)).containsOnly("sh", "yaml");
    List<String> files = texts(blocks, "yaml");
    List<String> lines = texts(blocks, "sh").stream().flatMap(String::lines).toList();
    List<String> commands = lines.stream().filter(line -> line.startsWith(AGENT)).toList();
    assertThat(commands).hasSize(2);
    try (Lab lab = new Lab()) {
      Host host = lab.host("desk");
      Files.createSymbolicLink(lab.folder().resolve("queuescope"), Project.launcher());
      host.run("cp", "-r", Project.root().resolve("examples"), ".");
      lines.stream()
          .filter(line -> !commands.contains(line))
          .forEach(line -> host.run("sh", "-c", line));
      for (String file : files) {
        lab.file("agent.yaml", file);
        Child check = host.start("sh", "-c", commands.get(0)).succeed();
        assertThat(check.stderr()).as(file).isEmpty();
        assertThat(check.stdout()).contains("is valid");
      }
      lab.file("agent.yaml", files.get(0));
      host.start("sh", "-c", "exec " + commands.get(1)).awaitOutput("path myself: now clear");
    }
  }

  private static List<String> texts(List<MatchResult> blocks, String language) {
    return blocks.stream()
        .filter(block -> block.group(1).equals(language))
        .map(block -> block.group(2))
        .toList();
  }
}
