package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The README's commands as they stand there, typed into a shell in the unpacked archive. */
class ReadmeTest {
  private static final Pattern COMMAND = Pattern.compile("\\./queuescope [^`#\n]*");

  /** What a command that goes on for long prints once it is at work. It is then interrupted. */
  private static final Map<String, String> AT_WORK =
      Map.of(
          "demo", "Watch it at",
          "reflect", "reflecting on",
          "probe", " 0 % lost",
          "agent", "http://",
          "capture", "Capturing");

  @Test
  void everyCommandSucceeds() throws IOException {
    List<String> commands =
        COMMAND.matcher(read("README.md")).results().map(found -> found.group().strip()).toList();
    assertThat(commands).extracting(ReadmeTest::verb).containsAll(AT_WORK.keySet());
    try (Lab lab = new Lab()) {
      Path home = Archive.unpack(lab, "home");
      Host near = lab.host("near");
      // A link's device is named after the host at its other end.
      Host far = lab.host("eth0");
      String farAddress = lab.link(near, far).second();
      far.reflector(8620);
      for (String command : commands) {
        String typed =
            command.replace("HOST", farAddress).replace("FILE", "examples/congested.pcap.gz");
        Child run = near.start("sh", "-c", "cd \"$0\" && exec " + typed, home);
        if (AT_WORK.containsKey(verb(command))) {
          run.awaitOutput(AT_WORK.get(verb(command))).terminate();
        }
        assertThat(run.succeed().stderr()).doesNotContain("Exception");
      }
    }
  }

  @Test
  void itsTestCommandIsTheOneThatCiRuns() throws IOException {
    assertThat(read("README.md")).containsPattern("(?m)^mvn verify\\b");
    assertThat(read(".ci/run").lines()).contains("maven verify");
  }

  private static String verb(String command) {
    return command.split(" ", -1)[1];
  }

  private static String read(String file) throws IOException {
    return Files.readString(Project.root().resolve(file));
  }
}
