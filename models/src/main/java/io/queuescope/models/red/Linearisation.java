package io.queuescope.models.red;

/** The two ways to judge TCP flows at a RED queue near their equilibrium. */
public enum Linearisation {
  /** The queue settles at once to what its arrivals give. The published, optimistic, verdict. */
  INSTANT_QUEUE,
  /** The queue takes time to fill and drain. */
  QUEUE_LAG
}
