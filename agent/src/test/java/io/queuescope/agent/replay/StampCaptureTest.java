package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.Exchanges.MS;
import static io.queuescope.agent.replay.Exchanges.STACK_NS;
import static io.queuescope.agent.replay.SyntheticCapture.ns;
import static io.queuescope.collector.Fate.LOST_FORWARD;
import static io.queuescope.collector.Fate.LOST_REVERSE;
import static io.queuescope.collector.Fate.LOST_UNKNOWN;
import static io.queuescope.collector.Fate.RECEIVED;
import static io.queuescope.collector.ProbeOutcome.NO_TIME;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.agent.replay.Analysis.Found;
import io.queuescope.agent.replay.Analysis.Outcome;
import io.queuescope.agent.replay.Exchanges.Probe;
import io.queuescope.agent.replay.Packets.End;
import io.queuescope.agent.replay.SyntheticCapture.Frame;
import io.queuescope.collector.PathEvent;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** STAMP exchanges captured at the sender. */
class StampCaptureTest {
  private final Exchanges session = new Exchanges();

  @ParameterizedTest
  @ValueSource(ints = {0, 65_400, Integer.MAX_VALUE - 100, -100})
  void everyProbeGetsItsFourTimesAndTheDirectionOfItsLoss(int firstSequence) {
    session.firstSequence = firstSequence;
    session.fate = i -> i % 20 == 3 ? LOST_FORWARD : i % 50 == 30 ? LOST_REVERSE : RECEIVED;

    assertThat(found().outcomes).isEqualTo(expected());
  }

  @Test
  void ipv6IsNamedInBrackets() {
    session.sender = new End("2001:db8::1", 40_000);
    session.reflector = new End("2001:db8:0:1::2", 862);
    session.size = i -> 106;

    Analysis analysis = Analysis.of(session.atSender());

    assertThat(analysis.paths).containsOnlyKeys("[2001:db8::1]:40000 > [2001:db8:0:1::2]:862");
    assertThat(analysis.onlyPath().outcomes).isEqualTo(expected());
  }

  @Test
  void aReflectorThatCopiesNumbersLeavesTheDirectionUnknown() {
    session.counting = false;
    session.fate = i -> i % 20 == 3 ? LOST_FORWARD : RECEIVED;

    assertThat(found().count(LOST_UNKNOWN)).isEqualTo(15);
  }

  @Test
  void probesInFlightAtEitherEndOfTheCaptureAreNoLoss() {
    session.oneWayNs = 250 * MS;
    session.queueing = i -> 0;
    SyntheticCapture capture = session.atSender();
    capture.frames().removeIf(frame -> frame.timeNs() < ns(0.995) || frame.timeNs() > ns(2.505));

    Found path = Analysis.of(capture).onlyPath();

    assertThat(path.outcomes).allMatch(outcome -> outcome.fate() == RECEIVED);
    assertThat(path.count(PathEvent.SENT) - path.outcomes.size()).isEqualTo(50);
    assertThat(path.outcomes).filteredOn(outcome -> outcome.replyNs() != NO_TIME).hasSize(101);
  }

  @Test
  void anOutageAtTheStartIsLossOnceAReplyShowsThatRepliesAreCaptured() {
    session.count = 2000;
    session.fate = i -> i < 1500 ? LOST_FORWARD : RECEIVED;

    Found path = found();

    assertThat(path.count(RECEIVED)).isEqualTo(500);
    assertThat(path.outcomes).hasSize(2000);
  }

  @Test
  void unansweredRequestsAreLostOnlyIfSomethingShowsTheWayBack() {
    session.replies = false;
    SyntheticCapture capture = session.atSender();
    Analysis silent = Analysis.of(capture);
    byte[] quoted = Packets.udp(session.sender, session.reflector, 60, new byte[44], 0);
    byte[] unreachable = Packets.join(Packets.hex("0303 0000 00000000"), quoted);
    capture.ip(ns(0.021), Packets.ip("198.51.100.1", "192.0.2.1", 1, 60, unreachable, 0), 0);

    assertThat(silent.onlyPath().outcomes).isEmpty();
    assertThat(silent.onlyPath().count(PathEvent.SENT)).isEqualTo(300);
    assertThat(silent.traffic.notes()).singleElement().asString().contains("only requests");
    assertThat(Analysis.of(capture).onlyPath().count(LOST_UNKNOWN)).isEqualTo(100);
  }

  @Test
  void lateDuplicatedReorderedAndStrayRepliesHaveTheirOwnCounts() {
    session.count = 1000;
    session.counting = false;
    session.queueing = i -> i == 100 ? 2_001 * MS : i % 100 == 50 ? 15 * MS : 0;
    SyntheticCapture capture = session.atSender();
    Frame reply =
        capture.frames().stream()
            .filter(frame -> frame.timeNs() == session.probes().get(400).backNs())
            .findFirst()
            .orElseThrow();
    capture.frame(reply.timeNs() + 150 * MS, reply.bytes(), reply.wireBytes());
    byte[] stray = Packets.stampReply(5, ns(1), ns(1), Packets.stampRequest(999_999, ns(5), 0));
    capture.ip(ns(5.001), Packets.udp(session.reflector, session.sender, 252, stray, 0), 0);

    Found path = Analysis.of(capture).onlyPath();

    assertThat(path.outcomes).hasSize(1000);
    assertThat(path.count(RECEIVED)).isEqualTo(999);
    assertThat(path.count(PathEvent.LATE)).isOne();
    assertThat(path.count(PathEvent.DUPLICATE)).isOne();
    assertThat(path.count(PathEvent.STRAY)).isOne();
    assertThat(path.count(PathEvent.REORDERED)).isEqualTo(10);
  }

  @Test
  void packetsCapturedOnTwoInterfacesCountOnce() {
    SyntheticCapture capture = session.atSender();
    List.copyOf(capture.frames())
        .forEach(frame -> capture.frame(frame.timeNs() + 3000, frame.bytes(), frame.wireBytes()));

    Found path = Analysis.of(capture).onlyPath();

    assertThat(path.outcomes).isEqualTo(expected());
    assertThat(path.count(PathEvent.DUPLICATE)).isZero();
  }

  @Test
  void aSenderThatRestartsOrSkipsNumbersLosesNothing() {
    SyntheticCapture capture = session.atSender();
    for (int run = 1; run <= 3; run++) {
      int start = 4 * run;
      session.firstSequence = new int[] {0, 301, 1 << 30}[run - 1];
      session.leaves = i -> ns(start + 0.01 * i);
      session.atSender(capture);
    }

    assertThat(Analysis.of(capture).onlyPath().outcomes)
        .hasSize(1200)
        .allMatch(outcome -> outcome.replyNs() != NO_TIME);
  }

  @Test
  void sessionsOnTheSamePortsAreToldApartByTheirSsids() {
    session.ssid = 7;
    SyntheticCapture capture = session.atSender();
    session.ssid = 8;
    session.leaves = i -> ns(0.005 + 0.01 * i);
    Analysis analysis = Analysis.of(session.atSender(capture));

    assertThat(analysis.paths).hasSize(2);
    assertThat(analysis.paths.get("192.0.2.1:40000 > 198.51.100.1:862 ssid 8").outcomes)
        .isEqualTo(expected());
  }

  @Test
  void twampLightBetweenEqualPortsWithNoisyPaddingAndShortReplies() {
    Random noise = new Random(1);
    session.sender = new End("192.0.2.1", 862);
    session.requestLayout =
        request -> {
          byte[] padded = new byte[44];
          noise.nextBytes(padded);
          System.arraycopy(request, 0, padded, 0, 14);
          return padded;
        };
    session.replyLayout = reply -> Arrays.copyOf(reply, 38);

    assertThat(found().outcomes).isEqualTo(expected());
  }

  @Test
  void authenticatedModeIsRecognised() {
    session.size = i -> 154;
    session.requestLayout =
        open -> ByteBuffer.allocate(112).put(0, open, 0, 4).put(16, open, 4, 12).array();
    session.replyLayout =
        open ->
            ByteBuffer.wrap(session.requestLayout.apply(open))
                .put(32, open, 16, 8)
                .put(48, open, 24, 4)
                .put(64, open, 28, 10)
                .array();

    assertThat(found().outcomes).isEqualTo(expected());
  }

  @Test
  void zeroTimestampsCountAsReceivedWithoutTimes() {
    session.replyLayout = reply -> ByteBuffer.wrap(reply).putLong(16, 0).array();

    Found path = found();

    assertThat(path.count(PathEvent.BAD_TIMESTAMP)).isEqualTo(300);
    assertThat(path.outcomes)
        .allMatch(each -> each.fate() == RECEIVED && each.arrivalNs() == NO_TIME);
  }

  @Test
  void aSnapLengthThatHidesTheRepliesNumbersIsNamed() {
    session.replyLayout = reply -> Arrays.copyOf(reply, 26);

    Analysis analysis = Analysis.of(session.atSender());

    assertThat(analysis.onlyPath().outcomes).isEmpty();
    assertThat(analysis.traffic.notes()).anyMatch(note -> note.contains("snap length cut 300"));
  }

  @Test
  void anotherProtocolOnThePortIsNoPath() {
    SyntheticCapture capture = new SyntheticCapture();
    for (int call = 0; call < 100; call++) {
      byte[] rpc = ByteBuffer.allocate(60).putInt(call).putInt(0).putInt(2).putInt(100_003).array();
      capture.ip(ns(0.1 * call), Packets.udp(session.sender, session.reflector, 64, rpc, 0), 0);
    }

    assertThat(Analysis.of(capture).paths).isEmpty();
  }

  @Test
  void aSessionOnAnyPortIsFoundFromItsFirstProbeWhateverTheClocks() {
    session.reflector = new End("198.51.100.1", 8620);
    for (long offsetNs : new long[] {0, 400L * 86_400_000 * MS}) {
      session.offsetNs = offsetNs;

      assertThat(found().outcomes).isEqualTo(expected());
      assertThat(Analysis.of(session.atReflector()).onlyPath().count(RECEIVED))
          .isEqualTo(expected().stream().filter(each -> each.fate() != LOST_FORWARD).count());
    }
  }

  @Test
  void randomPayloadsOnOtherPortsAreNoPath() {
    Random random = new Random(3);
    SyntheticCapture capture = new SyntheticCapture();
    End server = new End("198.51.100.1", 443);
    for (int i = 0; i < 20_000; i++) {
      byte[] payload = new byte[60];
      random.nextBytes(payload);
      Arrays.fill(payload, i % 3 == 0 ? 14 : 60, 60, (byte) 0);
      capture.ip(
          ns(0.001 * i),
          Packets.udp(
              i % 2 == 0 ? session.sender : server,
              i % 2 == 0 ? server : session.sender,
              64,
              payload,
              0),
          0);
    }

    assertThat(Analysis.of(capture).paths).isEmpty();
  }

  @Test
  void onlyProbesAtPoissonInstantsAreCalledSo() {
    assertThat(found().source.poisson()).isFalse();

    Random random = new Random(2);
    long[] leaves = new long[session.count];
    Arrays.setAll(leaves, i -> Math.round(-1e7 * Math.log(random.nextDouble())));
    Arrays.parallelPrefix(leaves, Long::sum);
    session.leaves = i -> ns(0) + leaves[i];

    assertThat(found().source.poisson()).isTrue();
  }

  @Test
  void pathsPastTheLimitAreLeftOutWithANote() {
    SyntheticCapture capture = new SyntheticCapture();
    session.count = 2;
    for (int port = 2000; port < 3030; port++) {
      session.sender = new End("192.0.2.1", port);
      session.atSender(capture);
    }

    Analysis analysis = Analysis.of(capture);

    assertThat(analysis.paths).hasSize(1024);
    assertThat(analysis.traffic.notes()).singleElement().asString().contains("6 more");
  }

  private Found found() {
    return Analysis.of(session.atSender()).onlyPath();
  }

  private List<Outcome> expected() {
    return session.probes().stream().map(this::expected).toList();
  }

  private Outcome expected(Probe probe) {
    long t2Ns = probe.arrivedNs() + STACK_NS + session.offsetNs;
    return probe.fate() == RECEIVED
        ? new Outcome(
            probe.leftNs(), probe.sizeBytes(), RECEIVED, t2Ns, t2Ns + STACK_NS, probe.backNs())
        : new Outcome(probe.leftNs(), probe.sizeBytes(), probe.fate(), NO_TIME, NO_TIME, NO_TIME);
  }
}
