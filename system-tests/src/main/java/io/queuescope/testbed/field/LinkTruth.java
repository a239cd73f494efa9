package io.queuescope.testbed.field;

import io.queuescope.testbed.field.FieldPath.Placed;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What a link did during a run, by the kernel's counts. Rates count whole Ethernet frames.
 *
 * @param outward whether it is on the way out
 * @param load all that was offered, over the capacity
 * @param utilization all that was carried, over the capacity
 * @param bufferSeconds NaN unless it is a tail-drop FIFO
 */
public record LinkTruth(
    boolean outward,
    int hop,
    String discipline,
    double capacityBps,
    double load,
    double utilization,
    double bufferSeconds) {

  private static final Pattern SENT_BYTES = Pattern.compile("\"tx\":\\{\"bytes\":(\\d+)");
  private static final Pattern OFFERED_BYTES = Pattern.compile("Sent (\\d+) bytes");
  private static final Pattern OFFERED_PACKETS = Pattern.compile("Sent \\d+ bytes (\\d+) pkt");

  /** The prober's and the target's counts come before the links'. */
  private static final int END_HOSTS = 2;

  /** The lightest load of any path is eight times this. */
  private static final double LEAST_CROSS_LOAD = 0.01;

  /**
   * What was offered and what was carried are read some milliseconds apart, so they can differ by
   * this share of the capacity with nothing lost.
   */
  private static final double COUNTING_ERROR = 5e-4;

  /** Each link of the path, from two outputs of {@link Network}'s count. */
  static List<LinkTruth> between(FieldPath path, String before, String after) {
    double seconds = uptimeSeconds(after) - uptimeSeconds(before);
    List<LinkTruth> truths = new ArrayList<>();
    for (Placed placed : path.links()) {
      int index = truths.size();
      Link link = placed.link();
      boolean outward = placed.device().equals("out");
      double roomBytes = link.capacityBps() * seconds / 8;
      double offeredBytes = growth(OFFERED_BYTES, index, before, after);
      double probeBytes = growth(SENT_BYTES, outward ? 0 : 1, before, after);
      if (!link.traffic().isEmpty() && offeredBytes - probeBytes < LEAST_CROSS_LOAD * roomBytes) {
        throw new IllegalStateException("the cross traffic of " + path + " did not run");
      }
      double packetBytes = offeredBytes / growth(OFFERED_PACKETS, index, before, after);
      double bufferBytes = link.bufferBytes() + link.bufferPackets() * packetBytes;
      truths.add(
          new LinkTruth(
              outward,
              placed.hop(),
              link.discipline(),
              link.capacityBps(),
              offeredBytes / roomBytes,
              growth(SENT_BYTES, END_HOSTS + index, before, after) / roomBytes,
              bufferBytes > 0 ? 8 * bufferBytes / link.capacityBps() : Double.NaN));
    }
    return truths;
  }

  public double availableBps() {
    return Math.max(0, capacityBps * (1 - utilization));
  }

  boolean full() {
    return utilization > 0.95 || load > 1;
  }

  /** The states that describe it fairly. Between the plain cases, either of two does. */
  public Set<String> fairStates() {
    double loss = load - utilization > COUNTING_ERROR ? 1 - utilization / load : 0;
    if (full()) {
      return Set.of("congested");
    }
    if (utilization < 0.15 && loss < 0.001) {
      return Set.of("clear");
    }
    return utilization < 0.65 && loss < 0.005
        ? Set.of("clear", "busy")
        : Set.of("busy", "congested");
  }

  private static double uptimeSeconds(String count) {
    return Double.parseDouble(count.lines().findFirst().orElseThrow());
  }

  private static double growth(Pattern counter, int index, String before, String after) {
    return read(counter, index, after) - read(counter, index, before);
  }

  private static double read(Pattern counter, int index, String count) {
    return Double.parseDouble(counter.matcher(count).results().toList().get(index).group(1));
  }
}
