package io.queuescope.probe.live;

/** The counters behind {@link EngineHealth}. */
enum Vital {
  PATHS,
  INSTANTS,
  LATE_SENDS,
  SKIPPED_INSTANTS,
  LATENESS_NS,
  SOCKET_DROPS,
  INTERNAL_ERRORS
}
