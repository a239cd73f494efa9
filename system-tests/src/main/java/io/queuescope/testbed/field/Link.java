package io.queuescope.testbed.field;

import java.util.List;

/**
 * One direction of one hop, with its cross traffic.
 *
 * @param discipline as a report should name it
 * @param setup commands for {@code tc}, with DEV for the device
 * @param bufferPackets the room of a tail-drop FIFO that counts packets, or else 0; likewise {@code
 *     bufferBytes}
 * @param traffic the generator's kind and amount; empty if the link is idle
 */
record Link(
    long capacityBps,
    String discipline,
    List<String> setup,
    int bufferPackets,
    int bufferBytes,
    String traffic) {

  /** A hop that limits nothing. */
  static final Link OPEN = new Link(0, "", List.of(), 0, 0, "");

  private static final int ROOMY_PACKETS = 1000;
  private static final int TWO_FRAMES_BYTES = 3100;
  private static final long UNLIMITED_BPS = 100_000_000_000L;

  /** A line that sends one packet after the other, behind a FIFO. */
  static Link wire(int mbps, int bufferPackets) {
    String netem = "netem rate " + mbps + "mbit limit " + bufferPackets;
    return new Link(bps(mbps), "fifo", root(netem), bufferPackets, 0, "");
  }

  static Link wire(int mbps) {
    return wire(mbps, ROOMY_PACKETS);
  }

  /** A fast line that drops packets at random. */
  static Link lossy(double percent) {
    return new Link(UNLIMITED_BPS, "fifo", root("netem loss " + percent + "%"), 0, 0, "");
  }

  /** Sends what has gathered in batches, some milliseconds apart, as Wi-Fi, LTE and cable do. */
  static Link radio(int mbps, int leastGapMs, int mostGapMs, double lossPercent) {
    String netem =
        "netem rate %smbit limit %s slot %sms %sms loss %s%%"
            .formatted(mbps, ROOMY_PACKETS, leastGapMs, mostGapMs, lossPercent);
    return new Link(bps(mbps), "radio", root(netem), 0, 0, "");
  }

  static Link fqCodel(int mbps) {
    return new Link(bps(mbps), "fair", shaper(mbps, TWO_FRAMES_BYTES, "fq_codel"), 0, 0, "");
  }

  static Link pie(int mbps) {
    return new Link(bps(mbps), "aqm", shaper(mbps, TWO_FRAMES_BYTES, "pie limit 500"), 0, 0, "");
  }

  static Link cake(int mbps) {
    return new Link(
        bps(mbps), "fair", root("cake bandwidth " + mbps + "mbit besteffort"), 0, 0, "");
  }

  /** A token bucket that lets a burst pass at full speed, over a FIFO. */
  static Link bucket(int mbps, int burstBytes, int bufferBytes) {
    List<String> setup = shaper(mbps, burstBytes, "bfifo limit " + bufferBytes);
    return new Link(bps(mbps), "fifo", setup, 0, bufferBytes, "");
  }

  static Link policer(int mbps, int burstBytes) {
    String filter =
        "filter add dev DEV egress prio 2 matchall action police rate %smbit burst %s drop"
            .formatted(mbps, burstBytes);
    return new Link(bps(mbps), "policer", List.of(filter), 0, 0, "");
  }

  /** Under a share of its capacity, in one of the kinds that {@code traffic.c} lists. */
  Link loaded(String kind, double share) {
    return under(kind + " " + Math.round(share * capacityBps));
  }

  /** Under endless TCP transfers, with {@code cubic} or {@code bbr} as their congestion control. */
  Link filled(String control, int flows) {
    return under(control + " " + flows);
  }

  boolean carriesTcp() {
    return traffic.matches("(web|cubic|bbr) .*");
  }

  private Link under(String crossTraffic) {
    return new Link(capacityBps, discipline, setup, bufferPackets, bufferBytes, crossTraffic);
  }

  private static long bps(int mbps) {
    return mbps * 1_000_000L;
  }

  private static List<String> root(String qdisc) {
    return List.of("qdisc add dev DEV root " + qdisc);
  }

  private static List<String> shaper(int mbps, int burstBytes, String queue) {
    return List.of(
        "qdisc add dev DEV root handle 1: htb default 1",
        "class add dev DEV parent 1: classid 1:1 htb rate %smbit burst %s cburst %s quantum 1514"
            .formatted(mbps, burstBytes, burstBytes),
        "qdisc add dev DEV parent 1:1 " + queue);
  }
}
