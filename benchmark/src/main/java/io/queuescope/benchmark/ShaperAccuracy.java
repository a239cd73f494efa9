package io.queuescope.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Bottleneck;
import io.queuescope.testbed.Lab;
import java.time.Duration;

/** A minute of default probing, without hints, against the kernel's counts of cross traffic. */
final class ShaperAccuracy {
  private static final long CAPACITY_BPS = 10_000_000;
  private static final int BUFFER_PACKETS = 50;
  private static final int FRAME_BYTES = 1500;
  private static final int SECONDS = 60;

  /** The path is first seen empty, as a long-running agent would have seen it. */
  private static final Duration EMPTY = Duration.ofSeconds(3);

  private static final int HTTP_PORT = 9862;

  private static final Results.Table TABLE =
      new Results.Table(
          "Error across a Linux shaper",
          "True load on 10 Mbit/s",
          "Capacity",
          "Cross traffic",
          "Load",
          "Buffer in packets");

  private ShaperAccuracy() {}

  /** The two paths mostly wait, so they share their minute. */
  static void measure(Lab lab, Results results) {
    try (Lab second = new Lab()) {
      Bottleneck busy = probed(lab);
      Bottleneck overloaded = probed(second);
      Await.pause(EMPTY);
      Duration longEnough = Duration.ofSeconds(2 * SECONDS);
      busy.startCrossTraffic(0.6, longEnough, FRAME_BYTES);
      overloaded.startCrossTraffic(1.2, longEnough, FRAME_BYTES);
      // Reports trail by the timeout and the estimators' turn; the window must hold none of before.
      Await.pause(Duration.ofSeconds(5));
      Bottleneck.Counts busyBefore = busy.counts();
      Bottleneck.Counts overloadedBefore = overloaded.counts();
      Await.pause(Duration.ofSeconds(SECONDS));
      add(results, busy, busyBefore);
      add(results, overloaded, overloadedBefore);
    }
  }

  private static Bottleneck probed(Lab lab) {
    Bottleneck link = new Bottleneck(lab, CAPACITY_BPS, Bottleneck.Buffer.packets(BUFFER_PACKETS));
    link.far().reflector(StampPacket.DEFAULT_PORT);
    link.near().agent(lab.file("agent.yaml", "targets: [" + link.farAddress() + "]"), HTTP_PORT);
    return link;
  }

  private static void add(Results results, Bottleneck link, Bottleneck.Counts before) {
    Bottleneck.Truth truth = link.truthSince(before);
    JsonNode found =
        link.near()
            .get("http://127.0.0.1:" + HTTP_PORT + "/api/v1/paths")
            .json()
            .requiredAt("/paths/0/bottleneck");
    results.add(
        TABLE,
        truth.load(),
        judge(found.required("capacity_bps"), CAPACITY_BPS),
        judge(found.required("cross_bps"), truth.crossBps()),
        judge(found.required("load"), truth.load()),
        judge(found.required("buffer_packets"), BUFFER_PACKETS));
  }

  /** An estimate's error, and whether its interval or bound holds the truth. */
  static String judge(JsonNode estimate, double truth) {
    double value = estimate.path("value").asDouble();
    boolean covered =
        estimate.path("low").asDouble() <= truth && truth <= estimate.path("high").asDouble();
    return switch (estimate.required("status").asText()) {
      case "estimated" -> Results.error(value, truth) + (covered ? "" : ", interval missed");
      case "lower_bound" -> "at least " + Results.number(value) + (value <= truth ? "" : ", wrong");
      default -> "unknown";
    };
  }
}
