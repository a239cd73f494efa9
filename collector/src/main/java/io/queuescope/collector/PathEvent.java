package io.queuescope.collector;

/** What a source counts beside the outcomes. */
public enum PathEvent {
  /** A probe left. Optional: a source that reports these lets the report show probes in flight. */
  SENT,
  /** A reply came after its probe had been given up as lost. */
  LATE,
  DUPLICATE,
  /** A reply came after that of a later probe (RFC 4737). */
  REORDERED,
  /** A datagram answered no probe that was sent, or failed authentication. */
  STRAY,
  /** A reply's timestamps were zero or impossible, and were left out of its outcome. */
  BAD_TIMESTAMP,
  /** Our own socket dropped an incoming datagram. */
  SOCKET_DROP,
  /**
   * The host refused to send a probe, for instance for lack of a route. It is not counted as sent.
   */
  SEND_ERROR,
  /** A probe was too large for the path's MTU. It is not counted as sent. */
  SIZE_ERROR,
  /** A probe left noticeably after its scheduled instant. */
  LATE_SEND,
  /** Later outcomes belong to another path, as when a name resolves to a new address. */
  PATH_CHANGED
}
