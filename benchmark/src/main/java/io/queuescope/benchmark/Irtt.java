package io.queuescope.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import java.util.Arrays;
import java.util.stream.StreamSupport;

/** The round trips that one run of irtt saw, at 100 packets a second. */
final class Irtt {
  private static final int PORT = 2112;

  private final double[] sortedMicros;
  private final int sent;

  /** Waits for a {@link #client} to end. */
  Irtt(Child client) {
    JsonNode trips = client.succeed().json().required("round_trips");
    sent = trips.size();
    sortedMicros =
        StreamSupport.stream(trips.spliterator(), false)
            .map(trip -> trip.at("/delay/rtt"))
            .filter(JsonNode::isNumber)
            .mapToDouble(nanos -> nanos.asDouble() / 1e3)
            .sorted()
            .toArray();
  }

  static void serve(Host host, String address) {
    host.start("irtt", "server", "-i", 0, "-b", address + ":" + PORT)
        .await("irtt's socket", () -> host.listensOnUdp(PORT));
  }

  static Child client(Host host, String address, int seconds) {
    return host.start(
        "irtt", "client", "-Q", "-i", "10ms", "-d", seconds + "s", "-o", "-", address + ":" + PORT);
  }

  double percentileMicros(int percent) {
    return sortedMicros[sortedMicros.length * percent / 100];
  }

  double meanMicros() {
    return Arrays.stream(sortedMicros).average().orElseThrow();
  }

  double lossPercent() {
    return 100.0 * (sent - sortedMicros.length) / sent;
  }
}
