package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.Yaml;

/**
 * No systemd, Docker or Kubernetes runs here, so these tests do by hand what each would do with the
 * files under {@code deploy/}: start the stated command on the shipped configuration.
 */
class DeploymentFilesTest {
  private static final Path DEPLOY = Project.root().resolve("deploy");
  private static final String STATE_DIR = "/var/lib/queuescope";
  private static final String HTTP = "http://127.0.0.1:9862";

  private final Lab lab = new Lab();
  private final Host host = lab.host("node");

  @AfterEach
  void closeLab() {
    lab.close();
  }

  @Test
  void theUnitIsValidAndItsAgentMeasuresWithOneCapability() throws IOException {
    Path config = withStateInTheLab(DEPLOY.resolve("systemd/agent.yaml"));
    String unit =
        Files.readString(DEPLOY.resolve("systemd/queuescope.service"))
            .replace("/opt/queuescope", Archive.unpack(lab, "opt").toString())
            .replace("/etc/queuescope/agent.yaml", config.toString());
    Child verify = host.start("systemd-analyze", "verify", lab.file("queuescope.service", unit));
    assertThat(verify.succeed().stderr()).doesNotContain("queuescope.service");

    List<String> confined =
        List.of(
            "--inh-caps=+net_bind_service",
            "--ambient-caps=+net_bind_service",
            "--bounding-set=-all,+net_bind_service",
            "--no-new-privs");
    Child agent = host.start(Archive.AS_NOBODY, confined, command(unit, "ExecStart="));
    awaitPathsUp(agent, 1);
    host.run(Archive.AS_NOBODY, command(unit, "ExecReload="));
    assertThat(agent.terminate()).isIn(0, 143);
    assertThat(unit).contains("\nStateDirectory=queuescope\n");
    assertThat(lab.folder().resolve("state/history.db")).isNotEmptyFile();
  }

  @Test
  void theComposeServicesFindEachOtherAndTheirFiles() throws IOException {
    Path folder = DEPLOY.resolve("compose");
    JsonNode services = documents(folder.resolve("compose.yaml")).get(0).path("services");
    Map<String, Path> mounted = new HashMap<>();
    for (JsonNode volumes : services.findValues("volumes")) {
      for (JsonNode volume : volumes) {
        String[] sides = volume.asText().split(":", -1);
        if (sides[0].startsWith(".")) {
          mounted.put(sides[1], folder.resolve(sides[0]));
        }
      }
    }
    assertThat(mounted.values()).isNotEmpty().allMatch(Files::exists);
    Path provider = mounted.get("/etc/grafana/provisioning/dashboards").resolve("queuescope.yaml");
    assertThat(mounted)
        .containsKey(documents(provider).get(0).at("/providers/0/options/path").asText());

    for (String name : List.of("prometheus.yml", "alerts.yaml")) {
      lab.file(name, Files.readString(mounted.get("/etc/prometheus/" + name)));
    }
    assertThat(host.runLine("promtool check config prometheus.yml")).contains("1 rule files found");

    List<String> reflect = new ArrayList<>();
    services.at("/reflector/command").forEach(word -> reflect.add(word.asText()));
    host.queuescope(reflect);
    assertThat(services.at("/agent/volumes").toString()).contains("agent:" + STATE_DIR);
    Path config = withStateInTheLab(mounted.get("/etc/queuescope").resolve("agent.yaml"));
    awaitPathsUp(startAgent(config, "127.0.0.2 reflector\n"), 1);
  }

  @Test
  void theDaemonSetsAgentProbesEveryAddressOfItsService() throws IOException {
    Map<String, JsonNode> kinds = new HashMap<>();
    documents(DEPLOY.resolve("kubernetes/mesh.yaml"))
        .forEach(d -> kinds.put(d.path("kind").asText(), d));
    JsonNode service = kinds.get("Service");
    JsonNode pod = kinds.get("DaemonSet").at("/spec/template");
    assertThat(service.at("/spec/selector")).isEqualTo(pod.at("/metadata/labels"));

    String name =
        "%s.%s.svc.cluster.local"
            .formatted(
                service.at("/metadata/name").asText(), service.at("/metadata/namespace").asText());
    Path config = lab.file("agent.yaml", kinds.get("ConfigMap").at("/data/agent.yaml").asText());
    // Some clusters have IPv6 alone.
    host.runLine("ip address add fd00::2/128 dev lo");
    awaitPathsUp(startAgent(config, "::1 " + name + "\nfd00::2 " + name + "\n"), 2);
    assertThat(host.get("http://[fd00::2]:9862/-/healthy").ok()).isTrue();

    assertThat(pod.findValues("httpGet"))
        .hasSize(2)
        .allMatch(probe -> host.get(HTTP + probe.path("path").asText()).ok());
  }

  /** A copy of the configuration, with a folder of the lab for the one that its set-up provides. */
  private Path withStateInTheLab(Path config) throws IOException {
    String text = Files.readString(config);
    assertThat(text).contains("state_dir: " + STATE_DIR + "\n");
    host.run("mkdir", "-m", "777", lab.folder().resolve("state"));
    return lab.file("a.yaml", text.replace(STATE_DIR, "state"));
  }

  private Child startAgent(Path config, String hosts) {
    String options = "QUEUESCOPE_JAVA_OPTS=-Djdk.net.hosts.file=" + lab.file("hosts", hosts);
    return host.start("env", options, Project.launcher(), "agent", "--config", config);
  }

  private void awaitPathsUp(Child agent, int count) {
    agent.await("a ready agent", () -> host.get(HTTP + "/-/ready").ok());
    Await.value(
        count + " paths that are up",
        () -> host.get(HTTP + "/api/v1/paths").json().findValuesAsText("up"),
        up -> up.size() == count && !up.contains("false"));
  }

  /** The words of the unit's first line with that key. */
  private static List<String> command(String unit, String key) {
    String line = unit.lines().filter(each -> each.startsWith(key)).findFirst().orElseThrow();
    return List.of(line.substring(key.length()).split(" ", -1));
  }

  private static List<JsonNode> documents(Path yaml) throws IOException {
    List<JsonNode> documents = new ArrayList<>();
    for (Object document : new Yaml().loadAll(Files.readString(yaml))) {
      documents.add(new ObjectMapper().valueToTree(document));
    }
    return documents;
  }
}
