package io.queuescope.probe.log.internal;

import static io.queuescope.collector.Fate.LOST_FORWARD;
import static io.queuescope.collector.Fate.LOST_REVERSE;
import static io.queuescope.collector.Fate.LOST_UNKNOWN;
import static io.queuescope.collector.Fate.RECEIVED;
import static io.queuescope.collector.ProbeOutcome.NO_TIME;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import io.queuescope.probe.input.InputException;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LogsTest {
  private static final long MS = 1_000_000;
  private static final long START_NS = 1_767_225_600_000_000_000L;

  private static final String PING =
      """
      PING example.net (192.0.2.1) 56(84) bytes of data.
      [1767225600.220500] 64 bytes from a.example.net (192.0.2.1): icmp_seq=2 ttl=57 time=20.5 ms
      [1767225600.500000] no answer yet for icmp_seq=3
      [1767225600.630000] 64 bytes from a.example.net (192.0.2.1): icmp_seq=4 ttl=57 time=30 ms
      [1767225600.631000] 64 bytes from a.example.net (192.0.2.1): icmp_seq=4 ttl=57 time=31 ms (DUP!)
      [1767225600.700000] 64 bytes from a.example.net (192.0.2.1): icmp_seq=3 ttl=57 time=300 ms
      [1767225600.810000] From 10.0.0.1 icmp_seq=5 Destination Host Unreachable

      --- example.net ping statistics ---
      6 packets transmitted, 3 received, +1 duplicates, +1 errors, 50% packet loss, time 1000ms
      rtt min/avg/max/mdev = 20.500/95.375/300.000/118.215 ms
      """;

  private static final String WINDOWS =
      """
      Microsoft Windows [Version 10.0.19045.3803]
      (c) Microsoft Corporation. All rights reserved.

      C:\\>ping -t -l 56 example.net

      Pinging example.net [192.0.2.1] with 56 bytes of data:
      Request timed out.
      Reply from 192.0.2.1: bytes=56 time=20ms TTL=57
      Reply from 10.0.0.1: Destination host unreachable.

      Ping statistics for 192.0.2.1:
          Packets: Sent = 3, Received = 2, Lost = 1 (33% loss),
      Approximate round trip times in milli-seconds:
          Minimum = 20ms, Maximum = 20ms, Average = 20ms
      Control-Break
      General failure.
      Reply from 192.0.2.1: bytes=56 time<1ms TTL=57
      Request timed out.

      Ping statistics for 192.0.2.1:
          Packets: Sent = 6, Received = 3, Lost = 3 (50% loss),
      Control-C
      C:\\>ping nowhere
      Ping request could not find host nowhere. Please check the name and try again.
      """;

  private static final String IRTT =
      """
      {"config": {"remote_address": "192.0.2.1:2112", "params": {"length": 172}, "ip_version": "IPv4"},
       "round_trips": [
        {"seqno": 0, "lost": "false", "delay": {"rtt": 20000000}, "timestamps": {
          "client": {"send": {"wall": 1767225600000000001, "monotonic": 5}, "receive": {"wall": 1767225600021000001, "monotonic": 21000005}},
          "server": {"receive": {"wall": 1767225607012000000}, "send": {"wall": 1767225607013000000}}}},
        {"seqno": 1, "lost": "true_up", "timestamps": {"client": {"send": {"wall": 1767225699000000001, "monotonic": 1000000005}, "receive": {}}}},
        {"seqno": 2, "lost": "true_down", "timestamps": {"client": {"send": {"wall": 1767225602000000001}}}},
        {"seqno": 3, "lost": "true", "timestamps": {"client": {"send": {"wall": 1767225603000000001}}}}]}
      """;

  private static final String FLENT =
      """
      {"raw_values": {
        "Ping (ms) ICMP": [{"seq": 1.0, "t": 1767225600.02, "val": 20.0}, {"seq": 3.0, "t": 1767225600.45, "val": 50.0}],
        "Ping (ms) UDP BE": [{"dur": 0.1, "t": 1767225600.1, "val": 20.1}],
        "Ping (ms) UDP EF": [{"seq": 0, "t": 1767225600.11, "val": 10}, {"seq": 1, "t": 1767225600.3}],
        "TCP upload": [{"t": 1767225600.1, "val": NaN}]},
       "metadata": {"HOST": "example.net", "SERIES_META": {"TCP upload sum": {"MEAN_VALUE": 18.7}}}}
      """;

  private record Echo(long sendNs, Fate fate, long arrivalNs, long replyNs, int sizeBytes) {}

  private static final class Path implements OutcomeSink {
    final List<Echo> echoes = new ArrayList<>();
    final List<PathEvent> events = new ArrayList<>();
    PathSource source;
    Remarks remarks;

    @Override
    public void onOutcome(ProbeOutcome each) {
      echoes.add(
          new Echo(
              each.sendNs(),
              each.fate(),
              each.arrivalNs(),
              each.replyArrivalNs(),
              each.sizeBytes()));
    }

    @Override
    public void onEvent(PathEvent event, long timeNs) {
      events.add(event);
    }

    @Override
    public void onSource(PathSource told) {
      source = told;
    }

    @Override
    public void onRemarks(Remarks told) {
      remarks = told;
    }
  }

  private final Map<String, Path> paths = new LinkedHashMap<>();
  private List<String> warnings;

  @Test
  void pingsLogGivesEachEchoInTheOrderOfSending() {
    Path path = read(PING);

    assertThat(path.echoes).isEqualTo(pingsEchoes(START_NS));
    assertThat(path.events).containsExactly(PathEvent.DUPLICATE, PathEvent.REORDERED);
    assertThat(path.source)
        .isEqualTo(
            new PathSource("icmp", "log", false, Map.of("tool", "ping", "target", "example.net")));
    assertThat(warnings).isEmpty();
  }

  @Test
  void withoutTimesTheClosingStatisticsGiveTheInterval() {
    assertThat(read(PING.replaceAll("\\[.*?] ", "")).echoes).isEqualTo(pingsEchoes(0));
    assertThat(warnings).anyMatch(warning -> warning.contains("ping -D"));
  }

  @Test
  void encodingsLineEndsPromptsAndTranslationsMakeNoDifference() {
    String german =
        PING.replaceAll("time=(\\d+)\\.", "Zeit=$1,")
            .replace("bytes from", "Bytes von")
            .replace("bytes of data", "Bytes an Daten")
            .replace("packets transmitted", "Pakete übertragen")
            .replace("received", "empfangen");
    for (byte[] bytes :
        List.of(
            PING.getBytes(UTF_16),
            ("\uFEFF$ ping -D example.net\n\n" + PING).replace("\n", "\r\n").getBytes(UTF_8),
            PING.replaceAll("=(\\d+)", "=\033[1;33m$1\033[0m").getBytes(UTF_8),
            german.getBytes(UTF_8))) {
      assertThat(read(bytes).echoes).isEqualTo(pingsEchoes(START_NS));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "PING 192.0.2.1 (192.0.2.1): 56 data bytes|64 bytes from 192.0.2.1: icmp_seq=0 ttl=57 time=9.000 ms|Request timeout for icmp_seq 1",
        "PING 192.0.2.1 (192.0.2.1): 56 data bytes|64 bytes from 192.0.2.1: seq=0 ttl=57 time=9.000 ms|2 packets transmitted, 1 packets received, 50% packet loss",
        "64 bytes from 192.0.2.1: icmp_seq=700 ttl=57 time=9.00 ms|no answer yet for icmp_seq=701"
      })
  void otherPingsAndExcerptsAreRead(String lines) {
    assertThat(read(lines.replace('|', '\n')).echoes)
        .containsExactly(received(0, 9 * MS), lost(1000 * MS));
    assertThat(paths).containsOnlyKeys("192.0.2.1");
  }

  @Test
  void aPrefixOnEachLineLosesNoEcho() {
    String bare = PING.replaceAll("\\[.*?] ", "");
    assertThat(read(bare.replaceAll("(?m)^", "Jan 01 00:00:07 ")).echoes).isEqualTo(pingsEchoes(0));
    assertThat(read(PING.replaceAll("\\[(.*?)] ", "$1 ")).echoes).isEqualTo(pingsEchoes(START_NS));
  }

  @Test
  void windowsHasALineForEachEcho() {
    List<Echo> expected =
        List.of(
            lost(0),
            received(1000 * MS, 20 * MS),
            lost(2000 * MS),
            lost(3000 * MS),
            received(4000 * MS, MS / 2),
            lost(5000 * MS));
    for (byte[] bytes :
        List.of(
            WINDOWS.replaceAll("(?m)^Request.*", "\033[31m$0\033[0m\0").getBytes(UTF_8),
            WINDOWS.replace("\n", "\r\r\n").getBytes(UTF_8),
            WINDOWS.replaceAll("(?m)^", "1/1/2026 10:00:07 AM - ").getBytes(UTF_16))) {
      assertThat(read(bytes).echoes).isEqualTo(expected);
      assertThat(paths).containsOnlyKeys("example.net");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "IBM850;Ping wird ausgeführt für 192.0.2.1 mit 56 Bytes Daten:|Antwort von 192.0.2.1: Bytes=56 Zeit=9ms TTL=57|Zeitüberschreitung der Anforderung.",
        "IBM850;Envoi d'une requête 'Ping'  192.0.2.1 avec 56 octets de données\u00A0:|Réponse de 192.0.2.1\u00A0: octets=56 temps=9 ms TTL=57|Délai d'attente de la demande dépassé.",
        "IBM866;Обмен пакетами с 192.0.2.1 по с 56 байтами данных:|Ответ от 192.0.2.1: число байт=56 время=9мс TTL=57|Превышен интервал ожидания для запроса.",
        "UTF-16;正在 Ping 192.0.2.1 具有 56 字节的数据:|来自 192.0.2.1 的回复: 字节=56 时间=9ms TTL=57|请求超时。",
        "UTF-8;Reply from 192.0.2.1: bytes=56 time=9ms TTL=57|Request timed out."
      })
  void windowsIsReadInAnyLanguageAndInExcerpts(String encoding, String lines) {
    assertThat(read(lines.replace('|', '\n').getBytes(Charset.forName(encoding))).echoes)
        .containsExactly(received(0, 9 * MS), lost(1000 * MS));
    assertThat(paths).containsOnlyKeys("192.0.2.1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Pinging example.net [2001:db8::1] with 56 bytes of data:|Reply from 2001:db8::1: time=9ms",
        "PING example.net (2001:db8::1) 56 data bytes|64 bytes from 2001:db8::1: icmp_seq=1 ttl=57 time=9 ms"
      })
  void aNameWithAnIpv6AddressHasTheLongerHeader(String lines) {
    assertThat(read(lines.replace('|', '\n')).echoes)
        .containsExactly(new Echo(0, RECEIVED, NO_TIME, 9 * MS, 118));
  }

  @Test
  void irttsMembersMayComeInAnyOrder() {
    List<Echo> expected = read(IRTT).echoes;
    String config = IRTT.substring(1, IRTT.indexOf(",\n"));
    String reordered = IRTT.replace(config + ",", "").replace("]}", "], " + config + "}");
    assertThat(read(reordered).echoes).isEqualTo(expected);
    assertThat(paths).containsOnlyKeys("192.0.2.1:2112");
  }

  @Test
  void runsAreJoinedAndEachTargetIsAPath() {
    String replies =
        "64 bytes from 192.0.2.1: icmp_seq=1 ttl=5 time=9 ms\n64 bytes from 192.0.2.1: icmp_seq=2 ttl=5 time=9 ms\n";
    String dead =
        "PING 2001:db8::9(2001:db8::9) 56 data bytes\n3 packets transmitted, 0 received, 100% packet loss, time 2000ms\n";

    Path path = read(replies + replies + dead);

    assertThat(path.echoes)
        .extracting(Echo::sendNs)
        .containsExactly(0L, 1000 * MS, 2000 * MS, 3000 * MS);
    assertThat(paths.get("2001:db8::9").echoes)
        .hasSize(3)
        .allMatch(echo -> echo.fate == LOST_UNKNOWN && echo.sizeBytes == 118);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 3, 30})
  void repliesThatPingCountedButTheLogLacksAreNoLoss(int logged) {
    StringBuilder log = new StringBuilder("PING 192.0.2.1 (192.0.2.1) 56(84) bytes of data.\n");
    for (int number = 1; number <= logged; number++) {
      log.append("64 bytes from 192.0.2.1: icmp_seq=" + number + " ttl=5 time=9 ms\n");
    }
    log.append("...\n100 packets transmitted, 90 received, 10% packet loss, time 99000ms\n");

    List<Echo> echoes = read(log.toString()).echoes;

    assertThat(echoes).hasSize(100).filteredOn(echo -> echo.fate == RECEIVED).hasSize(90);
    assertThat(echoes).filteredOn(echo -> echo.replyNs != NO_TIME).hasSize(logged);
    assertThat(echoes.stream().map(Echo::fate).toList().toString())
        .doesNotContain(LOST_UNKNOWN + ", " + LOST_UNKNOWN);
    assertThat(warnings).anyMatch(warning -> warning.contains("ping's own count"));
  }

  @Test
  void theEchoesOfSeveralTargetsComeInTheOrderOfTime() throws IOException {
    String log = PING.replace("example.net", "other.net").replace("192.0.2.1", "192.0.2.2");
    String killed = log.substring(0, log.indexOf("---"));
    Path both = new Path();

    Logs.read(
        "log",
        new BufferedInputStream(new ByteArrayInputStream((killed + PING).getBytes(UTF_8))),
        () -> false,
        (name, source) -> both);

    assertThat(both.echoes).hasSize(5 + 6).extracting(Echo::sendNs).isSorted();
  }

  @Test
  void aReplyTooSmallToHoldItsTimeHasStillCome() {
    assertThat(
            read("16 bytes from 192.0.2.1: icmp_seq=1 ttl=5\n16 bytes from 192.0.2.1: icmp_seq=3 ttl=5")
                .echoes)
        .containsExactly(
            new Echo(0, RECEIVED, NO_TIME, NO_TIME, 50),
            new Echo(1000 * MS, LOST_UNKNOWN, NO_TIME, NO_TIME, 50),
            new Echo(2000 * MS, RECEIVED, NO_TIME, NO_TIME, 50));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void pingsThatWroteToOneFileReadAsEachWouldAlone(boolean withHeadings) {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      Map<String, List<Echo>> alone = new LinkedHashMap<>();
      List<Deque<String>> writers = new ArrayList<>();
      for (String address : List.of("192.0.2.1", "192.0.2.2", "2001:db8::3")) {
        Deque<String> lines = randomRun("host" + writers.size(), address, withHeadings, random);
        alone.put("host" + writers.size(), read(String.join("\n", lines)).echoes);
        writers.add(lines);
      }
      StringBuilder mixed = new StringBuilder();
      while (!writers.isEmpty()) {
        mixed.append(writers.get(random.nextInt(writers.size())).remove()).append('\n');
        writers.removeIf(Deque::isEmpty);
      }

      read(mixed.toString());

      assertThat(paths).containsOnlyKeys(alone.keySet());
      alone.forEach((name, echoes) -> assertThat(paths.get(name).echoes).isEqualTo(echoes));
    }
  }

  /** Its first and last echo are answered, since nothing else shows them without the counts. */
  private static Deque<String> randomRun(
      String name, String address, boolean withHeadings, Random random) {
    int sent = 20 + random.nextInt(20);
    Deque<String> lines = new ArrayDeque<>();
    for (int number = 1; number <= sent; number++) {
      if (number == 1 || number == sent || random.nextInt(4) > 0) {
        lines.add(
            "64 bytes from %s (%s): icmp_seq=%d ttl=5 time=%d ms"
                .formatted(name, address, number, 1 + random.nextInt(50)));
      }
    }
    if (withHeadings) {
      int received = lines.size();
      lines.addFirst("PING " + name + " (" + address + ") 56(84) bytes of data.");
      lines.add("--- " + name + " ping statistics ---");
      lines.add(sent + " packets transmitted, " + received + " received, 9% packet loss");
    }
    return lines;
  }

  @Test
  void aLongLossyLogKeepsEveryFateAcrossTheWrapOfItsNumbers() {
    Random random = new Random(8);
    StringBuilder log = new StringBuilder();
    List<Echo> expected = new ArrayList<>();
    for (int i = 0; i <= 70_000; i++) {
      boolean answered = i % 70_000 == 0 || (random.nextInt(5) == 0 && (i < 20_000 || i > 60_000));
      expected.add(
          answered ? received(START_NS + i * 10 * MS, 7 * MS) : lost(START_NS + i * 10 * MS));
      if (answered) {
        log.append(
            String.format(
                Locale.ROOT,
                "[%d.%02d7] 64 bytes from a: icmp_seq=%d time=7 ms%n",
                1_767_225_600 + i / 100,
                i % 100,
                (i + 1) % 65_536));
      }
    }

    assertThat(read(log.toString()).echoes).isEqualTo(expected);
  }

  @Test
  void irttGivesBothDirectionsAndIgnoresAStepOfTheClientsClock() {
    assertThat(read(IRTT).echoes)
        .containsExactly(
            new Echo(START_NS + 1, RECEIVED, START_NS + 7012 * MS, START_NS + 21 * MS + 1, 214),
            new Echo(START_NS + 1000 * MS + 1, LOST_FORWARD, NO_TIME, NO_TIME, 214),
            new Echo(START_NS + 2000 * MS + 1, LOST_REVERSE, NO_TIME, NO_TIME, 214),
            new Echo(START_NS + 3000 * MS + 1, LOST_UNKNOWN, NO_TIME, NO_TIME, 214));
  }

  @Test
  void flentGivesAPathForEachSeriesOfNumberedPings() {
    Path icmp = read(FLENT);

    assertThat(paths)
        .containsOnlyKeys("example.net Ping (ms) ICMP", "example.net Ping (ms) UDP EF");
    assertThat(icmp.echoes)
        .containsExactly(
            received(START_NS, 20 * MS),
            lost(START_NS + 200 * MS),
            received(START_NS + 400 * MS, 50 * MS));
    assertThat(paths.get("example.net Ping (ms) UDP EF").echoes)
        .extracting(Echo::fate)
        .containsExactly(RECEIVED, LOST_UNKNOWN);
    assertThat(icmp.remarks.findings().get(0).text()).contains("uploaded 18.7 Mbit/s");
  }

  @Test
  void badLogsAreRefusedByCauseAndPlace() {
    assertRefused(IRTT.substring(0, 200), "log:4: the JSON is damaged or cut off");
    assertRefused(IRTT.replace("true_up", "maybe"), "log:6: 'lost' must be");
    assertRefused(
        "[Connected]\nseq=0 rtt=118µs rd=37µs sd=81µs ipdv=1.2ms", "log:2: this is irtt's screen");
    assertRefused(IRTT + IRTT, "a second document");
    assertRefused(FLENT.replace("50.0", "-3"), "log:2: 'val' must be from 0");
    assertRefused(FLENT.replace("3.0", "2000000000"), "more than 1000000 pings");
    assertRefused("{\"paths\": []}", "neither irtt's");
    assertRefused("{\"a\": " + "[".repeat(100_000), "nesting");
    assertRefused(
        "64 bytes from a: icmp_seq=2 time=1 ms\n64 bytes from a: icmp_seq=32770 time=1 ms\n"
            .repeat(100),
        "skips more than");
  }

  @Test
  void aTraceIsNoLog() {
    read("seq,send_ns,recv_ns,size_bytes\n1,2,3,4\n");

    assertThat(warnings).isNull();
  }

  /** {@code -Dfuzz.scale=100} runs longer. */
  @Test
  void damagedLogsAreReadOrRefused() {
    Random random = new Random(12);
    byte[] edges = "0199-.,e\"{}[]:= \n".getBytes(UTF_8);
    int runs = 3000 * Integer.getInteger("fuzz.scale", 1);
    int refused = 0;
    for (int run = 0; run < runs; run++) {
      byte[] bytes = List.of(PING, IRTT, FLENT, WINDOWS).get(run % 4).getBytes(UTF_8);
      for (int changes = 1 + random.nextInt(4); changes > 0; changes--) {
        bytes[random.nextInt(bytes.length)] =
            random.nextInt(4) > 0 ? edges[random.nextInt(edges.length)] : (byte) random.nextInt();
      }
      try {
        read(random.nextInt(8) > 0 ? bytes : Arrays.copyOf(bytes, random.nextInt(bytes.length)));
      } catch (InputException e) {
        assertThat(e.getMessage()).startsWith("log").doesNotContain("\n");
        refused++;
      }
    }
    assertThat(refused).isBetween(runs / 10, runs * 9 / 10);
  }

  private void assertRefused(String text, String part) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(part);
  }

  private static List<Echo> pingsEchoes(long startNs) {
    return List.of(
        lost(startNs),
        received(startNs + 200 * MS, 20_500_000),
        received(startNs + 400 * MS, 300 * MS),
        received(startNs + 600 * MS, 30 * MS),
        lost(startNs + 800 * MS),
        lost(startNs + 1000 * MS));
  }

  private static Echo received(long sendNs, long roundTripNs) {
    return new Echo(sendNs, RECEIVED, NO_TIME, sendNs + roundTripNs, 98);
  }

  private static Echo lost(long sendNs) {
    return new Echo(sendNs, LOST_UNKNOWN, NO_TIME, NO_TIME, 98);
  }

  private Path read(String text) {
    return read(text.getBytes(UTF_8));
  }

  /** Returns the first path, if there is one. */
  private Path read(byte[] bytes) {
    paths.clear();
    try {
      warnings =
          Logs.read(
              "log",
              new BufferedInputStream(new ByteArrayInputStream(bytes)),
              () -> false,
              (name, source) -> paths.computeIfAbsent(name, unused -> new Path()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return paths.values().stream().findFirst().orElse(null);
  }
}
