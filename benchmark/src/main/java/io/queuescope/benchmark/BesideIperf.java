package io.queuescope.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.testbed.Bottleneck;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;

/** A minute of each tool on one idle kernel bottleneck, which irtt crosses as other traffic. */
final class BesideIperf {
  private static final long CAPACITY_BPS = 20_000_000;
  private static final int SECONDS = 60;
  private static final int IDLE_SECONDS = 5;

  /** A full frame over the TCP payload in it, with the timestamp option. */
  private static final double FRAME_PER_PAYLOAD = 1514.0 / 1448;

  private static final Results.Table TABLE =
      new Results.Table(
          "Beside iperf3",
          "A minute on 20 Mbit/s",
          "Sent, MB",
          "Delay added: mean, ms",
          "99th percentile, ms",
          "Others' loss, %",
          "Capacity error");

  private final Bottleneck link;
  private final Irtt idle;

  private record Minute(JsonNode output, double megabytes, Irtt others) {}

  private BesideIperf(Lab lab) {
    link = new Bottleneck(lab, CAPACITY_BPS, Bottleneck.Buffer.packets(50));
    link.far().reflector(StampPacket.DEFAULT_PORT);
    link.far().start("iperf3", "--server", "--forceflush").awaitOutput("listening");
    Irtt.serve(link.far(), link.farAddress());
    idle = new Irtt(Irtt.client(link.cross(), link.farAddress(), IDLE_SECONDS));
  }

  static void measure(Lab lab, Results results) {
    BesideIperf rig = new BesideIperf(lab);
    String far = rig.link.farAddress();

    Minute ours = rig.run(Project.launcher(), "probe", far, "--duration", SECONDS, "--json");
    JsonNode capacity = ours.output().requiredAt("/paths/0/bottleneck/capacity_bps");
    rig.add(results, "Queuescope", ours, ShaperAccuracy.judge(capacity, CAPACITY_BPS));

    Minute peer = rig.run("iperf3", "--client", far, "--time", SECONDS, "--json");
    double goodputBps = peer.output().requiredAt("/end/sum_received/bits_per_second").asDouble();
    String error =
        "%s; %s with headers added"
            .formatted(
                Results.error(goodputBps, CAPACITY_BPS),
                Results.error(goodputBps * FRAME_PER_PAYLOAD, CAPACITY_BPS));
    rig.add(results, "iperf3, TCP", peer, error);
    results.add(TABLE, "Ratio", ours.megabytes() / peer.megabytes(), "", "", "", "");
  }

  private Minute run(Object... command) {
    Bottleneck.Counts before = link.counts();
    Child tool = link.near().start(command);
    Irtt others = new Irtt(Irtt.client(link.cross(), link.farAddress(), SECONDS));
    JsonNode output = tool.succeed().json();
    return new Minute(output, (link.counts().nearBytes() - before.nearBytes()) / 1e6, others);
  }

  private void add(Results results, String tool, Minute minute, String capacityError) {
    Irtt others = minute.others();
    results.add(
        TABLE,
        tool,
        minute.megabytes(),
        (others.meanMicros() - idle.meanMicros()) / 1e3,
        (others.percentileMicros(99) - idle.percentileMicros(99)) / 1e3,
        others.lossPercent(),
        capacityError);
  }
}
