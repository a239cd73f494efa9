package io.queuescope.collector;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * How a path's outcomes were obtained.
 *
 * @param protocol such as {@code stamp}, {@code rtp} or {@code trace}
 * @param timestamps who took the local times: {@code kernel}, {@code user}, {@code capture} or
 *     {@code trace}
 * @param poisson whether probes leave at Poisson instants, and so see time averages
 * @param details the conditions that RFC 7679 3.8 asks to publish, such as address, DSCP and
 *     timeout
 */
public record PathSource(
    String protocol, String timestamps, boolean poisson, Map<String, String> details) {
  public PathSource {
    details = Collections.unmodifiableMap(new TreeMap<>(details));
  }
}
