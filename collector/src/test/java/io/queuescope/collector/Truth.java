package io.queuescope.collector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.collector.Estimate.Status;

/** Holds estimates against what was simulated. */
final class Truth {
  private Truth() {}

  /** Estimated, within {@code share} of the truth, with an interval that holds it. */
  static void assertEstimates(Estimate found, double truth, double share) {
    assertThat(found.status()).as("%s", found).isEqualTo(Status.ESTIMATED);
    assertThat(found.value()).isCloseTo(truth, within(share * truth));
    assertThat(truth).isBetween(found.low(), found.high());
  }

  static void assertLoad(PathReport report, double truth, double tolerance) {
    assertEstimates(report.bottleneck().load(), truth, tolerance / truth);
  }

  static void assertBound(Estimate found, double truth) {
    assertThat(found.status()).as("%s", found).isEqualTo(Status.LOWER_BOUND);
    assertThat(found.value()).isPositive().isLessThanOrEqualTo(truth);
    assertThat(found.reason()).isNotBlank();
  }

  /** Whatever it claims is true. */
  static void assertHonest(Estimate found, double truth) {
    switch (found.status()) {
      case UNKNOWN -> assertThat(found.reason()).isNotBlank();
      case LOWER_BOUND -> assertBound(found, truth);
      case ESTIMATED, GIVEN ->
          assertThat(truth).as("%s", found).isBetween(found.low(), found.high());
    }
  }
}
