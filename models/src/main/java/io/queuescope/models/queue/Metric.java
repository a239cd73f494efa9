package io.queuescope.models.queue;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The five metrics that the schemes combine. */
enum Metric {
  LOSS,
  UTILIZATION,
  RESPONSE_TIME,
  LOSS_AFTER_LOSS,
  SUCCESS_AFTER_SUCCESS;

  /** Smaller probabilities count as 0: their odds would overflow. */
  private static final double LEAST = 1e-300;

  @Nullable Double in(Observation seen) {
    return switch (this) {
      case LOSS -> seen.loss();
      case UTILIZATION -> seen.utilization();
      case RESPONSE_TIME -> seen.responseSeconds();
      case LOSS_AFTER_LOSS -> seen.lossAfterLoss();
      case SUCCESS_AFTER_SUCCESS -> seen.successAfterSuccess();
    };
  }

  /** NaN if it was not observed. */
  double of(Observation seen) {
    Double value = in(seen);
    return value == null ? Double.NaN : value;
  }

  /** The refusal if this metric, as observed, leaves the queue open; otherwise null. */
  @Nullable Inference uninformative(Observation seen) {
    double value = of(seen);
    if (Double.isNaN(value)) {
      return Inference.notIdentifiable(this + " was not observed");
    }
    if ((this == LOSS && value >= 0 && value < LEAST)
        || (this == SUCCESS_AFTER_SUCCESS && value == 1)) {
      return Inference.notIdentifiable("no loss was seen, so any large buffer fits");
    }
    if (this == UTILIZATION && value == 1) {
      return Inference.notIdentifiable("the queue never emptied, so any large buffer fits");
    }
    if ((this == LOSS_AFTER_LOSS || this == SUCCESS_AFTER_SUCCESS) && seen.probeRatePps() == 0) {
      return Inference.notIdentifiable(this + " says nothing without a probe rate");
    }
    return null;
  }

  /** The refusal if no queue gives this metric its observed value; otherwise null. */
  @Nullable Inference impossible(Observation seen) {
    double value = of(seen);
    if (this == RESPONSE_TIME) {
      return value >= LEAST && Double.isFinite(value)
          ? null
          : Inference.noSolution(this + " must be above 0");
    }
    return value >= LEAST && value < 1
        ? null
        : Inference.noSolution(this + " must be above 0 and below 1");
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
