package io.queuescope.testbed;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;

/**
 * A kernel bottleneck whose counts are the truth: a token bucket over a FIFO, on the way to {@code
 * far} only. Sizes and rates count whole Ethernet frames.
 *
 * <pre>
 * near  --+
 *         router ==(tbf, fifo)==> far
 * cross --+
 * </pre>
 */
public final class Bottleneck {
  /** The smallest bucket that passes a full frame, which makes the shaper most like a link. */
  public static final int ONE_FRAME_BURST_BYTES = 1600;

  private final Host router;
  private final Host near;
  private final Host cross;
  private final Host far;
  private final String nearAddress;
  private final String farAddress;
  private final Buffer buffer;
  private final int burstBytes;
  private volatile long capacityBps;

  /** The waiting room, as {@code tc} names it. */
  public record Buffer(String qdisc, int limit) {
    public static Buffer packets(int limit) {
      return new Buffer("pfifo", limit);
    }

    public static Buffer bytes(int limit) {
      return new Buffer("bfifo", limit);
    }
  }

  /** The kernel's running counts at one moment. */
  public record Counts(
      long atNs, long crossBytes, long crossPackets, long nearBytes, long carriedBytes) {}

  /**
   * Mean rates between two moments.
   *
   * @param crossBps offered by {@code cross}, dropped packets included
   * @param nearBps offered by {@code near}
   */
  public record Truth(
      double crossBps, double crossPps, double nearBps, double load, double utilization) {}

  public Bottleneck(Lab lab, long capacityBps, Buffer buffer) {
    this(lab, capacityBps, buffer, ONE_FRAME_BURST_BYTES);
  }

  public Bottleneck(Lab lab, long capacityBps, Buffer buffer, int burstBytes) {
    this.buffer = buffer;
    this.burstBytes = burstBytes;
    router = lab.host("router");
    near = lab.host("near");
    cross = lab.host("cross");
    far = lab.host("far");
    nearAddress = lab.attach(router, near).second();
    farAddress = lab.attach(router, far).second();
    lab.attach(router, cross);
    setCapacity(capacityBps);
    router.runLine(
        "tc qdisc add dev far parent 1:1 handle 2: " + buffer.qdisc() + " limit " + buffer.limit());
  }

  /** Where the sender belongs. */
  public Host near() {
    return near;
  }

  /** Where the reflector belongs. */
  public Host far() {
    return far;
  }

  /** Where other traffic comes from. */
  public Host cross() {
    return cross;
  }

  /** Its devices are named {@code near}, {@code far} and {@code cross}. */
  public Host router() {
    return router;
  }

  public String nearAddress() {
    return nearAddress;
  }

  public String farAddress() {
    return farAddress;
  }

  public long capacityBps() {
    return capacityBps;
  }

  /** Changes the rate at once, keeping the queued packets and the counts. */
  public void setCapacity(long bitsPerSecond) {
    // The kernel hands a token bucket's limit down to its FIFO, in the FIFO's own unit.
    router.runLine(
        "tc qdisc replace dev far root handle 1: tbf rate %sbit burst %s limit %s"
            .formatted(bitsPerSecond, burstBytes, buffer.limit()));
    capacityBps = bitsPerSecond;
  }

  /**
   * Starts Poisson cross traffic that stops by itself, and returns once it flows.
   *
   * @param load its share of the present capacity
   * @param frameBytes frame sizes from 42 to 1514, each equally likely
   */
  public Child startCrossTraffic(double load, Duration duration, int... frameBytes) {
    return cross
        .start(
            Host.javaCommand(CrossTraffic.class),
            List.of(farAddress, load * capacityBps, duration.toSeconds()),
            Arrays.stream(frameBytes).boxed().toList())
        .awaitOutput(CrossTraffic.STARTED)
        .prioritize("java");
  }

  public Counts counts() {
    // One shell reads the clock next to the counts, however long it takes to get started.
    String script =
        "cd /sys/class/net; date +%s%N; cat cross/statistics/rx_bytes cross/statistics/rx_packets"
            + " near/statistics/rx_bytes far/statistics/tx_bytes";
    long[] read = router.run("sh", "-c", script).lines().mapToLong(Long::parseLong).toArray();
    return new Counts(read[0], read[1], read[2], read[3], read[4]);
  }

  /** What the kernel has counted since {@code before}, against the present capacity. */
  public Truth truthSince(Counts before) {
    Counts now = counts();
    double seconds = (now.atNs() - before.atNs()) / 1e9;
    double crossBps = 8 * (now.crossBytes() - before.crossBytes()) / seconds;
    double nearBps = 8 * (now.nearBytes() - before.nearBytes()) / seconds;
    double carriedBps = 8 * (now.carriedBytes() - before.carriedBytes()) / seconds;
    return new Truth(
        crossBps,
        (now.crossPackets() - before.crossPackets()) / seconds,
        nearBps,
        (crossBps + nearBps) / capacityBps,
        carriedBps / capacityBps);
  }

  /** The FIFO as {@code tc -s} shows it, with {@code drops}, {@code qlen} and {@code options}. */
  public JsonNode fifo() {
    return Response.parse(router.runLine("tc -j -s qdisc show dev far parent 1:1")).get(0);
  }
}
