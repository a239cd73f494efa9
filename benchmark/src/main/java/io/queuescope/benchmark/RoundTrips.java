package io.queuescope.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;

/** What each tool reads on loopback, where nearly all of the delay is the tool's own. */
final class RoundTrips {
  private static final int SECONDS = 15;

  private RoundTrips() {}

  static void measure(Lab lab, Results results) {
    Host host = lab.host("loopback");
    Irtt.serve(host, "127.0.0.1");
    Irtt peer = new Irtt(Irtt.client(host, "127.0.0.1", SECONDS));
    host.reflector(StampPacket.DEFAULT_PORT);
    JsonNode delay =
        host.queuescope("probe", "127.0.0.1", "--train-rate", 0, "--duration", SECONDS, "--json")
            .succeed()
            .json()
            .requiredAt("/paths/0/delay");
    for (int percent : new int[] {50, 99}) {
      results.ratio(
          "Loopback round trip, " + percent + "th percentile",
          new Results.Figure(1e6 * delay.required("rtt_p" + percent + "_seconds").asDouble(), "µs"),
          new Results.Figure(peer.percentileMicros(percent), "µs, irtt"),
          0.25);
    }
  }
}
