package io.queuescope.probe.live;

import java.util.Locale;

/** What a path's probes speak, and so what must run at its far end. */
public enum Protocol {
  /** A STAMP or TWAMP-Light reflector. */
  STAMP,
  /** A TWAMP server, which reflects once a control connection has set up a session. */
  TWAMP,
  /** Any host that answers ping. Only round trips are seen. */
  ICMP;

  /** Prints as in reports. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
