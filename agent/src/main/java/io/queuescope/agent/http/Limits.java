package io.queuescope.agent.http;

import java.time.Duration;

/**
 * What one client may cost the server.
 *
 * @param request the time to send a request, the TLS handshake included
 * @param idle the wait for a further request; longer than usual scrape intervals
 * @param response the time to read a response
 * @param stall the time that a response may make no progress
 */
record Limits(Duration request, Duration idle, Duration response, Duration stall, int connections) {
  static final int REQUEST_LINE_BYTES = 4096;
  static final int HEADER_BYTES = 8192;

  static final Limits DEFAULT =
      new Limits(
          Duration.ofSeconds(10),
          Duration.ofSeconds(120),
          Duration.ofSeconds(60),
          Duration.ofSeconds(10),
          256);
}
