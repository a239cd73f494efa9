package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.SyntheticCapture.ns;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.agent.Cli;
import io.queuescope.agent.output.Json;
import io.queuescope.agent.replay.Packets.End;
import io.queuescope.agent.replay.SyntheticCapture.Frame;
import io.queuescope.collector.Fate;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.ProbeOutcome.Role;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.passive.internal.TakenAt;
import io.queuescope.probe.replay.internal.Pace;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damaged captures end in a report or a refusal. {@code -Dfuzz.scale=100} runs longer. */
class CaptureFuzzTest {
  private static final int SCALE = Integer.getInteger("fuzz.scale", 1);
  private static final byte[] EDGES = {0, 1, 4, 6, 8, 17, 44, 58, 0x45, 0x60, 0x7F, -128, -127, -1};

  private final Random random = new Random(11);

  @Test
  void damagedFilesAreReadOrRefused() {
    SyntheticCapture capture = mixed(false);
    Pcapng blocks =
        new Pcapng()
            .section(ByteOrder.BIG_ENDIAN)
            .device(1, 9, 0)
            .untimedPacket(new byte[30])
            .statistics(3);
    capture
        .frames()
        .subList(0, 20)
        .forEach(frame -> blocks.packet(0, frame.timeNs(), frame.bytes(), frame.wireBytes(), 1));
    int refused = 0;
    for (int run = 0; run < 600 * SCALE; run++) {
      byte[] file = damaged(run % 2 == 0 ? capture.pcap() : blocks.bytes(), 4, 6);
      try {
        check(Analysis.of(file));
      } catch (InputException e) {
        assertThat(e.getMessage()).startsWith("test: damaged at byte").doesNotContain("\n");
        refused++;
      }
    }
    assertThat(refused).isBetween(60 * SCALE, 540 * SCALE);
  }

  @Test
  void damagedPacketsAreNeverAnError() {
    int paths = 0;
    for (int run = 0; run < 200 * SCALE; run++) {
      int linkType = run % 10 > 0 ? 1 : List.of(0, 101, 113, 258, 276).get(random.nextInt(5));
      byte[] file = scrambled(run).pcap(ByteOrder.BIG_ENDIAN, 1, linkType);
      Pace pace = run % 3 == 0 ? Pace.of(1_000_000_000, 400_000_000, true) : Pace.NONE;
      Analysis analysis = new Analysis(file, TakenAt.values()[run / 2 % 3], pace);
      check(analysis);
      paths += analysis.paths.size();
    }
    assertThat(paths).isGreaterThan(150 * SCALE);
  }

  @Test
  void theWholeCommandReportsOnDamagedPackets(@TempDir Path folder) throws IOException {
    for (int run = 0; run < 6 * SCALE; run++) {
      Path file = Files.write(folder.resolve("fuzzed"), scrambled(run).pcap());

      assertThat(Cli.run("replay", file, "--json", "--window", "1s").json().toString())
          .doesNotContain("NaN", "Infinity");
    }
  }

  private static void check(Analysis analysis) {
    assertThat(Json.tree(analysis.traffic).toString()).doesNotContain("NaN", "Infinity");
    for (Analysis.Found path : analysis.paths.values()) {
      assertThat(path.count(PathEvent.SENT))
          .isGreaterThanOrEqualTo(
              path.parts.stream().filter(part -> part.role() != Role.EXTRA_REPLY).count());
      assertThat(path.remarks.toString()).doesNotContain("NaN", "Infinity");
    }
  }

  /** Frames that are damaged, cut, repeated, left out, or moved in time. */
  private SyntheticCapture scrambled(int run) {
    SyntheticCapture scrambled = new SyntheticCapture();
    for (Frame frame : mixed(run % 2 == 0).frames()) {
      for (int copies = random.nextInt(10) > 0 ? 1 : random.nextInt(3); copies > 0; copies--) {
        byte[] bytes = random.nextInt(5) > 0 ? frame.bytes() : damaged(frame.bytes(), 12, 4);
        long shiftNs =
            random.nextInt(30) > 0 ? 0 : (long) Math.pow(10, 6 + 11 * random.nextDouble());
        scrambled.frame(
            frame.timeNs() + shiftNs, bytes, random.nextInt(50) > 0 ? frame.wireBytes() : 0);
      }
    }
    return scrambled;
  }

  private byte[] damaged(byte[] original, int keptBytes, int mostChanges) {
    byte[] bytes = original.clone();
    for (int changes = 1 + random.nextInt(mostChanges); changes > 0; changes--) {
      int at = keptBytes + random.nextInt(bytes.length - keptBytes);
      bytes[at] =
          random.nextBoolean() ? EDGES[random.nextInt(EDGES.length)] : (byte) random.nextInt();
    }
    return random.nextInt(8) > 0
        ? bytes
        : Arrays.copyOf(bytes, keptBytes + random.nextInt(bytes.length - keptBytes));
  }

  private static SyntheticCapture mixed(boolean atReflector) {
    Exchanges session = new Exchanges();
    session.count = 60;
    session.leaves = i -> ns(0.1 * i);
    session.size = i -> i % 8 < 4 ? 86 : 1442;
    session.fate = i -> i % 7 == 3 ? Fate.LOST_FORWARD : Fate.RECEIVED;
    SyntheticCapture capture = atReflector ? session.atReflector() : session.atSender();
    End from = new End("2001:db8::1", 5004);
    for (int i = 0; i < 40; i++) {
      byte[] rtp = Packets.rtp(atReflector ? 0 : 96, i, 1600L * i, 1);
      capture.ip(ns(0.2 * i), Packets.udp(from, new End("ff3e::2", 5004), 9, rtp, 0), 0);
    }
    byte[] quoted = Packets.udp(session.sender, session.reflector, 60, new byte[8], 0);
    capture.ip(
        ns(1),
        Packets.ip(
            "10.0.0.1", "10.0.0.2", 1, 9, Packets.join(Packets.hex("0303000000000000"), quoted), 0),
        0);
    TcpRun transfer = new TcpRun(2e6, 0.02, 6000);
    transfer.seconds = 0.3;
    transfer.segmentsPerFrame = atReflector ? 1 : 3;
    SyntheticCapture segments = atReflector ? transfer.run().atReceiver : transfer.run().atSender;
    int tunnel = 0;
    for (Frame frame : segments.frames()) {
      capture.add(
          tunnel++ % 2 == 0
              ? frame
              : Tunnel.values()[tunnel / 2 % Tunnel.values().length].around(frame));
    }
    for (int i = 0; i < 10; i++) {
      capture.ip(
          ns(0.3 * i),
          Packets.echo("10.0.0.1", "10.0.0.2", true, atReflector ? 60 : 64, 1, i, ns(0.3 * i)),
          0);
      capture.ip(ns(0.3 * i + 1e-4), Packets.echo("10.0.0.2", "10.0.0.1", false, 64, 1, i, 0), 0);
    }
    capture.igmp(0, "10.0.0.1", "22000000 00000001 04000000", "239.0.0.1");
    return capture
        .tcpFlow(0, 1, 9000, 0.1)
        .channel("239.0.0.1", 0, 3, 2e4)
        .viewer("239.0.0.1", 1, 2);
  }
}
