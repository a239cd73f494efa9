package io.queuescope.collector;

import io.queuescope.collector.PathReport.Bottleneck;
import java.util.function.Function;

/**
 * The figures of a {@link Bottleneck}, in the order of its components. Reports, totals, metrics and
 * the terminal all take their names and units from here.
 */
public enum Figure {
  CAPACITY("capacity", Unit.BITS_PER_SECOND, true, "Capacity", "Capacity of the bottleneck"),
  CROSS(
      "cross",
      Unit.BITS_PER_SECOND,
      false,
      "Cross traffic",
      "Traffic that others offer to the bottleneck"),
  AVAILABLE("available", Unit.BITS_PER_SECOND, false, "Available", "Capacity that is left unused"),
  LOAD("load", Unit.RATIO, false, "Load", "Offered traffic over capacity"),
  UTILIZATION(
      "utilization",
      Unit.RATIO,
      false,
      "Utilization",
      "Share of the time that the bottleneck is busy"),
  BUFFER_SECONDS("buffer", Unit.SECONDS, true, "Buffer", "Time that a full buffer takes to drain"),
  BUFFER_BYTES("buffer", Unit.BYTES, true, "Buffer size", "Size of the buffer"),
  BUFFER_PACKETS(
      "buffer",
      Unit.PACKETS,
      true,
      "Buffer places",
      "Places in the buffer, with the one in service"),
  CROSS_PACKETS(
      "cross",
      Unit.PACKETS_PER_SECOND,
      false,
      "Cross packets",
      "Packets that others offer to the bottleneck"),
  PACKET_SIZE("packet_size", Unit.BYTES, true, "Packet size", "Mean packet size at the bottleneck"),
  FREE_BUFFER_BYTES(
      "free_buffer",
      Unit.BYTES,
      false,
      "Free buffer size",
      "Mean room that an arriving burst finds"),
  FREE_BUFFER_SECONDS(
      "free_buffer",
      Unit.SECONDS,
      false,
      "Free buffer",
      "Mean room that an arriving burst finds, as time to drain");

  /** What a figure is measured in. */
  public enum Unit {
    BITS_PER_SECOND("_bps"),
    RATIO(""),
    SECONDS("_seconds"),
    BYTES("_bytes"),
    PACKETS("_packets"),
    PACKETS_PER_SECOND("_pps");

    private final String keySuffix;

    Unit(String keySuffix) {
      this.keySuffix = keySuffix;
    }

    /** A value with this unit, for people to read. */
    public String format(double value) {
      return switch (this) {
        case BITS_PER_SECOND -> Quantities.bitRate(value);
        case RATIO -> Quantities.percent(value);
        case SECONDS -> Quantities.seconds(value);
        case BYTES -> Quantities.bytes(value);
        case PACKETS -> Quantities.number(value) + " packets";
        case PACKETS_PER_SECOND -> Quantities.number(value) + " packets/s";
      };
    }
  }

  private final String stem;
  private final Unit unit;
  private final boolean ofTheLink;
  private final String label;
  private final String description;

  Figure(String stem, Unit unit, boolean ofTheLink, String label, String description) {
    this.stem = stem;
    this.unit = unit;
    this.ofTheLink = ofTheLink;
    this.label = label;
    this.description = description;
  }

  /** The bottleneck that has {@code estimates} of the figures. */
  public static Bottleneck bottleneck(Function<Figure, Estimate> estimates) {
    return new Bottleneck(
        estimates.apply(CAPACITY),
        estimates.apply(CROSS),
        estimates.apply(AVAILABLE),
        estimates.apply(LOAD),
        estimates.apply(UTILIZATION),
        estimates.apply(BUFFER_SECONDS),
        estimates.apply(BUFFER_BYTES),
        estimates.apply(BUFFER_PACKETS),
        estimates.apply(CROSS_PACKETS),
        estimates.apply(PACKET_SIZE),
        estimates.apply(FREE_BUFFER_BYTES),
        estimates.apply(FREE_BUFFER_SECONDS));
  }

  public Estimate of(Bottleneck bottleneck) {
    return switch (this) {
      case CAPACITY -> bottleneck.capacityBps();
      case CROSS -> bottleneck.crossBps();
      case AVAILABLE -> bottleneck.availableBps();
      case LOAD -> bottleneck.load();
      case UTILIZATION -> bottleneck.utilization();
      case BUFFER_SECONDS -> bottleneck.bufferSeconds();
      case BUFFER_BYTES -> bottleneck.bufferBytes();
      case BUFFER_PACKETS -> bottleneck.bufferPackets();
      case CROSS_PACKETS -> bottleneck.crossPps();
      case PACKET_SIZE -> bottleneck.packetSizeBytes();
      case FREE_BUFFER_BYTES -> bottleneck.freeBufferBytes();
      case FREE_BUFFER_SECONDS -> bottleneck.freeBufferSeconds();
    };
  }

  /** Its name in JSON and in scenarios, such as {@code capacity_bps}. */
  public String key() {
    return stem + unit.keySuffix;
  }

  /** That name without the unit. */
  public String stem() {
    return stem;
  }

  public Unit unit() {
    return unit;
  }

  /**
   * Whether it is a property of the link, which any part of a run may show. The others are
   * averages, which need all of the run.
   */
  public boolean ofTheLink() {
    return ofTheLink;
  }

  /** A heading of a word or two. */
  public String label() {
    return label;
  }

  /** What it means, in one line without a full stop. */
  public String description() {
    return description;
  }
}
