package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.SyntheticCapture.ns;
import static io.queuescope.collector.Fate.LOST_FORWARD;
import static io.queuescope.collector.Fate.RECEIVED;
import static io.queuescope.collector.ProbeOutcome.NO_TIME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.agent.replay.Analysis.Found;
import io.queuescope.agent.replay.Analysis.Outcome;
import io.queuescope.agent.replay.Packets.End;
import io.queuescope.collector.PathEvent;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RtpCaptureTest {
  private static final End FROM = new End("192.0.2.1", 5004);
  private static final End TO = new End("192.0.2.2", 6004);

  private final SyntheticCapture capture = new SyntheticCapture();
  private final Random random = new Random(5);

  @ParameterizedTest
  @CsvSource({
    "0, 8000, 8000",
    "96, 16000, 16000 (inferred)",
    "111, 48000, 48000 (inferred)",
    "97, 44100, 44100 (inferred)"
  })
  void delaysFollowTheMediaClockAcrossBothWraps(int type, int rate, String told) {
    for (int i = 0; i < 500; i++) {
      packet(0.02 * i + 0.001 * (i % 17), type, 65_400 + i, 0xFFFF_0000L + i * (rate / 50L));
    }

    Found path = path();

    assertThat(path.source.poisson()).isFalse();
    assertThat(path.detail("clock_rate")).isEqualTo(told);
    assertThat(path.outcomes).hasSize(500);
    for (int i = 0; i < 500; i++) {
      Outcome outcome = path.outcomes.get(i);
      assertThat(outcome.arrivalNs() - outcome.sendNs())
          .isCloseTo(1_000_000L * (i % 17), within(2L));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0 2 1, 0",
    "0 3 1 2, 0",
    "0 8 4 2 1 3 6 5 7, 0",
    "0 3 1 2, 0.02",
    "0 8 4 2 1 3 6 5 7, 0.01"
  })
  void framesSentAheadOfTheirTurnShowOnlyThePathsDelay(String sendingOrder, double loss) {
    int[] group =
        Arrays.stream(sendingOrder.split(" ", -1)).skip(1).mapToInt(Integer::parseInt).toArray();
    int sequence = 0;
    for (int frame = 0; frame < 800; frame++) {
      int shown =
          frame == 0
              ? 0
              : (frame - 1) / group.length * group.length + group[(frame - 1) % group.length];
      boolean lost = frame > 20 && random.nextDouble() < loss;
      for (int part = 0; part < 3; part++, sequence++) {
        if (!lost) {
          packet(
              0.04 * frame + 1e-4 * part + (frame >= 400 ? 0.007 : 0), 96, sequence, 3600L * shown);
        }
      }
    }

    List<Outcome> timed =
        path().outcomes.stream().filter(each -> each.arrivalNs() != NO_TIME).toList();

    assertThat(timed).hasSizeGreaterThan(600);
    // The capture may end within a group, whose last frames then have no certain turn.
    for (Outcome outcome : timed.subList(0, timed.size() - group.length)) {
      long queuedNs = outcome.arrivalNs() >= SyntheticCapture.ns(16) ? 7_000_000 : 0;
      assertThat(outcome.arrivalNs() - outcome.sendNs()).isCloseTo(queuedNs, within(2L));
    }
  }

  @Test
  void timesThatComeInBatchesGiveLossButNoDelay() {
    for (int i = 0; i < 1000; i++) {
      if (i != 500) {
        packet(Math.ceil(0.02 * i + 0.001), 0, i, 160L * i);
      }
    }

    assertThat(Analysis.of(capture).findingCodes()).containsExactly("coarse_clock");
    assertThat(path().count(LOST_FORWARD)).isOne();
    assertThat(path().outcomes.stream().filter(each -> each.arrivalNs() != NO_TIME))
        .hasSizeLessThan(50);
  }

  @Test
  void aSecondOfJitterDoesNotPassForTheNextClockRate() {
    for (int i = 0; i < 700; i++) {
      packet(Math.ceil((0.06 * i + 0.01) / 1.04) * 1.04 + 1e-5 * i, 120, i, 2880L * i);
    }

    assertThat(path().detail("clock_rate")).isEqualTo("48000 (inferred)");
  }

  @Test
  void anUnusualClockRateGivesLossButNoDelay() {
    for (int i = 0; i < 500; i++) {
      if (i != 100) {
        packet(0.02 * i, 96, i, 1234L * i);
      }
    }

    assertThat(path().count(LOST_FORWARD)).isOne();
    assertThat(path().outcomes).allMatch(outcome -> outcome.arrivalNs() == NO_TIME);
  }

  @Test
  void heavyRandomLossIsCountedExactly() {
    int lost = 0;
    for (int i = 0; i < 3000; i++) {
      if (i > 1 && i < 2999 && random.nextDouble() < 0.4) {
        lost++;
      } else {
        packet(0.02 * i, 0, i, 160L * i);
      }
    }

    assertThat(path().count(LOST_FORWARD)).isEqualTo(lost);
    assertThat(path().count(RECEIVED)).isEqualTo(3000 - lost);
  }

  @ParameterizedTest
  @CsvSource({
    "34, 1700, 272000",
    "34, 0, 272000",
    "34, 0, 0",
    "0, 1700, 0",
    "0, 40, 0",
    "0, -5000, 999999",
    "0, 0, -999999"
  })
  void aPauseOrAJumpIsNeitherLossNorDelay(double pause, int numbers, long ticks) {
    for (int i = 0; i < 400; i++) {
      int after = i / 200;
      packet(0.02 * i + after * pause, 8, i + after * numbers, 160L * i + after * ticks);
    }

    assertThat(path().outcomes)
        .hasSize(400)
        .allMatch(outcome -> outcome.fate() == RECEIVED && outcome.arrivalNs() == outcome.sendNs());
  }

  @Test
  void duplicatesAndReorderingAreNoLoss() {
    for (int i = 0; i < 400; i++) {
      packet(0.02 * i + (i % 100 == 50 ? 0.05 : 0), 0, i, 160L * i);
    }
    packet(2.01, 0, 100, 16_000);

    assertThat(path().outcomes).hasSize(400).allMatch(outcome -> outcome.fate() == RECEIVED);
    assertThat(path().count(PathEvent.REORDERED)).isEqualTo(4);
    assertThat(path().count(PathEvent.DUPLICATE)).isOne();
  }

  @Test
  void ofAVideoFrameOnlyTheFirstPacketIsTimed() {
    for (int i = 0; i < 2000; i++) {
      int frame = i / 10;
      packet(0.04 * frame + 0.002 * (i % 10), 96, i, 3600L * frame);
    }

    assertThat(path().outcomes)
        .hasSize(2000)
        .filteredOn(outcome -> outcome.arrivalNs() != NO_TIME)
        .hasSize(200)
        .allMatch(outcome -> outcome.arrivalNs() == outcome.sendNs());
  }

  @Test
  void randomPayloadsAreNoStream() {
    for (int i = 0; i < 20_000; i++) {
      byte[] payload = new byte[16];
      random.nextBytes(payload);
      capture.ip(ns(0.001 * i), Packets.udp(FROM, TO, 64, payload, 100), 100);
    }

    assertThat(Analysis.of(capture).paths).isEmpty();
  }

  private void packet(double seconds, int type, int sequence, long timestamp) {
    capture.ip(
        ns(seconds),
        Packets.udp(FROM, TO, 60, Packets.rtp(type, sequence, timestamp, 77), 160),
        160);
  }

  private Found path() {
    return Analysis.of(capture).onlyPath();
  }
}
