package io.queuescope.collector;

import java.util.Locale;

/** How a link treats the packets that it cannot send at once. */
public enum Discipline {
  /** One queue, served in order, that drops when it is full. Shapers are among these. */
  FIFO,
  /** One queue that drops early to keep its delay low (active queue management). */
  AQM,
  /** A queue for each flow, served in turns. The probes' delay is that of a light flow. */
  FAIR,
  /** No queue: what exceeds the rate is dropped. */
  POLICER,
  /** A link that sends in batches, as Wi-Fi and mobile links do. */
  RADIO,
  UNKNOWN;

  /** Prints as in reports. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
