package io.queuescope.probe.internal.send;

/** The counters behind {@code EngineHealth}. */
public enum Vital {
  PATHS,
  INSTANTS,
  LATE_SENDS,
  SKIPPED_INSTANTS,
  LATENESS_NS,
  SOCKET_DROPS,
  INTERNAL_ERRORS
}
