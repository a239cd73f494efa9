package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import io.queuescope.testbed.Prometheus;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.pcap4j.core.PcapHandle;
import org.pcap4j.core.Pcaps;
import org.pcap4j.packet.Packet;
import org.pcap4j.packet.UdpPacket;

/** Replay beside other readers of captures, and with the programs that take its output. */
class ReplayTest {
  private static final Path EXAMPLE = Project.root().resolve("examples/congested.pcap.gz");

  private final Lab lab = new Lab();
  private final Host machine = lab.machine();

  @AfterEach
  void closeLab() {
    lab.close();
  }

  @Test
  void countsAndTimesAgreeWithPcap4j() throws Exception {
    Path plain = lab.folder().resolve("plain.pcap");
    machine.run("editcap", "-F", "pcap", EXAMPLE, plain);
    long requests = 0;
    long replies = 0;
    long wireBytes = 0;
    Instant first = null;
    Instant last = null;
    try (PcapHandle file = Pcaps.openOffline(plain.toString())) {
      for (Packet packet = file.getNextPacket(); packet != null; packet = file.getNextPacket()) {
        boolean request = packet.get(UdpPacket.class).getHeader().getDstPort().valueAsInt() == 862;
        requests += request ? 1 : 0;
        replies += request ? 0 : 1;
        wireBytes += file.getOriginalLength();
        last = file.getTimestamp().toInstant();
        first = first == null ? last : first;
      }
    }

    JsonNode report = replay(plain);

    assertThat(report.at("/paths/0/probes/sent").asLong()).isEqualTo(requests);
    assertThat(report.at("/paths/0/probes/received").asLong()).isEqualTo(replies);
    assertThat(report.at("/capture/wire_bytes").asLong()).isEqualTo(wireBytes);
    assertThat(report.at("/capture/duration_seconds").asDouble())
        .isCloseTo(first.until(last, ChronoUnit.NANOS) / 1e9, within(1e-9));
  }

  @Test
  void aPcapngOfTwoLinkTypesAgreesWithTshark() {
    Path raw = lab.folder().resolve("raw.pcap");
    Path merged = lab.folder().resolve("merged.pcapng");
    Path text = lab.file("segments.txt", "0000 01 02 03 04\n".repeat(7));
    machine.run(
        "text2pcap", "-q", "-l", 101, "-6", "2001:db8::1,2001:db8::2", "-T", "999,80", text, raw);
    machine.run("mergecap", "-F", "pcapng", "-w", merged, EXAMPLE, raw);
    List<String[]> rows =
        machine
            .runLine("tshark -n -T fields -e frame.len -e tcp.stream -e udp.stream -r " + merged)
            .lines()
            .map(line -> line.split("\t", -1))
            .toList();

    JsonNode report = replay(merged);

    JsonNode capture = report.path("capture");
    assertThat(capture.path("packets").asInt()).isEqualTo(rows.size());
    assertThat(capture.path("wire_bytes").asLong())
        .isEqualTo(rows.stream().mapToLong(row -> Long.parseLong(row[0])).sum());
    assertThat(capture.path("tcp_streams").asLong()).isPositive().isEqualTo(distinct(rows, 1));
    assertThat(capture.path("udp_streams").asLong()).isPositive().isEqualTo(distinct(rows, 2));
    assertThat(report.at("/paths/0/bottleneck"))
        .isEqualTo(replay(EXAMPLE).at("/paths/0/bottleneck"));
  }

  @Test
  void prometheusImportsTheMetricsAndTheServerShowsTheSame() {
    Host host = lab.host("monitor");
    Path metrics = lab.folder().resolve("example.om");
    Child replay =
        host.queuescope(
                "replay", EXAMPLE, "--json", "--openmetrics", metrics, "--serve", "127.0.0.1:9862")
            .awaitOutput("Serving");
    JsonNode report = replay.json();
    JsonNode path = report.at("/paths/0");
    Path blocks = lab.folder().resolve("prometheus-monitor/data");
    machine.run("promtool", "tsdb", "create-blocks-from", "openmetrics", metrics, blocks);
    Prometheus prometheus = Prometheus.start(host, "", "--storage.tsdb.retention.time=100y");
    double start = report.at("/capture/start_seconds").asDouble();
    String end = at(start + report.at("/capture/duration_seconds").asDouble() + 1);

    assertThat(prometheus.value("queuescope_probes_received_total" + end))
        .hasValue(path.at("/probes/received").asDouble());
    assertThat(prometheus.value("queuescope_probes_received_total" + at(start + 31)).orElseThrow())
        .isCloseTo(path.at("/probes/received").asDouble() / 2, within(300.0));
    assertThat(prometheus.value("queuescope_bottleneck_load_ratio" + end).orElseThrow())
        .isCloseTo(path.at("/bottleneck/load/value").asDouble(), within(0.02));
    assertThat(host.get("http://127.0.0.1:9862/api/v1/paths").json().at("/paths/0/bottleneck"))
        .isEqualTo(path.path("bottleneck"));
    assertThat(host.get("http://127.0.0.1:9862/metrics").body())
        .contains("queuescope_capture_packets_total " + report.at("/capture/packets").asLong());
    assertThat(replay.terminate()).isZero();
  }

  @Test
  void tenMillionPacketsInMillionsOfStreamsFitASmallHeap() throws Exception {
    JsonNode report = replayPiped("-Xmx256m", 2_000_000);

    assertThat(report.at("/capture/packets").asLong()).isEqualTo(10_000_000);
    assertThat(report.at("/capture/udp_streams").asLong()).isEqualTo(2_000_001);
    assertThat(report.at("/paths/0/probes/received").asLong()).isEqualTo(4_000_000);
    assertThat(report.at("/capture/notes/0").asText()).contains("streams are followed at once");
  }

  private JsonNode replayPiped(String heap, int rounds) throws Exception {
    Path output = lab.folder().resolve("report.json");
    ProcessBuilder command =
        new ProcessBuilder(Project.launcher().toString(), "replay", "-", "--json")
            .redirectOutput(output.toFile())
            .redirectError(lab.folder().resolve("errors").toFile());
    command.environment().put("QUEUESCOPE_JAVA_OPTS", heap);
    Process replay = command.start();
    try {
      try (OutputStream pipe = new BufferedOutputStream(replay.getOutputStream(), 1 << 16)) {
        writeCapture(pipe, rounds);
      }
      assertThat(replay.waitFor()).isZero();
    } finally {
      replay.destroyForcibly();
    }
    return new ObjectMapper().readTree(output.toFile());
  }

  /** Each round is two STAMP exchanges and one datagram of a stream of its own, in raw IPv4. */
  private static void writeCapture(OutputStream out, int rounds) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(5 * (16 + 72));
    out.write(
        bytes.putInt(0xA1B23C4D).putInt(0x20004).putLong(0).putInt(72).putInt(101).array(), 0, 24);
    for (int round = 0; round < rounds; round++) {
      bytes.clear();
      for (int sequence = 2 * round; sequence < 2 * round + 2; sequence++) {
        long sentNs = 1_750_000_000_000_000_000L + sequence * 10_000_000L;
        long thereNs = sentNs + 1_000_000 + sequence * 104_729L % 1_000_000;
        datagram(bytes, sentNs, 1, 2, 40_000, 862).putInt(sequence).putLong(ntp(sentNs));
        bytes.putLong(0).putLong(0).putLong(0).putLong(0);
        datagram(bytes, sentNs + 3_000_000, 2, 1, 862, 40_000)
            .putInt(sequence)
            .putLong(ntp(thereNs));
        bytes.putInt(0).putLong(ntp(thereNs)).putInt(sequence).putLong(ntp(sentNs)).putLong(0);
        if (sequence % 2 == 1) {
          datagram(bytes, sentNs + 4_000_000, 3 + round, 2, 40_000, 53);
        }
      }
      out.write(bytes.array());
    }
  }

  private static ByteBuffer datagram(
      ByteBuffer bytes, long timeNs, int from, int to, int fromPort, int toPort) {
    bytes.putInt((int) (timeNs / 1_000_000_000)).putInt((int) (timeNs % 1_000_000_000));
    bytes.putInt(72).putInt(72).putInt(0x4500_0048).putInt(0).putInt(0x4011_0000);
    bytes.putInt(0x0A00_0000 + from).putInt(0x0A00_0000 + to);
    return bytes.putShort((short) fromPort).putShort((short) toPort).putInt(52 << 16);
  }

  private static long ntp(long unixNs) {
    long seconds = unixNs / 1_000_000_000 + 2_208_988_800L;
    return (seconds << 32) + ((unixNs % 1_000_000_000) << 32) / 1_000_000_000;
  }

  private JsonNode replay(Path file) {
    return machine.queuescope("replay", file, "--json").succeed().json();
  }

  private static long distinct(List<String[]> rows, int column) {
    return rows.stream().map(row -> row[column]).filter(id -> !id.isEmpty()).distinct().count();
  }

  private static String at(double seconds) {
    return String.format(Locale.ROOT, " @ %.3f", seconds);
  }
}
