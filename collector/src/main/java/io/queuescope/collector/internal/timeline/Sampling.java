package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.PathSource;

/** How the packets of a series were timed by their sender. */
public enum Sampling {
  /** At Poisson instants, which see time averages. */
  POISSON,
  /** At other instants, such as periodic ones, which can lock on to the traffic's rhythm. */
  PERIODIC,
  /** A media stream, whose send times are inferred: its sender's jitter counts as delay. */
  STREAM,
  /** A transfer's segments, which make the queue that they meet. */
  TRANSFER;

  public static Sampling of(PathSource source) {
    if (source.poisson()) {
      return POISSON;
    }
    return switch (source.protocol()) {
      case "rtp" -> STREAM;
      case "tcp" -> TRANSFER;
      default -> PERIODIC;
    };
  }

  /** Whether the packets are probes, whose delays are the network's alone. */
  public boolean probes() {
    return this == POISSON || this == PERIODIC;
  }
}
