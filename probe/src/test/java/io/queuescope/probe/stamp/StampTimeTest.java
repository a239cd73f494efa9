package io.queuescope.probe.stamp;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.ProbeOutcome;
import java.time.Instant;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StampTimeTest {
  private static final long SECOND_NS = 1_000_000_000L;
  private static final long NOW_NS = ns("2026-01-01T00:00:00Z");
  private static final int NTP = 0x0001;
  private static final int PTP = 0x4001;

  private static long ns(String instant) {
    return Instant.parse(instant).getEpochSecond() * SECOND_NS;
  }

  @Test
  void everyNanosecondSurvivesTheNtpFormat() {
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 20_000; i++) {
      long timeNs = random.nextLong(ns("1970-01-01T00:00:00Z"), ns("2120-01-01T00:00:00Z"));
      assertThat(StampTime.decode(StampTime.toNtp(timeNs), NTP, timeNs + SECOND_NS))
          .isEqualTo(timeNs);
    }
  }

  @Test
  void theEraIsTheOneNearestTheLocalClock() {
    long wrapNs = ns("2036-02-07T06:28:16Z");

    assertThat(StampTime.toNtp(wrapNs + SECOND_NS)).isEqualTo(1L << 32);
    assertThat(StampTime.decode(1L << 32, NTP, wrapNs - SECOND_NS)).isEqualTo(wrapNs + SECOND_NS);
    assertThat(StampTime.decode(-1L << 32, NTP, wrapNs + SECOND_NS)).isEqualTo(wrapNs - SECOND_NS);
  }

  @ParameterizedTest
  @ValueSource(ints = {NTP, PTP})
  void bothFormatsAreReadWhateverTheZBitClaims(int errorEstimate) {
    long ptp = ((NOW_NS / SECOND_NS + 37) << 32) | 750_000_000;

    assertThat(StampTime.decode(0xed003780c0000000L, errorEstimate, NOW_NS))
        .isEqualTo(NOW_NS + 750_000_000);
    assertThat(StampTime.decode(ptp, errorEstimate, NOW_NS)).isEqualTo(NOW_NS + 37_750_000_000L);
  }

  @Test
  void aClockThatWasNeverSetKeepsItsOwnFormat() {
    assertThat(StampTime.decode((2_208_988_800L + 60) << 32, NTP, NOW_NS))
        .isEqualTo(60 * SECOND_NS);
    assertThat(StampTime.decode((60L << 32) | 5, PTP, NOW_NS)).isEqualTo(60 * SECOND_NS + 5);
  }

  @Test
  void zeroAndImpossibleNanosecondsAreNoTime() {
    assertThat(StampTime.decode(0, NTP, NOW_NS)).isEqualTo(ProbeOutcome.NO_TIME);
    assertThat(StampTime.decode((NOW_NS / SECOND_NS << 32) | SECOND_NS, PTP, NOW_NS))
        .isEqualTo(ProbeOutcome.NO_TIME);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 59, 60, 1_000, 999_999, 16 * SECOND_NS})
  void anErrorEstimateCoversTheErrorAndLittleMore(long errorNs) {
    int field = StampTime.errorEstimate(true, errorNs);
    double statedNs = (field & 0xFF) * Math.pow(2, ((field >> 8) & 0x3F) - 32) * 1e9;

    assertThat(field & 0xC000).isEqualTo(0x8000);
    assertThat(statedNs).isBetween((double) errorNs, errorNs * 1.01 + 0.24);
  }
}
