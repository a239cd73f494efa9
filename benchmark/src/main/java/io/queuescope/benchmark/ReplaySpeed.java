package io.queuescope.benchmark;

import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A whole replay beside tshark printing one field of each packet, and beside a tenth of it. */
final class ReplaySpeed {
  private static final int PACKETS = 2_000_000;

  private ReplaySpeed() {}

  static void measure(Lab lab, Results results) throws IOException {
    Host machine = lab.machine();
    Path file = lab.folder().resolve("probes.pcap");
    Timed ours = replay(machine, file, PACKETS);
    Timed peer =
        Timed.once(
            () ->
                machine.start(
                    List.of("tshark", "-n", "-r", file, "-d", "udp.port==862,twamp.test"),
                    List.of("-T", "fields", "-e", "twamp.test.seq_number")));
    results.ratio("Replay of 2 million packets", ours.time(""), peer.time(", tshark"), 0.05);

    measureTransfers(machine, file, results);

    Timed tenth = replay(machine, file, 1_000_000);
    Timed large = replay(machine, file, 10_000_000);
    String work = "Ten times the capture (10 million): ";
    results.ratio(work + "time", large.time(""), tenth.time(", 1 million"), 11);
    results.ratio(work + "memory", large.memory(""), tenth.memory(", 1 million"), 11);
  }

  private static void measureTransfers(Host machine, Path file, Results results)
      throws IOException {
    TransferCapture.write(file, PACKETS);
    machine.run("sync", file);
    List<String> smallHeap = List.of("env", "QUEUESCOPE_JAVA_OPTS=-Xmx256m");
    Timed ours =
        Timed.medianOfThree(
            () -> machine.start(smallHeap, Project.launcher(), "replay", file, "--json"));
    String limit = ours.child().json().requiredAt("/paths/0/transfer/limited_by").asText();
    if (!limit.equals("bottleneck")) {
      throw new IllegalStateException("a full link's transfers are limited by '" + limit + "'");
    }
    Timed peer =
        Timed.once(() -> machine.start("tshark", "-n", "-q", "-z", "conv,tcp", "-r", file));
    results.ratio(
        "Replay of 2 million TCP packets in a 256 MB heap",
        ours.time(""),
        peer.time(", tshark"),
        0.1);
  }

  private static Timed replay(Host machine, Path file, int packets) throws IOException {
    ProbeCapture.write(file, packets);
    // Or the kernel would write the file out during the measurement.
    machine.run("sync", file);
    Timed run = Timed.medianOfThree(() -> machine.queuescope("replay", file, "--json"));
    long received = run.child().json().requiredAt("/paths/0/probes/received").asLong();
    if (received != packets / 2) {
      throw new IllegalStateException(
          "found " + received + " exchanges in " + packets + " packets");
    }
    return run;
  }
}
