package io.queuescope.probe.passive.internal;

/** Where a STAMP session was captured, which decides whose clock the capture's times are. */
enum Vantage {
  /** The capture's times are T1 and T4; the replies give T2 and T3. */
  SENDER("sender", "both"),
  /** The requests give T1, and the capture's times are T2. */
  REFLECTOR("reflector", "both"),
  /** The packets give T1 and T2; the capture's times belong to neither end. */
  BETWEEN("between the ends", "both"),
  /** As {@link #REFLECTOR}, for the path up to the place of capture. */
  REQUESTS("past the sender", "requests"),
  /** The replies give T1, T2 and T3, and the capture's times are T4. */
  REPLIES_AT_SENDER("sender", "replies"),
  /** The replies give T1 and T2. */
  REPLIES("before the sender", "replies");

  final String place;
  final String directions;

  Vantage(String place, String directions) {
    this.place = place;
    this.directions = directions;
  }

  /** Whether a request in the capture has crossed the whole path that is measured. */
  boolean requestsHaveArrived() {
    return this == REFLECTOR || this == REQUESTS;
  }

  boolean seesRoundTrips() {
    return this == SENDER || this == REPLIES_AT_SENDER;
  }

  boolean repliesOnly() {
    return this == REPLIES || this == REPLIES_AT_SENDER;
  }
}
