package io.queuescope.probe.transfer.internal;

import static io.queuescope.collector.Quantities.bitRate;
import static io.queuescope.collector.Quantities.percent;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.Quantities;
import java.util.Locale;

/** Says in one clause what limited a transfer, with the figures that show it. */
final class Reason {
  /** A transfer with less than this share of a full link has rivals worth a mention. */
  private static final double MOST_OF_THE_LINK = 0.85;

  private final Diagnosis diagnosis;
  private final Evidence evidence;
  private final Capacity capacity;
  private final Estimate bufferSeconds;
  private final String rate;

  Reason(Diagnosis diagnosis, Capacity capacity, Estimate bufferSeconds) {
    this.diagnosis = diagnosis;
    this.capacity = capacity;
    this.bufferSeconds = bufferSeconds;
    evidence = diagnosis.evidence;
    rate = bitRate(diagnosis.activity.rateBps);
  }

  String of(Limit limit) {
    String lost = percent(evidence.lossShare());
    return switch (limit) {
      case BOTTLENECK -> fullLink() + queue();
      case POLICER ->
          "a policer holds this to "
              + bitRate(capacityOrRateBps())
              + "; it drops "
              + lost
              + " and queues nothing";
      case LOSS ->
          Policing.byChance(evidence)
              ? "random loss of " + lost + " holds this to " + rate + room()
              : "loss of "
                  + lost
                  + " holds this to "
                  + rate
                  + "; it comes in clumps and with no queue, as from a policer, a tiny buffer or a radio";
      case RECEIVER -> "the receiver's window holds this to " + rate + room();
      case SENDER -> sender() + room();
      case UNKNOWN -> unknown();
    };
  }

  private String fullLink() {
    Double bps = capacity.knownBps();
    boolean mostOfIt = bps != null && diagnosis.activity.rateBps >= MOST_OF_THE_LINK * bps;
    if (bps == null || (mostOfIt && capacity.shared && capacity.steady)) {
      return "a full link holds this to " + rate;
    }
    if (mostOfIt) {
      return bitRate(bps) + " link full";
    }
    return bitRate(bps)
        + (capacity.shared
            ? " link full, of which this gets "
            : " link full at times, so this gets ")
        + rate;
  }

  private String queue() {
    double floorSeconds = evidence.floorNs() / 1e9;
    Double buffer = bufferSeconds.value();
    if (buffer == null) {
      return "";
    }
    if (bufferSeconds.known()) {
      return "; its "
          + Quantities.seconds(buffer)
          + " buffer takes the round trip"
          + rise(floorSeconds, buffer);
    }
    double medianSeconds = diagnosis.queue.medianNs / 1e9;
    return floorSeconds + medianSeconds < diagnosis.queue.fromNs / 1e9
        ? ", with little queue"
        : "; its queue takes the median round trip" + rise(floorSeconds, medianSeconds);
  }

  private static String rise(double floorSeconds, double addedSeconds) {
    return " from "
        + Quantities.seconds(floorSeconds)
        + " to "
        + Quantities.seconds(floorSeconds + addedSeconds);
  }

  private String sender() {
    Activity activity = diagnosis.activity;
    String mean = bitRate(diagnosis.meanRateBps());
    if (activity.pausedShare > 0) {
      return String.format(
          Locale.ROOT,
          "the sender had nothing to send %s of the time, and averaged %s",
          percent(activity.pausedShare),
          mean);
    }
    return activity.sustained
        ? "the sender offered only " + rate
        : "the sender was done after "
            + Quantities.bytes((double) evidence.deliveredBytes)
            + ", before it met a limit";
  }

  private String unknown() {
    String moved =
        (diagnosis.steady ? "a steady " : "")
            + rate
            + " with "
            + percent(evidence.lossShare())
            + " lost; ";
    if (!evidence.legs.showEveryQueue()) {
      return moved + "what limits it does not show here, so capture both directions at the sender";
    }
    if (diagnosis.activity.sustained && !evidence.floorIsBeforeTheTransfer()) {
      return moved
          + "a queue that stood before the capture began would not show, so capture from the start or give --base-delay";
    }
    return moved
        + (diagnosis.activity.sustained
            ? "no queue, loss or window explains that, so look at the sender"
            : "no limit shows in the "
                + Quantities.seconds(evidence.durationNs() / 1e9)
                + " captured, so capture for longer");
  }

  private String room() {
    Double bps = capacity.knownBps();
    if (bps == null) {
      return "";
    }
    return "; the path carries "
        + bitRate(bps)
        + (capacity.bps.status() == Estimate.Status.GIVEN ? "" : " in bursts");
  }

  private double capacityOrRateBps() {
    Double bps = capacity.knownBps();
    return bps == null ? diagnosis.activity.rateBps : bps;
  }
}
