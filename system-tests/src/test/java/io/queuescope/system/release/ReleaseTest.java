package io.queuescope.system.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.queuescope.testbed.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** All that the last release offered is still there, and what it stored still opens. */
class ReleaseTest {
  private final Surface today = new Surface();

  @AfterEach
  void close() {
    today.close();
  }

  private static List<String> released(String list) throws IOException {
    List<String> items = Files.readAllLines(Surface.RELEASE.resolve(list + ".txt"));
    assertThat(items).as(list).isNotEmpty();
    return items;
  }

  private static List<String> gone(List<String> released, Set<String> offered) {
    return released.stream().filter(item -> !offered.contains(item)).toList();
  }

  @Test
  void theLibrariesKeepTheirPublicTypesAndMembers() throws IOException {
    assertThat(gone(released("java-api"), Surface.javaApi())).isEmpty();
  }

  @Test
  void theCommandsKeepTheirOptions() throws IOException {
    assertThat(gone(released("options"), today.options())).isEmpty();
  }

  @Test
  void aReportKeepsItsKeysAndSeries() throws IOException {
    assertThat(gone(released("replay"), today.replay())).isEmpty();
  }

  @Test
  void theReleasesScenariosKeepTheirKeysAndSeries() throws IOException {
    assertThat(gone(released("models"), today.models())).isEmpty();
  }

  @Test
  void theReleasesConfigurationKeepsItsRoutesAndSeries() throws IOException {
    List<String> released = released("agent");
    today.startAgent();

    Await.value("nothing to be gone", () -> gone(released, today.agent()), List::isEmpty);
  }

  /** The release recorded it across a 10 Mbit/s shaper, and printed those counts as it did. */
  @Test
  void aVersionOneRecordingOpensWhole() throws IOException {
    JsonNode counts =
        new ObjectMapper().readTree(Surface.RELEASE.resolve("version-1.json").toFile());
    JsonNode path = today.replayRecording().requiredAt("/paths/0");

    assertThat(counts.required("lost_forward").asLong()).isPositive();
    assertThat(path.required("probes").properties()).containsAll(counts.properties());
    assertThat(path.at("/bottleneck/capacity_bps/value").asDouble())
        .isCloseTo(10e6, withinPercentage(3));
  }
}
