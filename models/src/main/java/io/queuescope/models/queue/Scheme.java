package io.queuescope.models.queue;

import static io.queuescope.models.queue.Metric.LOSS;
import static io.queuescope.models.queue.Metric.LOSS_AFTER_LOSS;
import static io.queuescope.models.queue.Metric.RESPONSE_TIME;
import static io.queuescope.models.queue.Metric.SUCCESS_AFTER_SUCCESS;
import static io.queuescope.models.queue.Metric.UTILIZATION;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The 21 ways to infer a finite queue from the metrics that probes see. Schemes 1 to 10 use three
 * metrics and also find the service rate; I to XI use two and are given it. Each prints as its
 * published name.
 */
public enum Scheme {
  S1(LOSS, UTILIZATION, RESPONSE_TIME),
  S2(LOSS, UTILIZATION, LOSS_AFTER_LOSS),
  S3(LOSS, UTILIZATION, SUCCESS_AFTER_SUCCESS),
  S4(LOSS, RESPONSE_TIME, LOSS_AFTER_LOSS),
  S5(LOSS, RESPONSE_TIME, SUCCESS_AFTER_SUCCESS),
  S6(UTILIZATION, RESPONSE_TIME, LOSS_AFTER_LOSS),
  S7(UTILIZATION, RESPONSE_TIME, SUCCESS_AFTER_SUCCESS),
  S8(UTILIZATION, LOSS_AFTER_LOSS, SUCCESS_AFTER_SUCCESS),
  S9(RESPONSE_TIME, LOSS_AFTER_LOSS, SUCCESS_AFTER_SUCCESS),
  S10(LOSS, UTILIZATION, RESPONSE_TIME),
  I(LOSS, UTILIZATION),
  II(LOSS, RESPONSE_TIME),
  III(LOSS, LOSS_AFTER_LOSS),
  IV(LOSS, SUCCESS_AFTER_SUCCESS),
  V(UTILIZATION, RESPONSE_TIME),
  VI(UTILIZATION, LOSS_AFTER_LOSS),
  VII(UTILIZATION, SUCCESS_AFTER_SUCCESS),
  VIII(RESPONSE_TIME, LOSS_AFTER_LOSS),
  IX(RESPONSE_TIME, SUCCESS_AFTER_SUCCESS),
  X(LOSS_AFTER_LOSS, SUCCESS_AFTER_SUCCESS),
  XI(LOSS, UTILIZATION);

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<Metric> metrics;

  private final String published = name().replace("S", "");

  Scheme(Metric... metrics) {
    this.metrics = List.of(metrics);
  }

  /**
   * The lowest-numbered scheme for this service whose metrics were all observed: a Roman one if the
   * service rate is known.
   */
  public static Optional<Scheme> firstFor(Service service, Observation seen) {
    return Arrays.stream(values())
        .filter(scheme -> scheme.service() == service)
        .filter(scheme -> scheme.needsServiceRate() == (seen.serviceRatePps() != null))
        .filter(scheme -> scheme.metrics.stream().allMatch(metric -> metric.in(seen) != null))
        .findFirst();
  }

  public Service service() {
    return this == S10 || this == XI ? Service.DETERMINISTIC : Service.EXPONENTIAL;
  }

  public boolean needsServiceRate() {
    return metrics.size() == 2;
  }

  /**
   * Every queue that explains the observation, or the reason why none is given. Never throws, and
   * its cost is bounded whatever the buffer. Metrics that the scheme does not use are ignored.
   */
  public Inference solve(Observation seen) {
    if (!(seen.probeRatePps() >= 0 && Double.isFinite(seen.probeRatePps()))) {
      return Inference.noSolution("the probe rate must be a number that is not negative");
    }
    for (Metric metric : metrics) {
      Inference refusal = metric.uninformative(seen);
      if (refusal != null) {
        return refusal;
      }
    }
    Double serviceRatePps = seen.serviceRatePps();
    if (needsServiceRate()) {
      if (serviceRatePps == null) {
        return Inference.notIdentifiable("the service rate is not known");
      }
      if (!(serviceRatePps > 0 && Double.isFinite(serviceRatePps))) {
        return Inference.noSolution("the service rate must be above 0");
      }
    }
    for (Metric metric : metrics) {
      Inference refusal = metric.impossible(seen);
      if (refusal != null) {
        return refusal;
      }
    }
    return new Inversion(this, seen).solve();
  }

  boolean uses(Metric metric) {
    return metrics.contains(metric);
  }

  @Override
  public String toString() {
    return published;
  }
}
