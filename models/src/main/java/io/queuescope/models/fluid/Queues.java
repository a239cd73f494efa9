package io.queuescope.models.fluid;

import java.util.SplittableRandom;

/** The backlogs of the one or two links, moved on by running sources. For one thread. */
final class Queues {
  private final Sources sources;
  private final double feedCapacity;
  private final double capacity;
  private final double bufferBytes;
  private double feedBacklog;
  private double backlog;
  private double lostBytes;

  Queues(Sources sources, Bottleneck bottleneck, double bufferBytes) {
    this.sources = sources;
    this.feedCapacity = bottleneck.feedCapacity();
    this.capacity = bottleneck.capacity();
    this.bufferBytes = bufferBytes;
  }

  Sources sources() {
    return sources;
  }

  void copyBacklogs(Queues other) {
    feedBacklog = other.feedBacklog;
    backlog = other.backlog;
  }

  /** What was lost since the last call. */
  double takeLostBytes() {
    double lost = lostBytes;
    lostBytes = 0;
    return lost;
  }

  private double surplus() {
    return (feedBacklog > 0 ? feedCapacity : Math.min(feedCapacity, sources.rate())) - capacity;
  }

  /** The first link is the faster, so it has no backlog unless the last is busy. */
  boolean isBusy() {
    return backlog > 0 || surplus() > 0;
  }

  boolean isOverflowing() {
    return backlog >= bufferBytes && surplus() > 0;
  }

  /**
   * Runs to the next transition, or until a buffer empties or fills, or for {@code mostSeconds}.
   *
   * @return the time passed
   */
  double advance(SplittableRandom random, double mostSeconds) {
    double feedNet = sources.rate() - feedCapacity;
    double net = surplus();
    double toFeedEmpty =
        feedBacklog > 0 && feedNet < 0 ? feedBacklog / -feedNet : Double.POSITIVE_INFINITY;
    double boundary = net > 0 ? bufferBytes : 0;
    double toBoundary =
        net == 0 || backlog == boundary ? Double.POSITIVE_INFINITY : (boundary - backlog) / net;
    double wait = sources.drawWait(random);
    double seconds = Math.min(Math.min(wait, mostSeconds), Math.min(toFeedEmpty, toBoundary));
    if (net > 0 && backlog == bufferBytes) {
      lostBytes += net * seconds;
    }
    if (feedBacklog > 0 || feedNet > 0) {
      feedBacklog = seconds == toFeedEmpty ? 0 : Math.max(0, feedBacklog + feedNet * seconds);
    }
    backlog =
        seconds == toBoundary
            ? boundary
            : Math.max(0, Math.min(bufferBytes, backlog + net * seconds));
    sources.pass(seconds);
    if (seconds == wait) {
      sources.jump(random);
    }
    return seconds;
  }
}
