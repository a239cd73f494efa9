package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.Packets.hex;
import static io.queuescope.agent.replay.SyntheticCapture.ns;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.agent.replay.Analysis.Outcome;
import io.queuescope.agent.replay.Packets.End;
import io.queuescope.agent.replay.SyntheticCapture.Frame;
import io.queuescope.collector.Finding;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Tunnels, and the ways in which capturing goes wrong. */
class OddCaptureTest {
  private final Exchanges session = new Exchanges();
  private final SyntheticCapture plain = session.atSender();

  @ParameterizedTest
  @EnumSource
  void aTunnelAddsItsHeadersToTheSizesAndChangesNothingElse(Tunnel tunnel) {
    Frame first = plain.frames().get(0);
    // A mirror's headers were never on the path.
    int added =
        tunnel.name().startsWith("ERSPAN")
            ? 0
            : tunnel.around(first).wireBytes() - first.wireBytes();

    Analysis analysis = Analysis.of(plain.map(tunnel::around));

    assertThat(analysis.onlyPath().outcomes).isEqualTo(larger(added));
    assertThat(analysis.findingCodes()).isEmpty();
  }

  @Test
  void fourTunnelsDeepAreOpenedAndAFifthIsNamed() {
    SyntheticCapture four =
        plain
            .map(Tunnel.GTP_U::around)
            .map(Tunnel.VXLAN::around)
            .map(Tunnel.GRE::around)
            .map(Tunnel.IP_IN_IP::around);
    Analysis five = Analysis.of(four.map(Tunnel.GENEVE::around));

    assertThat(Analysis.of(four).onlyPath().outcomes).isEqualTo(larger(36 + 50 + 44 + 40));
    assertThat(five.paths).isEmpty();
    assertThat(onlyFinding(five).text()).contains("600 packets", "more than 4 deep");
  }

  @Test
  void aTunnelsOwnStreamCountsButIsNoFlowToPlanFor() {
    SyntheticCapture flow = new SyntheticCapture().tcpFlow(0, 1, 30_000, 0.1);

    Analysis analysis = Analysis.of(flow.map(Tunnel.VXLAN::around));

    assertThat(analysis.traffic.udpStreams()).isOne();
    assertThat(analysis.traffic.tcpStreams()).isOne();
    assertThat(analysis.traffic.flows().count()).isOne();
  }

  @ParameterizedTest
  @CsvSource({
    "50, 0, 0000100100000001, IPsec",
    "17, 4500, 0000100100000001, IPsec",
    "17, 51820, 0400000012345678, WireGuard",
    "17, 1194, 4800000000000001, OpenVPN",
    "17, 1701, 0002000100010000, L2TP",
    "47, 0, 3001880b00000000, PPTP",
    "47, 0, 0000883e00000000, GRE",
    "17, 4789, 0800000000002a00, VXLAN that the snap length cut"
  })
  void aTunnelThatStaysClosedIsNamed(int protocol, int port, String start, String name) {
    byte[] ip =
        protocol == Packets.UDP
            ? Packets.udp(
                new End("192.0.2.1", 50_000), new End("192.0.2.2", port), 64, hex(start), 1000)
            : Packets.ip("192.0.2.1", "192.0.2.2", protocol, 64, hex(start), 1000);

    Finding finding = onlyFinding(Analysis.of(new SyntheticCapture().ip(ns(0), ip, 1000)));

    assertThat(finding.code()).isEqualTo("closed_tunnel");
    assertThat(finding.text()).contains(name);
  }

  @Test
  void lengthsRewrittenToTheCutOnesAreRestoredFromTheIpHeaders() {
    session.size = i -> 1000;
    SyntheticCapture whole = session.atSender();

    Analysis cut =
        Analysis.of(
            whole.map(frame -> new Frame(frame.timeNs(), frame.bytes(), frame.bytes().length)));

    assertThat(cut.findingCodes()).containsExactly("cut_lengths");
    assertThat(cut.onlyPath().outcomes).isEqualTo(Analysis.of(whole).onlyPath().outcomes);
    assertThat(cut.traffic.packetSizeBytes().value()).isEqualTo(1000);
    assertThat(cut.traffic.wireBytes()).isEqualTo(600 * 86);
  }

  @Test
  void theProfileOfRawIpIsThatOfEthernet() {
    SyntheticCapture raw =
        plain.map(
            frame -> new Frame(frame.timeNs(), Arrays.copyOfRange(frame.bytes(), 14, 86), 72));

    assertThat(Analysis.of(raw.pcap(LITTLE_ENDIAN, 1, 101)).traffic.bitRateBps())
        .isEqualTo(Analysis.of(plain).traffic.bitRateBps());
  }

  @Test
  void aSenderThatRepeatsItselfIsNotSeenTwice() {
    Analysis analysis = Analysis.of(new SyntheticCapture().onOffFlow(60, 1e6, () -> 0.2, () -> 3));

    assertThat(analysis.findingCodes()).isEmpty();
  }

  private List<Outcome> larger(int bytes) {
    return Analysis.of(plain).onlyPath().outcomes.stream()
        .map(
            each ->
                new Outcome(
                    each.sendNs(),
                    each.sizeBytes() + bytes,
                    each.fate(),
                    each.arrivalNs(),
                    each.replySendNs(),
                    each.replyNs()))
        .toList();
  }

  private static Finding onlyFinding(Analysis analysis) {
    assertThat(analysis.traffic.findings()).hasSize(1);
    return analysis.traffic.findings().get(0);
  }
}
