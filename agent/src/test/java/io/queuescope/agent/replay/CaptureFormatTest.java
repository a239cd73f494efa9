package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.Packets.hex;
import static io.queuescope.agent.replay.Packets.join;
import static io.queuescope.agent.replay.SyntheticCapture.START_NS;
import static io.queuescope.agent.replay.SyntheticCapture.ns;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.agent.replay.Analysis.Outcome;
import io.queuescope.agent.replay.Packets.End;
import io.queuescope.agent.replay.SyntheticCapture.Frame;
import io.queuescope.collector.Fate;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.traffic.TrafficProfile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CaptureFormatTest {
  private static final String MACS = "020000000001 020000000002 ";

  private final Exchanges session = new Exchanges();
  private final SyntheticCapture capture = session.atSender();
  private final List<Outcome> plain = outcomes(capture.pcap());

  @Test
  void pcapReadsTheSameInEitherOrderAndResolution() {
    assertThat(plain).hasSize(300);
    for (ByteOrder order : List.of(BIG_ENDIAN, LITTLE_ENDIAN)) {
      assertThat(outcomes(capture.pcap(order, 1, 1))).isEqualTo(plain);
      assertThat(outcomes(capture.pcap(order, 1000, 1))).isEqualTo(plain);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1, " + MACS + "8100 0001 0800",
    "1, " + MACS + "88a8 0001 8100 0002 0800",
    "1, " + MACS + "8847 00010040 00020140",
    "1, " + MACS + "8100 0001 8847 00020140 00000000 " + MACS + "0800",
    "1, " + MACS + "8864 1100 0001 0000 0021",
    // Pseudowires without a control word, whose MAC address starts like one, or like IP.
    "1, " + MACS + "8847 00020140 " + MACS + "0800",
    "1, " + MACS + "8847 00020140 450000000001 020000000002 0800",
    "1, " + MACS + "8847 00020140 600000000001 020000000002 8100 0001 0800",
    "1, " + MACS + "8847 00020140 f20000000001 020000000002 0800",
    "258, 10000000 01000000 01000000 656e3000 " + MACS + "0800",
    "149, 10000000 01000000 0c000000 656e3000",
    "113, 0000 0001 0006 0200000000010000 0800",
    "113, 0000 0001 0006 0200000000010000 8100 0001 0800",
    "276, 0800 0000 00000002 0001 00 06 0200000000010000",
    "101, ''",
    "12, ''",
    "228, ''",
    "0, 02000000",
    "0, 00000002",
    "108, 00000002"
  })
  void everyLinkLayerGivesTheSameProbes(int linkType, String header) {
    SyntheticCapture wrapped = new SyntheticCapture();
    for (Frame frame : capture.frames()) {
      byte[] bytes = join(hex(header), ip(frame));
      wrapped.frame(frame.timeNs(), bytes, bytes.length);
    }

    assertThat(outcomes(wrapped.pcap(LITTLE_ENDIAN, 1, linkType))).isEqualTo(plain);
  }

  @Test
  void anUnknownLinkTypeIsCountedWithANote() {
    TrafficProfile traffic = Analysis.of(capture.pcap(LITTLE_ENDIAN, 1, 127)).traffic;

    assertThat(traffic.packets()).isEqualTo(600);
    assertThat(traffic.notes()).singleElement().asString().contains("link type (127)");
  }

  @Test
  void pcapngJoinsSectionsInterfacesAndResolutions() {
    Pcapng file = new Pcapng();
    List<Frame> frames = capture.frames();
    for (int i = 0; i < frames.size(); i++) {
      if (i % 200 == 0) {
        file.section(i == 200 ? BIG_ENDIAN : LITTLE_ENDIAN).unknownBlock(200_000);
        file.device(1, 9, 0).device(101, 7, 0).device(1, 12, START_NS / 1_000_000_000);
      }
      Frame frame = frames.get(i);
      long[] ticks = {frame.timeNs(), frame.timeNs() / 100, (frame.timeNs() - START_NS) * 1000};
      file.packet(
          i % 3, ticks[i % 3], i % 3 == 1 ? ip(frame) : frame.bytes(), frame.wireBytes(), 0);
    }

    assertThat(outcomes(file.bytes())).isEqualTo(plain);
  }

  @Test
  void binaryResolutionsAndPacketsWithoutATime() {
    Pcapng file = new Pcapng().section(BIG_ENDIAN).device(1, 0x88, 0);
    file.packet(0, 256, new byte[20], 60, 0).packet(0, 256 + 50, new byte[20], 60, 0);
    TrafficProfile timed = Analysis.of(file.bytes()).traffic;
    file.untimedPacket(new byte[21]).packet(0, -1, new byte[20], 60, 0);
    TrafficProfile untimed = Analysis.of(file.bytes()).traffic;

    assertThat(timed.durationSeconds()).isEqualTo(50 / 256.0);
    assertThat(untimed.wireBytes()).isEqualTo(201);
    assertThat(untimed.durationSeconds()).isZero();
    assertThat(untimed.bitRateBps().reason()).isEqualTo("2 packets have no usable time");
  }

  @Test
  void whatTheCaptureMissedIsNotNetworkLoss() {
    session.count = 1000;
    session.fate = i -> i == 100 ? Fate.LOST_FORWARD : i == 800 ? Fate.LOST_REVERSE : Fate.RECEIVED;
    long missedNs = session.probes().get(801).backNs();
    Pcapng file = new Pcapng().section(BIG_ENDIAN).device(1, 9, 0);
    for (Frame frame : session.atSender().frames()) {
      file.packet(
          0, frame.timeNs(), frame.bytes(), frame.wireBytes(), frame.timeNs() == missedNs ? 1 : 0);
    }

    Analysis analysis = Analysis.of(file.statistics(5).bytes());

    assertThat(analysis.traffic.droppedPackets()).isEqualTo(5);
    assertThat(analysis.onlyPath().outcomes.get(100).fate()).isEqualTo(Fate.LOST_FORWARD);
    assertThat(analysis.onlyPath().outcomes.get(800).fate()).isEqualTo(Fate.LOST_LOCAL);
  }

  @Test
  void obsoletePacketBlocksTellDropsUnlessTheyAreUnknown() {
    Pcapng file = new Pcapng().section(BIG_ENDIAN).device(1, 6, 0);
    file.obsoletePacket(1000, new byte[60], 0xFFFF).obsoletePacket(2000, new byte[60], 3);

    assertThat(Analysis.of(file.bytes()).traffic.droppedPackets()).isEqualTo(3);
  }

  @Test
  void fragmentsBelongToTheirDatagramBehindExtensionHeaders() {
    End from = new End("2001:db8::1", 5000);
    End to = new End("2001:db8::2", 53);
    byte[] head = Packets.datagram(from, to, new byte[8], 1000);
    String options = "2c00 010400000000";
    SyntheticCapture fragments = new SyntheticCapture();
    fragments.ip(
        ns(0),
        Packets.ip(
            from.host(), to.host(), 60, 64, join(hex(options + "1100 0001 00000009"), head), 0),
        0);
    fragments.ip(
        ns(1),
        Packets.ip(from.host(), to.host(), 60, 64, hex(options + "1100 0010 00000009"), 1000),
        1000);

    TrafficProfile traffic = Analysis.of(fragments).traffic;

    assertThat(traffic.udpStreams()).isOne();
    assertThat(traffic.flows().sizesBytes()).containsExactly((double) traffic.wireBytes());
  }

  @Test
  void aFragmentedProbeHasTheSizeOfAllItsFrames() {
    SyntheticCapture fragments = new SyntheticCapture();
    for (Frame frame : capture.frames()) {
      // 2000 bytes of UDP: 1480 in this frame and 520 in the next, each with 34 of headers.
      ByteBuffer first = ByteBuffer.wrap(frame.bytes().clone());
      first.putShort(16, (short) 1500).putShort(20, (short) 0x2000).putShort(38, (short) 2000);
      fragments.frame(frame.timeNs(), first.array(), 1514);
    }

    assertThat(outcomes(fragments.pcap()))
        .hasSize(300)
        .allMatch(probe -> probe.sizeBytes() == 2068);
  }

  @Test
  void aFileCutAnywhereGivesItsWholePacketsAndANote() {
    byte[] file = capture.pcap();
    for (int length = 24; length < 24 + 3 * 102; length++) {
      TrafficProfile traffic = Analysis.of(Arrays.copyOf(file, length)).traffic;

      assertThat(traffic.packets()).isEqualTo((length - 24) / 102);
      assertThat(traffic.notes().stream().anyMatch(note -> note.contains("cut off")))
          .isEqualTo((length - 24) % 102 != 0);
    }
    assertThat(Analysis.of(Arrays.copyOf(file, file.length + 4096)).traffic.packets())
        .isEqualTo(600);
  }

  @Test
  void absurdLengthsAreRefusedWithTheirPlace() {
    byte[] pcap = ByteBuffer.wrap(capture.pcap()).putInt(24 + 102 + 8, -1).array();
    byte[] pcapng = new Pcapng().section(BIG_ENDIAN).device(1, 9, 0).bytes();
    byte[] stranger = new Pcapng().section(BIG_ENDIAN).packet(0, 1, new byte[4], 4, 0).bytes();

    assertThatThrownBy(() -> Analysis.of(pcap))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("byte 126", "4294967295");
    assertThatThrownBy(() -> Analysis.of(ByteBuffer.wrap(pcapng).putInt(32, 1 << 30).array()))
        .hasMessageContainingAll("byte 28", "1073741824");
    assertThatThrownBy(() -> Analysis.of(stranger)).hasMessageContaining("never described");
  }

  private static byte[] ip(Frame frame) {
    return Arrays.copyOfRange(frame.bytes(), Packets.ETHERNET_BYTES, frame.bytes().length);
  }

  private static List<Outcome> outcomes(byte[] file) {
    return Analysis.of(file).onlyPath().outcomes;
  }
}
