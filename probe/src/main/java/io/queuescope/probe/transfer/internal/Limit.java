package io.queuescope.probe.transfer.internal;

import java.util.Locale;

/** What kept a transfer from going faster. Prints as in reports. */
enum Limit {
  BOTTLENECK,
  POLICER,
  LOSS,
  RECEIVER,
  SENDER,
  UNKNOWN;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
