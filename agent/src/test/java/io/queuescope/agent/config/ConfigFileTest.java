package io.queuescope.agent.config;

import static io.netty.util.NetUtil.createInetAddressFromIpAddressString;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.agent.Cli;
import io.queuescope.collector.Hints;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.live.AddressRange;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.Protocol;
import io.queuescope.probe.live.ReflectorSettings;
import io.queuescope.probe.record.RecordingFiles;
import io.queuescope.probe.stamp.StampKey;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigFileTest {
  private static final String EVERYTHING =
      """
      reflector: {listen: "127.0.0.1:8620", allow: [127.0.0.0/8], source_rate: 10/s, total_rate: 20/s,
                  answer_short: true, stateless: true, key_file: key}
      max_bandwidth: 2Mbit/s
      defaults: {rate: 50/s, train_rate: 2/s, window: 2m, labels: {site: a, tier: core}}
      targets:
        - {name: full, address: "127.0.0.2:9", rate: 20/s, probe_size: 120B, train_size: 1kB, train_length: 3,
           dscp: 46, ttl: 9, dont_fragment: false, source_address: 127.0.0.1, source_port: 4000, timeout: 1s,
           key_file: key, capacity: 10Mbit/s, packet_size: 1500B, base_delay: 2ms, back_off: false,
           labels: {site: b, tier: ""}, record: {file: full.qsr, size: 1MB, keep: 3}}
        - {address: slow.invalid, rate: 1/s, family: ipv6, dns_refresh: 5s}
      """;

  @TempDir Path folder;

  @Test
  void theExampleIsValid() {
    Cli check = Cli.run("agent", "--check", "--config", Cli.ROOT.resolve("examples/agent.yaml"));
    assertThat(check.exitCode()).as(check.err()).isZero();
    assertThat(check.out()).contains("is valid: 1 target");
  }

  @Test
  void aPingedTargetIsGentleAndIgnoresDefaultsThatOnlyStampHas() throws IOException {
    Files.writeString(folder.resolve("key"), "ab".repeat(16));
    PathSettings probing =
        read("""
            defaults: {key_file: key, source_port: 4000}
            targets: [{address: 192.0.2.1, protocol: icmp, dscp: af41, interface: eth1, mark: 0x1f}]
            """)
            .targets()
            .get(0)
            .probing();

    assertThat(probing)
        .isEqualTo(
            PathSettings.to(probing.address())
                .protocol(Protocol.ICMP)
                .dscp(34)
                .device("eth1")
                .mark(31)
                .build());
    assertThat(List.of(probing.rate(), probing.trainRate())).containsExactly(10.0, 1.0);
  }

  @Test
  void servesOnLoopbackAndReflectsNothingUnlessTold() throws IOException {
    Config config = read("targets: []");
    assertThat(config.http().address())
        .isEqualTo(new InetSocketAddress(createInetAddressFromIpAddressString("127.0.0.1"), 9862));
    assertThat(config.reflector()).isNull();
  }

  @Test
  void aBareNumberIsAPortOnLoopbackForHttpAndOnEveryAddressForTheReflector() throws IOException {
    Config config = read("http: 8080\nreflector: {listen: 8625}");
    assertThat(config.http().address().getAddress().isLoopbackAddress()).isTrue();
    assertThat(config.http().address().getPort()).isEqualTo(8080);
    assertThat(config.reflector().listen().getAddress().isAnyLocalAddress()).isTrue();
    assertThat(config.reflector().listen().getPort()).isEqualTo(8625);
    assertThatThrownBy(() -> read("http: 80808")).hasMessageContaining("up to 65535");
  }

  @Test
  void aForgottenUnitIsWarnedOfWhereItStands() throws IOException {
    Config config =
        read(
            """
            defaults: {capacity: 100}
            targets:
              - {address: a.invalid, base_delay: 20}
              - {address: b.invalid, base_delay: 600ms, capacity: 64kbit/s}
            """);
    assertThat(config.warnings())
        .satisfiesExactly(
            first -> assertThat(first).contains(":1: ", "capacity", "did you mean 100Mbit/s?"),
            second -> assertThat(second).contains(":3: ", "taken as 20 s; did you mean 20ms?"));
  }

  @Test
  void theStateFolderCountsFromTheFileAndIsNoFile() throws IOException {
    assertThat(read("state_dir: state").stateDir()).isEqualTo(folder.resolve("state"));
    assertThatThrownBy(() -> read("state_dir: agent.yaml")).hasMessageContaining("not a folder");
  }

  @Test
  void everySettingReachesItsPlace() throws IOException {
    write("key", "00".repeat(16));
    StampKey key = StampKey.of(new byte[16]);
    Config config = read(EVERYTHING);
    assertThat(config.maxBitsPerSecond()).isEqualTo(2e6);
    assertThat(config.reflector())
        .isEqualTo(
            new ReflectorSettings(
                new InetSocketAddress(createInetAddressFromIpAddressString("127.0.0.1"), 8620),
                List.of(AddressRange.parse("127.0.0.0/8")),
                10,
                20,
                true,
                true,
                key));
    Target full = config.targets().get(0);
    assertThat(full.probing())
        .isEqualTo(
            PathSettings.to(
                    new InetSocketAddress(createInetAddressFromIpAddressString("127.0.0.2"), 9))
                .rate(20)
                .trainRate(2)
                .probeBytes(120)
                .trainBytes(1000)
                .trainLength(3)
                .dscp(46)
                .ttl(9)
                .dontFragment(false)
                .backOff(false)
                .sourceAddress(createInetAddressFromIpAddressString("127.0.0.1"))
                .sourcePort(4000)
                .timeout(Duration.ofSeconds(1))
                .key(key)
                .build());
    assertThat(full.backOff()).isFalse();
    assertThat(full.hints()).isEqualTo(new Hints(1e7, 1500.0, 0.002));
    assertThat(full.window()).hasMinutes(2);
    assertThat(full.labels()).isEqualTo(Map.of("site", "b"));
    assertThat(full.recording())
        .isEqualTo(new RecordingFiles(folder.resolve("full.qsr"), 1_000_000, 3));
    Target slow = config.targets().get(1);
    assertThat(slow.name()).isEqualTo("slow.invalid");
    assertThat(slow.address().hostPort().port()).isEqualTo(862);
    assertThat(slow.address().family()).isEqualTo(Target.Family.IPV6);
    assertThat(slow.address().refresh()).hasSeconds(5);
    assertThat(slow.probing().trainRate()).isEqualTo(0.04);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          target: []                                            | did you mean 'targets'
          defaults: {rte: 5}                                    | defaults.rte: unknown key; did you mean 'rate'
          defaults: {dscp: 64}                                  | defaults.dscp: must be a whole number from 0 to 63
          defaults: {rate: 0}                                   | must be above 0
          defaults: {rate: 1, train_rate: 2}                    | the train rate
          defaults: {window: 5ms}                               | defaults.window: must be from 1
          defaults: {probe_size: 20B}                           | probe size
          defaults: {labels: {path: x}}                         | labels.path: the metrics use
          defaults: {labels: {a-b: x}}                          | labels.a-b: a label's name
          defaults: {key_file: none}                            | no such file
          defaults: {source_address: "127.0.0.1:5"}             | source_port
          targets: [a, {name: a, address: b}]                   | another target has the name 'a'
          targets: [{name: a}]                                  | 'address' is missing
          targets: ["a:0"]                                      | port above 0
          targets: ["a:99999"]                                  | the port
          targets: [":862"]                                     | the host is missing
          targets: [224.0.0.1]                                  | one host
          targets: [{address: "::1", family: ipv4}]             | other family
          targets: [{address: "::1", source_address: 127.0.0.1}] | both be IPv4 or both IPv6
          targets: [{address: a, record: x}, {address: b, record: ./x}] | another target records
          targets: [{address: a, record: x, all_addresses: yes}] | one path
          reflector: {listen: ":862", allow: }                  | the value is missing
          reflector: {listen: ":862", key_file: }               | the value is missing
          http: {user: , password_file: }                       | the value is missing
          shard: 4/3                                            | not a shard
          http: {user: ops}                                     | 'password_file' is missing
          http: {cert_file: agent.yaml, key_file: agent.yaml}   | PEM certificate
          reflector: {listen: ":862", allow: []}                | admit nobody
          reflector: {listen: ":862", allow: [10.0.0.0/33]}     | allow.0
          """)
  void refusesAMistakeWithItsPlace(String text, String cause) throws IOException {
    assertThat(Cli.run("agent", "--check", "--config", write("agent.yaml", "\n" + text)).refusal())
        .contains("agent.yaml:2: ", cause)
        .containsOnlyOnce("agent.yaml:2");
  }

  @Test
  void aBadKeyFileIsNamedButNotShown() throws IOException {
    write("key", "hunter2-hunter2-hunter2");
    assertThatThrownBy(() -> read("defaults: {key_file: key}"))
        .hasMessageContaining("hexadecimal")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void anUnknownZoneIsAWarningThatNamesTheTarget() throws IOException {
    assertThat(read("targets: ['[fe80::1%nosuch0]:8620']").warnings())
        .singleElement()
        .asString()
        .contains("[fe80::1%nosuch0]:8620");
  }

  @Test
  void readsFileSdAsPrometheusDoes() throws IOException {
    write(
        "a.json",
        "[{\"targets\": [\"x:1\", \"y\"], \"labels\": {\"__meta\": \"m\", \"status\": \"on\", \"site\": \"s\"}}]");
    write("b.json", "- targets: [y, z]");
    write(".draft.json", "[{");
    Config config =
        read(
            "{targets: [z], file_sd: [{files: ['*.json'], rate: 7, labels: {site: t, tier: u}}, later/*.json]}");
    assertThat(config.targets()).extracting(Target::name).containsExactly("z", "x:1", "y");
    assertThat(config.targets().get(2).labels())
        .isEqualTo(Map.of("exported_status", "on", "site", "s", "tier", "u"));
    assertThat(config.targets().get(2).probing().rate()).isEqualTo(7);
    assertThat(config.warnings()).singleElement().asString().contains("later/*.json");
  }

  @Test
  void shardsSplitTargetsAndTheirModels() throws IOException {
    write("q.yaml", "{model: queue, capacity: '${bottleneck.capacity_bps}'}");
    List<String> paths = new ArrayList<>();
    for (int shard = 0; shard < 3; shard++) {
      Config config =
          read(
              "{shard: "
                  + shard
                  + "/3, targets: [a, b, c, d, e], models: [{name: m, scenario: q.yaml, path: c}]}");
      List<String> own = config.targets().stream().map(Target::name).toList();
      assertThat(config.models()).hasSize(own.contains("c") ? 1 : 0);
      paths.addAll(own);
    }
    assertThat(paths).containsExactlyInAnyOrder("a", "b", "c", "d", "e");
    assertThatThrownBy(
            () -> read("{targets: [paris], models: [{name: m, scenario: q.yaml, path: pariss}]}"))
        .hasMessageContaining("did you mean 'paris'");
    assertThatThrownBy(() -> read("models: [{name: m, scenario: q.yaml}]"))
        .hasMessageContaining("'path' is missing");
  }

  @Test
  void aGarbledFileIsReadOrRefusedButBreaksNothing() throws IOException {
    write("key", "00".repeat(16));
    // Without the reflector, whose garbled address would be looked up.
    String clean = EVERYTHING.substring(EVERYTHING.indexOf("max_bandwidth"));
    String noise = "{}[]:,-\"\n 09eE.%/*&~";
    Random random = new Random(1);
    for (int round = 0; round < 400; round++) {
      StringBuilder text = new StringBuilder(clean);
      text.setCharAt(random.nextInt(text.length()), noise.charAt(random.nextInt(noise.length())));
      try {
        assertThat(read(text.toString()).targets()).hasSizeLessThanOrEqualTo(3);
      } catch (InputException refusal) {
        assertThat(refusal).hasMessageStartingWith(folder.resolve("agent.yaml").toString());
      }
    }
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private Config read(String text) throws IOException {
    return ConfigFile.read(new InputFiles(write("agent.yaml", text)), null);
  }
}
