package io.queuescope.models.queue;

/** How service times, and so packet sizes, are distributed. */
public enum Service {
  /** The M/M/1/K queue. */
  EXPONENTIAL,
  /** The M/D/1/K queue. */
  DETERMINISTIC
}
