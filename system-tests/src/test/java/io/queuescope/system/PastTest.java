package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** History, events and the fleet, from the real program to the page in Chromium. */
class PastTest {
  private static final String URL = "http://127.0.0.1:9862/";
  private static final String PARIS =
      "state_dir: state\ntargets: [{name: paris, address: '127.0.0.1:862', timeout: 500ms}]\n";

  private final Lab lab = new Lab();
  private final Host host = lab.host("desk");

  @AfterEach
  void closeLab() {
    lab.close();
  }

  @Test
  void thePageOpensWithWhatHappenedBeforeTheAgentWasKilled() {
    Path config = lab.file("agent.yaml", PARIS);
    Child reflector = host.reflector(862);
    Child agent = host.agent(config, 9862).awaitOutput("path paris: now clear");
    Await.until(
        "a round trip", () -> api("history?name=paris").findValue("rtt_p50_seconds") != null);
    Child second = host.queuescope("agent", "--config", lab.file("b.yaml", "http: 9863\n" + PARIS));
    assertThat(second.exitCode()).isEqualTo(1);
    assertThat(second.stderr()).contains("is in use by another agent").hasLineCount(1);
    reflector.kill();
    agent.awaitOutput("path paris: now down");
    Await.until("the outage", () -> api("history?name=paris").findValue("down") != null);
    agent.kill();

    // The reflector stays away, so whatever is clear or has a round trip is from before the kill.
    host.agent(config, 9862);
    Browser browser = open();
    assertThat(browser.texts("#events .badge")).containsSubsequence("down", "clear");
    assertThat(browser.texts("#strip .mark.down")).isNotEmpty();
    assertThat(browser.texts("#times .clear, #times .down")).hasSize(2);
    assertThat(browser.texts("figure:has(.no-data) figcaption"))
        .doesNotContain("Round trip", "Way out: queueing and jitter");
    assertThat(browser.texts("figcaption")).contains("Round trip", "Way back: queueing and jitter");
    String csv = host.get(browser.evaluate("document.getElementById('csv').href").asText()).body();
    assertThat(csv).hasLineCount(2).contains("\"paris\",");
    browser.screenshot("restarted.png");
    assertThat(browser.errors()).isEmpty();
  }

  @Test
  void aFullDiskIsToldOnceStopsNoProbeAndLosesNoEvent() throws IOException {
    Path config = lab.file("agent.yaml", PARIS);
    Path state = Files.createDirectory(lab.folder().resolve("state"));
    Child reflector = host.reflector(862);
    // A command in a namespace has mounts of its own, which end with it.
    String script = "mount -t tmpfs -o size=2m none \"$1\" && exec \"$0\" agent --config \"$2\"";
    Child agent =
        host.start("sh", "-c", script, Project.launcher(), state, config).awaitOutput("now clear");
    Path filler = Path.of("/proc/" + agent.pid() + "/root" + state, "filler");
    assertThat(host.start("dd", "if=/dev/zero", "of=" + filler, "bs=4k", "count=1k").exitCode())
        .isEqualTo(1);
    agent.awaitOutput("database or disk is full");
    assertThat(host.get(URL + "metrics").body()).contains("queuescope_history_healthy 0");

    reflector.kill();
    agent.awaitOutput("path paris: now down");
    assertThat(api("events?name=paris").findValuesAsText("state")).endsWith("down");
    Files.delete(filler);
    agent.awaitOutput("the history is being written again");
    assertThat(agent.stderr()).containsOnlyOnce("disk is full");
    assertThat(api("events?name=paris").findValuesAsText("state")).containsOnlyOnce("down");
  }

  @Test
  void ofThreeHundredPathsTheDeadOnesAreOnTheFirstScreenWithTheirWholeNames() {
    String targets =
        IntStream.range(0, 300)
            .mapToObj(
                i ->
                    "  - {name: %s, address: '127.0.0.1:%d', labels: {region: region-%d}}\n"
                        .formatted(name(i), i % 50 == 49 ? 863 : 862, i / 25))
            .collect(Collectors.joining());
    host.reflector(862);
    host.agent(lab.file("agent.yaml", "defaults: {rate: 5/s}\ntargets:\n" + targets), 9862);
    List<String> dead = IntStream.range(0, 6).mapToObj(i -> name(50 * i + 49)).toList();
    Browser browser = open();
    browser.awaitText("#states .down", "6 down");
    Await.until("a state for every path", () -> browser.texts("#states .unknown").isEmpty());

    assertThat(browser.texts("#list tbody a")).hasSize(300).startsWith(dead.toArray(String[]::new));
    String lines = "[...document.querySelectorAll('#list tbody th')]";
    String inView = ".filter(e => e.getBoundingClientRect().bottom < innerHeight).length";
    assertThat(browser.evaluate(lines + inView).asInt()).isGreaterThanOrEqualTo(30);
    assertThat(browser.evaluate(lines + ".some(e => e.scrollWidth > e.clientWidth)").asBoolean())
        .isFalse();
    browser.screenshot("fleet.png");

    browser.click("#group [value=region]");
    browser.awaitText(".group", "region=region-1");
    assertThat(browser.texts(".group")).hasSize(12).first().asString().contains("1 down");
    assertThat(browser.texts("#list .down a")).isEqualTo(dead);
    assertThat(browser.texts("#list .clear a")).isEmpty();
    browser.screenshot("groups.png");
    browser.click(".group button");
    assertThat(browser.texts("#list tbody a")).contains(name(25), name(48));
    assertThat(browser.errors()).isEmpty();
  }

  @Test
  void aReplayShowsTheFilesOwnTimeline() {
    long startSeconds = 1_583_020_800; // 1 March 2020
    StringBuilder trace = new StringBuilder("seq,send_ns,recv_ns,size_bytes\n");
    for (long probe = 0; probe < 9000; probe++) {
      long sendNs = startSeconds * 1_000_000_000 + probe * 10_000_000;
      boolean lost = probe >= 3000 && probe < 6000;
      trace.append(probe + "," + sendNs + "," + (lost ? "" : sendNs + 20_000_000) + ",100\n");
    }
    host.queuescope("replay", lab.file("outage.csv", trace.toString()), "--serve", "9862")
        .awaitOutput("Serving on");

    JsonNode history = api("history?name=outage.csv");
    assertThat(history.get("from").asDouble()).isEqualTo((double) startSeconds);
    assertThat(history.get("points")).hasSize(90);
    assertThat(api("availability").at("/paths/0/state_seconds/down").asDouble())
        .isCloseTo(30, within(3.0));
    Browser browser = open();
    assertThat(browser.texts("#span").get(0)).contains(" 2020");
    assertThat(browser.texts("#ranges a")).containsExactly("Whole file");
    assertThat(browser.texts("#events .badge")).containsSubsequence("clear", "down", "clear");
    assertThat(browser.texts("#strip .run.down")).hasSize(1);
    assertThat(browser.texts("figure:not(:has(.no-data)) figcaption"))
        .contains("Way out: queueing and jitter", "Packets without an answer");
    browser.screenshot("replay.png");
    assertThat(browser.errors()).isEmpty();
  }

  private static String name(int number) {
    return "branch-office-uplink-%03d".formatted(number);
  }

  private JsonNode api(String route) {
    return host.get(URL + "api/v1/" + route).json();
  }

  private Browser open() {
    Browser browser = new Browser(host);
    browser.open(URL);
    browser.awaitText("#updated", "Updated");
    return browser;
  }
}
