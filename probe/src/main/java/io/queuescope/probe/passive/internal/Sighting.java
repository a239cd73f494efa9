package io.queuescope.probe.passive.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

/** What a capture showed of one sequence number. Reused; a time not seen is {@code NO_TIME}. */
final class Sighting {
  /** On the capture's clock: when it first showed or, for a gap, when it would have. */
  long seenNs;

  /** On the sender's clock: STAMP's T1 in nanoseconds, or RTP's timestamp in ticks. */
  long stamp;

  /** When the capture saw the packet itself, and its reply. */
  long requestNs;

  long replyNs;

  /** STAMP's T2 and T3. */
  long arrivalNs;

  long replySendNs;

  int sizeBytes;
  int reflectorSequence;
  int duplicates;
  boolean reordered;

  /** Whether an RTP packet left at the time that its timestamp names. */
  boolean punctual;

  Sighting reset(long seenNs, long stamp, int sizeBytes) {
    this.seenNs = seenNs;
    this.stamp = stamp;
    this.sizeBytes = sizeBytes;
    requestNs = NO_TIME;
    replyNs = NO_TIME;
    arrivalNs = NO_TIME;
    replySendNs = NO_TIME;
    duplicates = 0;
    reordered = false;
    punctual = false;
    return this;
  }

  boolean requested() {
    return requestNs != NO_TIME;
  }

  boolean answered() {
    return replyNs != NO_TIME;
  }

  boolean seen() {
    return requested() || answered();
  }
}
