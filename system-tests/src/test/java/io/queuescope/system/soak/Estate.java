package io.queuescope.system.soak;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Response;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** An agent, the four sites that it probes, and the things that can be done to them. */
final class Estate {
  static final int PATHS = 200;

  /** Starts the names of the paths that each reload replaces. */
  static final String PASSING = "passing";

  private static final int PASSING_PATHS = 12;
  private static final int PORT = 862;
  private static final int HTTP_PORT = 9862;
  private static final String CONFIG = "agent.yaml";
  private static final String STACK_TRACE = "(?m)^\\s+at [\\w.$/]+\\(|Exception|Error\\b";

  final Child agent;
  final Child steadyReflector;

  private final Lab lab;
  private final Host centre;
  private final Map<String, Host> sites = new LinkedHashMap<>();
  private final Map<String, Lab.Link> links = new LinkedHashMap<>();
  private final List<Child> products = new ArrayList<>();
  private Child restartingReflector;
  private Child restartingControl;
  private int seed;

  Estate(Lab lab) {
    this.lab = lab;
    centre = lab.host("centre");
    for (String site : List.of("steady", "restarting", "flapping", "erratic")) {
      sites.put(site, lab.host(site));
      links.put(site, lab.link(centre, sites.get(site)));
    }
    steadyReflector = reflector("steady");
    twampControl("steady");
    reflector("flapping");
    twampControl("flapping");
    startReflector();
    Host erratic = sites.get("erratic");
    erratic.java(ErraticReflector.class, PORT).await("a socket", () -> erratic.listensOnUdp(PORT));
    agent = centre.agent(lab.file(CONFIG, config(0)), HTTP_PORT);
    products.add(agent);
  }

  Scrape scrape() {
    Response response = centre.get("http://127.0.0.1:" + HTTP_PORT + "/metrics");
    assertThat(response.ok()).as("a scrape of %s", agent).isTrue();
    return new Scrape(response.body());
  }

  /** The states that a path's kept events name. */
  List<String> statesInHistory(String path) {
    return centre
        .get("http://127.0.0.1:" + HTTP_PORT + "/api/v1/events?name=" + path)
        .json()
        .findValuesAsText("state");
  }

  /** Odd generations are announced by SIGHUP; the agent has to notice the even ones. */
  void reload(int generation) {
    lab.file(CONFIG, config(generation));
    if (generation % 2 == 1) {
      agent.signal("HUP");
    }
    agent.await("the reload", () -> scrape().paths().contains(PASSING + generation + "-0"));
  }

  void reloadBrokenFile() {
    lab.file(CONFIG, "targets: [{address: ");
    agent.await("the refusal", () -> scrape().sum("config_last_reload_successful", "") == 0);
  }

  void killReflector() {
    restartingControl.kill();
    restartingReflector.kill();
  }

  void startReflector() {
    restartingReflector = reflector("restarting");
    restartingControl = twampControl("restarting");
  }

  /** In odd rounds at the agent's end, where sending then fails; in even ones probes vanish. */
  void setLink(int round, String state) {
    if (round % 2 == 1) {
      centre.runLine("ip link set dev flapping " + state);
    } else {
      sites.get("flapping").runLine("ip link set dev centre " + state);
    }
  }

  /** To the agent's own reflector, and to the one whose paths must not suffer. */
  void sendMalformedDatagrams() {
    Lab.Link link = links.get("steady");
    sites.get("steady").java(Garbage.class, ++seed, PORT, link.first(), link.second()).succeed();
  }

  void assertNoStackTrace() {
    for (Child product : products) {
      assertThat(product.stdout() + product.stderr()).doesNotContainPattern(STACK_TRACE);
    }
  }

  void stop() {
    assertThat(agent.terminate()).as("the agent's exit code").isZero();
    assertThat(steadyReflector.terminate()).as("the reflector's exit code").isZero();
    assertNoStackTrace();
  }

  private Child reflector(String site) {
    Child reflector = sites.get(site).reflector(PORT);
    products.add(reflector);
    return reflector;
  }

  private Child twampControl(String site) {
    return sites.get(site).java(TwampControl.class, PORT).awaitOutput("listening");
  }

  /** Paths 1, 11, 21... of a site are pinged, and 2, 12, 22... use TWAMP where it has a server. */
  private static String protocol(String site, int path) {
    if (path % 10 == 1) {
      return ", protocol: icmp";
    }
    return path % 10 == 2 && !site.equals("erratic") ? ", protocol: twamp" : "";
  }

  /** Each generation changes the rate, and every fourth the trains, which restarts the windows. */
  private String config(int generation) {
    StringBuilder yaml =
        new StringBuilder(
            """
            http: 127.0.0.1:%d
            state_dir: state
            reflector: 0.0.0.0:%d
            defaults: {rate: %d/s, train_rate: 0.2/s, train_size: %dB, window: 30s}
            targets:
            """
                .formatted(HTTP_PORT, PORT, 4 + generation % 2, 1400 - generation / 4 % 2 * 200));
    String target = "  - {name: %s-%d, address: '%s'%s}\n";
    links.forEach(
        (site, link) -> {
          // One path of each site has enough probes for every estimator, and is recorded.
          String busy =
              ", rate: 100/s, train_rate: 4/s, record: {file: %s.qsr, size: 50kB, keep: 3}";
          for (int i = 0; i < (PATHS - PASSING_PATHS) / links.size(); i++) {
            yaml.append(
                target.formatted(
                    site, i, link.second(), i == 0 ? busy.formatted(site) : protocol(site, i)));
          }
        });
    for (int i = 0; i < PASSING_PATHS; i++) {
      yaml.append(
          target.formatted(
              PASSING + generation, i, links.get("steady").second(), protocol("steady", i)));
    }
    return yaml.toString();
  }
}
