package io.queuescope.collector.internal.diagnosis;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Quantities;
import io.queuescope.collector.internal.link.Reading;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.timeline.Way;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Objects;

/** The clauses that summaries are made of. They claim no more than the reading holds. */
final class Wording {
  /** A lower bound below this says more about the probes than about the link. */
  private static final double LEAST_TELLING_BOUND_BPS = 1e6;

  /** A lower bound on the use below this says nothing. */
  private static final double LEAST_TELLING_USE = 0.05;

  /** An overload below this is within the load's error. */
  private static final double LEAST_TELLING_OVERLOAD = 1.05;

  /** From here up to a second, whole milliseconds are exact enough. */
  private static final double WHOLE_MILLISECONDS_FROM = 0.01;

  private Wording() {}

  /** What users call a direction; a path with only one has no name for it. */
  static String name(Way way) {
    return switch (way) {
      case FORWARD -> "upload";
      case REVERSE -> "download";
      case ROUND_TRIP -> "round trip";
    };
  }

  static String place(Way way) {
    return switch (way) {
      case FORWARD -> "on the way out";
      case REVERSE -> "on the way back";
      case ROUND_TRIP -> "on the way out or back";
    };
  }

  /** Why a direction that is not clear is in its state. */
  static String of(Condition condition, Reading reading) {
    Reading.Recent recent = reading.recent();
    return switch (condition) {
      case TOO_FEW_PROBES ->
          Objects.requireNonNullElse(reading.bottleneck().utilization().reason(), "too few probes");
      case POLICED -> policed(reading);
      case FULL -> link(reading) + " full" + overload(reading) + queue(reading) + lost(reading);
      case OVERFLOWING ->
          link(reading)
              + used(reading)
              + ", overflowing at times, "
              + peaks(reading)
              + lost(reading);
      case STANDING_QUEUE ->
          seconds(waits(reading).median()) + " of queue for half the time or more" + lost(reading);
      case STANDING_QUEUE_OF_LATE ->
          seconds(Objects.requireNonNull(recent).medianWait())
              + " of queue in the last seconds"
              + (rate(reading.bottleneck().capacityBps()).isEmpty()
                  ? ""
                  : ", at "
                      + (reading.bottleneck().capacityBps().known() ? "a " : "")
                      + link(reading));
      case LOSING -> losing(reading.loss());
      case OVERFLOWING_OF_LATE -> link(reading) + " overflowing, " + lostOfLate(reading);
      case LOSING_OF_LATE -> lostOfLate(reading);
      case HEAVILY_USED, QUEUEING, CLEAR ->
          (rate(reading.bottleneck().capacityBps()).isEmpty() && used(reading).isEmpty()
                  ? ""
                  : link(reading) + used(reading) + ", ")
              + peaks(reading)
              + lost(reading);
    };
  }

  /** A clear direction's capacity and use; empty if neither is known. */
  static String briefly(Reading reading) {
    String rate = rate(reading.bottleneck().capacityBps());
    Estimate utilization = reading.bottleneck().utilization();
    if (reading.discipline() == Discipline.POLICER) {
      return reading.bottleneck().capacityBps().known() ? "policed at " + rate : "policed";
    }
    return rate.isEmpty() || !utilization.known()
        ? rate
        : rate + ", " + wholePercent(Intervals.value(utilization)) + " used";
  }

  private static String rate(Estimate capacity) {
    if (capacity.known()) {
      return Quantities.bitRate(Intervals.value(capacity));
    }
    return Intervals.reaches(capacity, LEAST_TELLING_BOUND_BPS)
        ? "at least " + Quantities.bitRate(Intervals.value(capacity))
        : "";
  }

  private static String link(Reading reading) {
    Estimate capacity = reading.bottleneck().capacityBps();
    String kind = reading.discipline() == Discipline.RADIO ? "batching link" : "link";
    String rate = rate(capacity);
    return capacity.known()
        ? rate + " " + kind
        : "a " + kind + (rate.isEmpty() ? "" : " of " + rate);
  }

  private static String used(Reading reading) {
    Estimate utilization = reading.bottleneck().utilization();
    return utilization.value() == null
            || (!utilization.known() && !Intervals.reaches(utilization, LEAST_TELLING_USE))
        ? ""
        : (utilization.known() ? " " : " at least ")
            + wholePercent(Intervals.value(utilization))
            + " used";
  }

  private static String overload(Reading reading) {
    Estimate load = reading.bottleneck().load();
    return load.known()
            && Intervals.value(load) >= LEAST_TELLING_OVERLOAD
            && Intervals.low(load) > 1
        ? ", offered " + wholePercent(Intervals.value(load))
        : "";
  }

  private static String queue(Reading reading) {
    String wait = seconds(waits(reading).median());
    return reading.discipline() == Discipline.FAIR
        ? ", but fair queueing keeps a light flow's queue at " + wait
        : ", " + wait + " of queue";
  }

  private static String peaks(Reading reading) {
    return (reading.discipline() == Discipline.FAIR
            ? "a light flow queues for up to "
            : "queues of up to ")
        + seconds(waits(reading).p99());
  }

  private static String lost(Reading reading) {
    Reading.Loss loss = reading.loss();
    return loss.lost() == 0
        ? ""
        : ", "
            + percent(loss.share(loss.lost()))
            + " lost"
            + (loss.own() ? "" : " in the round trip");
  }

  private static String lostOfLate(Reading reading) {
    Reading.Recent recent = Objects.requireNonNull(reading.recent());
    return percent((double) recent.lost() / recent.samples()) + " lost in the last seconds";
  }

  private static String policed(Reading reading) {
    Estimate capacity = reading.bottleneck().capacityBps();
    return "a policer"
        + (capacity.known() ? " at " + rate(capacity) : "")
        + " drops "
        + percent(reading.loss().share(reading.loss().toCongestion()))
        + " of large packets, with no queue";
  }

  private static String losing(Reading.Loss loss) {
    return percent(loss.share(loss.lost()))
        + " lost"
        + (2 * loss.inOutages() > loss.lost()
            ? ", mostly in outages"
            : ", with no sign of a full link");
  }

  private static Reading.WaitQuantiles waits(Reading reading) {
    return Objects.requireNonNull(reading.waits());
  }

  /** Two significant digits, which is all that a count of probes supports. */
  private static String percent(double share) {
    return Quantities.percent(BigDecimal.valueOf(share).round(new MathContext(2)).doubleValue());
  }

  private static String wholePercent(double share) {
    return Math.round(100 * share) + " %";
  }

  static String seconds(double seconds) {
    return seconds >= WHOLE_MILLISECONDS_FROM && seconds < 1
        ? Math.round(1000 * seconds) + " ms"
        : Quantities.seconds(seconds);
  }
}
