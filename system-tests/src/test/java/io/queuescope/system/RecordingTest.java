package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Recordings of real runs, through a real kill and a real full disk. */
class RecordingTest {
  private final Lab lab = new Lab();
  private final Host host = lab.host("recorder");

  @AfterEach
  void close() {
    lab.close();
  }

  @Test
  void aRotatedRecordingReplaysToTheLiveReport() {
    host.reflector(862);
    JsonNode live =
        host.queuescope(
                "probe",
                "127.0.0.1",
                "--duration",
                "4s",
                "--rate",
                300,
                "--capacity",
                "1Gbit/s",
                "--record",
                "a.qsr",
                "--record-size",
                "4kB",
                "--json")
            .succeed()
            .json();
    assertThat(lab.folder().resolve("a.qsr.1")).exists();
    assertThat(host.queuescope("replay", "a.qsr", "--json").succeed().json().get("paths"))
        .isEqualTo(live.get("paths"));
  }

  @Test
  void survivesAFullDiskAndThenAKill() throws Exception {
    Path config =
        lab.file(
            "agent.yaml",
            "reflector: 127.0.0.1\ntargets: [{name: a, address: 127.0.0.1, rate: 300/s, record: disk/a.qsr}]");
    Files.createDirectory(lab.folder().resolve("disk"));
    // The small disk exists in this shell's mount namespace alone, and goes with it.
    Child shell =
        host.start(
                "unshare",
                "-m",
                "sh",
                "-ec",
                "mount -t tmpfs -o size=256k disk disk; head -c 248k /dev/zero > disk/filler; echo mounted; exec sleep 900")
            .awaitOutput("mounted");
    Path disk = Path.of("/proc/" + shell.pid() + "/cwd/disk");
    Child agent =
        host.start(
            "nsenter", "-m", "-t", shell.pid(), Project.launcher(), "agent", "--config", config);
    agent.awaitOutput("probing goes on");
    agent.await(
        "dropped entries",
        () ->
            host.get("http://127.0.0.1:9862/metrics")
                .body()
                .matches("(?s).*recording_dropped_total\\{path=\"a\"} [1-9].*"));
    Files.delete(disk.resolve("filler"));
    agent.awaitOutput("recording again");
    agent.await("more data", () -> disk.resolve("a.qsr").toFile().length() > 24_000);
    agent.kill();

    Child replay =
        host.queuescope(
                "replay",
                Files.copy(disk.resolve("a.qsr"), lab.folder().resolve("a.qsr")),
                "--json")
            .succeed();
    assertThat(replay.stderr()).contains("entries are missing").doesNotContain("damaged");
    assertThat(replay.json().at("/paths/0/probes/received").asLong()).isGreaterThan(500);
  }
}
