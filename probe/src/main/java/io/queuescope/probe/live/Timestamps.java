package io.queuescope.probe.live;

/** Who takes the times at which packets leave and arrive. */
public enum Timestamps {
  /** The kernel where it can, else this process. */
  AUTO,
  /** The kernel, so that a pause of this process is never read as delay. Linux only. */
  KERNEL,
  /** This process, on a plain Netty channel. */
  USER
}
