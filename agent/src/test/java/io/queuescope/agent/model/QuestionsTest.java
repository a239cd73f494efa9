package io.queuescope.agent.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code --sweep} and {@code --find}. */
class QuestionsTest {
  private static final String QUEUE =
      "model: queue, service_rate: 1000, cross_rate: 900, buffer: 5";
  private static final String SHARED =
      "model: processor-sharing, capacity: 50M, classes: {a.b: {traffic: 60M, mean_size: 1MB}, c: {traffic: 30M, mean_size: 2MB}}";

  @TempDir Path folder;

  private Cli run(String scenario, String options) throws IOException {
    Path file = Files.writeString(folder.resolve("s.yaml"), "{" + scenario + "}");
    return Cli.run(
        Stream.concat(Stream.of("model", file), Stream.of(options.split(" "))).toArray());
  }

  private double found(String scenario, String options) throws IOException {
    return run(scenario, "--json " + options).json().at("/found/value").asDouble();
  }

  @Test
  void erlangsTableAndTheClosedFormOfAQueueAreInverted() throws IOException {
    String trunk =
        "model: loss-network, links: {t: {capacity: 1M}}, classes: {c: {bandwidth: 64k, load: 100}}";

    assertThat(found(trunk, "--find links.t.capacity=1Mbit/s..1G --until classes.c.blocking<=1%"))
        .isCloseTo(117 * 64e3, withinPercentage(0.01));
    assertThat(
            found(
                trunk.replace("1M", "640k"),
                "--find classes.c.load=50..1 --until classes.c.blocking<=0.01"))
        .isCloseTo(4.461, withinPercentage(0.03));
    assertThat(found(QUEUE, "--find buffer=1..1000 --until loss<=1e-3")).isEqualTo(44);
  }

  @Test
  void aSearchPassesOverloadTakesUnitsAndHoldsEveryClassToAStar() throws IOException {
    String range = "--find capacity=10M..1G --until classes.";

    assertThat(found(SHARED, range + "a.b.mean_transfer_seconds<=200ms"))
        .isCloseTo(130e6, withinPercentage(0.02));
    assertThat(found(SHARED, range + "*.mean_transfer_seconds<=200ms"))
        .isCloseTo(170e6, withinPercentage(0.02));
  }

  @Test
  void aSweepKeepsCountsWholeAndNamesWhatIsRefused() throws IOException {
    JsonNode counts = run(QUEUE, "--sweep BUFFER=1..3 --json").json();
    Cli overloaded = run(SHARED, "--sweep capacity=50M..150M --steps 3");

    assertThat(counts.has("loss")).isTrue();
    assertThat(counts.at("/sweep/points"))
        .extracting(p -> p.get("value").asDouble())
        .containsExactly(1.0, 2.0, 3.0);
    assertThat(counts.at("/sweep/points/0/result/loss").asDouble())
        .isCloseTo(0.9 / 1.9, withinPercentage(1e-6));
    assertThat(overloaded.out())
        .contains("no answer at 1 of the 3", "overload")
        .containsPattern("100 Mbit/s +0.9");
  }

  @Test
  void measuredInputsFillTheScenarioAndTheRange() throws IOException {
    Path report =
        Files.writeString(
            folder.resolve("report.json"),
            """
            {"paths": [{"name": "p", "bottleneck": {
              "cross_bps": {"status": "estimated", "value": 60e6, "low": 55e6, "high": 65e6}}}]}""");
    JsonNode result =
        run(
                SHARED.replace("60M", "${bottleneck.cross_bps}"),
                "--json --find capacity=${bottleneck.cross_bps}..1G --until load<=0.5 --from "
                    + report)
            .json();

    assertThat(result.at("/found/value").asDouble()).isCloseTo(180e6, withinPercentage(0.02));
    assertThat(result.at("/found/certain").asBoolean(true)).isFalse();
    assertThat(result.has("measured")).isTrue();
  }

  @Test
  void aSimulationThatSawNothingDoesNotMeetATarget() throws IOException {
    String rare =
        "model: loss-network, method: monte-carlo, effort: 1e-4, links: {t: {capacity: 1}}, classes: {c: {bandwidth: 1, load: 10}}";

    assertThat(
            run(rare, "--find links.t.capacity=30..32 --until classes.c.blocking<=1e-12").refusal())
        .startsWith("queuescope: no links.t.capacity from");
  }

  @ParameterizedTest
  @CsvSource({
    "queue, packet_size=500B..1.001kB",
    "red, flows=10..45",
    "loss-network, links.*.capacity=100M..120M",
    "multicast, populations.hills.request_rate=50/h..60/h",
    "fluid, target_loss=1e-2..1e-3",
    "bandwidth-sharing, classes.backups.traffic=10M..20M",
    "processor-sharing, classes.head_office.phases.1.mean_size=1MB..2MB",
    "load-balancing, servers.cable.capacity=2G..4G",
    "insensitive-routing, min_rate=3G..4G",
    "scheduling, traffic=100M..150M",
    "diffserv, groups.home.rtt=10ms..50ms"
  })
  void everyModelCanBeSwept(String kind, String range) {
    Path example = Cli.ROOT.resolve("examples/models/" + kind + ".yaml");
    JsonNode points =
        Cli.run("model", example, "--sweep", range, "--steps", 2, "--json")
            .json()
            .at("/sweep/points");

    assertThat(List.of(points.at("/0/result"), points.at("/1/result")))
        .allMatch(JsonNode::isObject)
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --find buffer=1..20 --until loss<=1e-3 | no buffer from 1 to 20 meets loss <= 0.001: the nearest of 9 values tried is 20
          --find buffer=1..20 --until los<=1e-3 | did you mean 'loss'
          --find buffer=1..20 --until loss | --until takes
          --find buffer=1..20 --until loss==0.1 | compare a number by
          --find buffer=1..20 --until loss==true | loss is no verdict
          --find buffer=1..20 --until response_time_seconds<=5B | not a time
          --find buffer=1..20 | go together
          --sweep bufer=1..20 | did you mean 'buffer'
          --sweep buffer.x=1..20 | is a single value
          --sweep model=1..20 | model: is no number
          --sweep buffer=1.5..20 | must be whole
          --sweep buffer=1...20 | KEY=FROM..TO
          --sweep buffer=5..5 | must differ
          --sweep buffer=-5..-1 | no answer anywhere
          --sweep cross_rate=1ms..2ms | not a rate
          --sweep cross_rate=0..5 --log | above 0
          --sweep buffer=1..5 --steps 1 | from 2 to 1000
          --steps 5 | need --sweep or --find
          """)
  void mistakesAndTargetsOutOfReachAreSaidInOneLine(String options, String cause)
      throws IOException {
    assertThat(run(QUEUE, options).refusal()).contains(cause);
  }
}
