package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.Packets.hex;
import static io.queuescope.agent.replay.Packets.join;
import static io.queuescope.agent.replay.SyntheticCapture.ns;
import static io.queuescope.collector.ProbeOutcome.Role.CHASER;
import static io.queuescope.collector.ProbeOutcome.Role.EXTRA_REPLY;
import static io.queuescope.collector.ProbeOutcome.Role.PROBE;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.agent.replay.Analysis.Found;
import io.queuescope.agent.replay.Analysis.Outcome;
import io.queuescope.agent.replay.Analysis.Part;
import io.queuescope.agent.replay.Packets.End;
import io.queuescope.collector.Fate;
import io.queuescope.collector.PathEvent;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The trains, chasers and trains of replies of adaptive probing, captured at the sender. */
class PatternCaptureTest {
  private static final End SENDER = new End("192.0.2.1", 40_000);
  private static final End REFLECTOR = new End("198.51.100.1", 8620);
  private static final long ONE_WAY_NS = 10_000_000;
  private static final long KERNEL_NS = 7000;
  private static final int SINGLES = 20;

  private final SyntheticCapture capture = new SyntheticCapture();
  private long nowNs = ns(0);
  private int sequence;
  private int replies;
  private long lastReplyNs;
  private IntUnaryOperator repliesInFrame = place -> 1;

  @BeforeEach
  void start() {
    singles();
  }

  @Test
  void trainsOfAnyLengthAndSizeHaveTheirPositionsAndShortRepliesTheirSize() {
    train(176, 1400, 88);
    train(2, 88, 88);
    singles();

    List<Part> parts = path().parts;

    assertThat(parts.get(SINGLES + 175)).isEqualTo(new Part(PROBE, 175, 130));
    assertThat(parts.subList(SINGLES + 176, SINGLES + 179))
        .extracting(Part::trainPosition)
        .containsExactly(0, 1, 0);
  }

  @Test
  void aChaserJoinsThePathRightAfterItsTrainEvenIfItsReplyOvertakes() {
    End second = new End(SENDER.host(), 40_001);
    for (int chaser = 0; chaser < 3; chaser++) {
      // From the second on, a busy sender is late with it.
      long sentNs = train(9, 1400, 1400) + (chaser == 0 ? 15_000 : 3_000_000);
      byte[] request = Packets.stampRequest(chaser, sentNs, 99);
      capture.ip(sentNs, Packets.udp(second, REFLECTOR, 64, request, 20), 20);
      long arrivedNs = sentNs + ONE_WAY_NS - 500_000;
      if (chaser != 1) {
        capture.ip(
            arrivedNs + ONE_WAY_NS,
            Packets.udp(
                REFLECTOR,
                second,
                60,
                Packets.stampReply(chaser, arrivedNs, arrivedNs, request),
                20),
            20);
      }
    }
    singles();

    Found path = path();

    for (int chaser = 0; chaser < 3; chaser++) {
      int place = SINGLES + 10 * chaser + 9;
      assertThat(path.parts.get(place).role()).isEqualTo(CHASER);
      assertThat(path.outcomes.get(place).fate())
          .isEqualTo(chaser == 1 ? Fate.LOST_UNKNOWN : Fate.RECEIVED);
    }
  }

  @Test
  void aTrainOfRepliesIsNoDuplicatesAndItsLossesAreOnTheWayBack() {
    exchange(nowNs, nowNs, 80, 24, 1400, Set.of(0, 5, 23));
    nowNs += 50_000_000;
    capture.ip(
        nowNs,
        Packets.udp(SENDER, REFLECTOR, 64, Packets.stampRequest(sequence++, nowNs, 1), 0),
        0);
    nowNs += 50_000_000;
    singles();
    capture.spanning(5);

    Found path = path();

    assertThat(path.count(PathEvent.DUPLICATE)).isZero();
    assertThat(path.count(PathEvent.SENT)).isEqualTo(2 * SINGLES + 2);
    for (int place = 0; place < 24; place++) {
      assertThat(path.parts.get(SINGLES + place))
          .isEqualTo(new Part(place == 0 ? PROBE : EXTRA_REPLY, place, 1442));
      assertThat(path.outcomes.get(SINGLES + place).fate())
          .isEqualTo(Set.of(0, 5, 23).contains(place) ? Fate.LOST_REVERSE : Fate.RECEIVED);
    }
    assertThat(path.outcomes.get(SINGLES + 3).replyNs() - path.outcomes.get(SINGLES + 2).replyNs())
        .isEqualTo(10_000);
    assertThat(path.outcomes.get(SINGLES + 24).fate()).isEqualTo(Fate.LOST_FORWARD);
  }

  @Test
  void framesThatOffloadHasNotCutApartCountAsTheirPackets() {
    long stampNs = nowNs;
    for (int packets : new int[] {1, 1, 1, 1, 8, 3}) {
      byte[] first = Packets.stampRequest(sequence, stampNs, 1);
      int unseen = 1400 * packets - first.length;
      capture.ip(nowNs, Packets.udp(SENDER, REFLECTOR, 64, first, unseen), unseen);
      for (int i = 0; i < packets; i++) {
        long arrivedNs = nowNs + ONE_WAY_NS + 1000 * i;
        byte[] reply =
            Packets.stampReply(
                replies++, arrivedNs, arrivedNs, Packets.stampRequest(sequence++, stampNs, 1));
        capture.ip(arrivedNs + ONE_WAY_NS, Packets.udp(REFLECTOR, SENDER, 60, reply, 0), 0);
      }
      nowNs += 20_000;
    }
    nowNs += 30_000_000;
    singles();

    Found path = path();

    assertThat(path.count(PathEvent.SENT)).isEqualTo(2 * SINGLES + 15);
    assertThat(path.outcomes)
        .allMatch(each -> each.fate() == Fate.RECEIVED && each.sizeBytes() <= 1442);
    assertThat(path.parts.get(SINGLES + 14).trainPosition()).isEqualTo(14);
    assertThat(path.outcomes.get(SINGLES + 14).sizeBytes()).isEqualTo(1442);
  }

  @Test
  void aFrameOfSeveralRepliesCountsAsThoseReplies() {
    repliesInFrame = place -> place < 4 ? 1 : 8;
    exchange(nowNs, nowNs, 80, 28, 1400, Set.of());
    nowNs += 50_000_000;
    singles();

    Found path = path();

    assertThat(path.outcomes)
        .hasSize(2 * SINGLES + 28)
        .allMatch(each -> each.fate() == Fate.RECEIVED);
    assertThat(path.parts.get(SINGLES + 27)).isEqualTo(new Part(EXTRA_REPLY, 27, 1442));
  }

  @Test
  void aReplyLeftWhenTheNextOneSaysThatItDid() {
    List<Outcome> outcomes = path().outcomes;

    assertThat(outcomes.subList(0, SINGLES - 1))
        .allMatch(each -> each.replySendNs() - each.arrivalNs() == KERNEL_NS);
  }

  @Test
  void aSendersSlowSpellAndItsLongTrainsDoNotMoveThePlaceOfCapture() {
    train(400, 1400, 88);
    for (int i = 0; i < 40; i++) {
      exchange(nowNs, nowNs + 1_200_000 + 100_000L * i, 88, 1, 88, Set.of());
      nowNs += 10_000_000;
    }
    for (int i = 0; i < 300; i++) {
      exchange(nowNs, nowNs, 88, 1, 88, Set.of());
      nowNs += 10_000_000;
    }

    Found path = path();

    assertThat(path.detail("captured_at")).isEqualTo("sender");
    assertThat(path.count(PathEvent.PATH_CHANGED)).isZero();
    assertThat(path.roundTripsNs()).hasSize(SINGLES + 740);
  }

  private Found path() {
    return Analysis.of(capture).onlyPath();
  }

  private void singles() {
    for (int i = 0; i < SINGLES; i++) {
      train(1, 88, 88);
    }
  }

  /** Returns when its last packet left. */
  private long train(int packets, int bytes, int replyBytes) {
    long stampNs = nowNs;
    for (int i = 0; i < packets; i++) {
      exchange(stampNs, stampNs + 10_000L * i, bytes, 1, replyBytes, Set.of());
    }
    nowNs += 30_000_000;
    return stampNs + 10_000L * (packets - 1);
  }

  private void exchange(
      long stampNs, long leftNs, int bytes, int count, int replyBytes, Set<Integer> lost) {
    byte[] base = Packets.stampRequest(sequence++, stampNs, 1);
    byte[] control =
        ByteBuffer.allocate(16)
            .putInt(0x000C000C)
            .putShort((short) replyBytes)
            .putShort((short) count)
            .array();
    byte[] request = join(base, hex("80070010"), new byte[16], control);
    capture.ip(leftNs, Packets.udp(SENDER, REFLECTOR, 64, request, bytes - 80), bytes - 80);
    long arrivedNs = leftNs + ONE_WAY_NS;
    for (int i = 0; i < count; i += repliesInFrame.applyAsInt(i)) {
      int unseen = repliesInFrame.applyAsInt(i) * replyBytes - 80;
      long writtenNs = arrivedNs + 10_000L * i;
      byte[] previous = Packets.stampRequest(replies - 1, lastReplyNs, 0);
      byte[] followUp = ByteBuffer.allocate(20).putInt(0x00070010).put(previous, 0, 12).array();
      byte[] reply =
          join(Packets.stampReply(replies++, arrivedNs, writtenNs, base), followUp, control);
      replies += repliesInFrame.applyAsInt(i) - 1;
      lastReplyNs = writtenNs + KERNEL_NS;
      if (!lost.contains(i)) {
        capture.ip(
            lastReplyNs + ONE_WAY_NS, Packets.udp(REFLECTOR, SENDER, 60, reply, unseen), unseen);
      }
    }
  }
}
