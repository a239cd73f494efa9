package io.queuescope.benchmark;

import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import java.util.List;
import java.util.stream.IntStream;

/** Whether probes really leave as a Poisson process, by tcpdump's clock and not our own. */
final class SendGaps {
  private static final int GAPS = 2000;

  /** The timer's resolution in docs/probing.md: one wake-up, and a share of the mean gap. */
  private static final double WAKE_UP_SECONDS = 120e-6;

  private static final double SLIP_SHARE = 0.01;

  private static final int WARM_UP_SECONDS = 2;

  private SendGaps() {}

  static void measure(Lab lab, Results results) {
    Host host = lab.host("loopback");
    host.reflector(StampPacket.DEFAULT_PORT);
    for (int rate : new int[] {100, 1000}) {
      double[] gaps = capture(host, rate);
      double statistic = AndersonDarling.statistic(gaps, WAKE_UP_SECONDS + SLIP_SHARE / rate);
      results.target(
          "Send gaps at %,d/s: Anderson-Darling".formatted(rate),
          "%.2f; %.2f with no allowance".formatted(statistic, AndersonDarling.statistic(gaps, 0)),
          "under %.2f".formatted(AndersonDarling.ONE_PERCENT_POINT),
          statistic < AndersonDarling.ONE_PERCENT_POINT);
    }
  }

  private static double[] capture(Host host, int rate) {
    int skipped = WARM_UP_SECONDS * rate;
    Child tcpdump =
        host.start(
                List.of("tcpdump", "-i", "lo", "-nq", "-ttttt", "--nano", "-s", 96),
                List.of("-c", skipped + GAPS + 1, "udp dst port " + StampPacket.DEFAULT_PORT))
            .awaitOutput("listening on");
    Child sender =
        host.queuescope("probe", "127.0.0.1", "--rate", rate, "--train-rate", 0, "--duration", 60);
    double[] times =
        tcpdump.succeed().stdout().lines().skip(skipped).mapToDouble(SendGaps::seconds).toArray();
    sender.terminate();
    return IntStream.range(0, GAPS).mapToDouble(i -> times[i + 1] - times[i]).toArray();
  }

  /** A line starts with the time since the first packet, as 00:00:01.234567890. */
  private static double seconds(String line) {
    String[] clock = line.strip().split("[: ]", 4);
    return 60 * Integer.parseInt(clock[1]) + Double.parseDouble(clock[2]);
  }
}
