package io.queuescope.agent.config;

import io.queuescope.collector.Hints;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.record.RecordingFiles;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One far end to probe, with the defaults filled in.
 *
 * @param probing its address is a stand-in until a lookup gives the real one
 * @param backOff whether the probing slows down to fit a small capacity
 */
public record Target(
    String name,
    Address address,
    PathSettings probing,
    boolean backOff,
    Hints hints,
    Duration window,
    Map<String, String> labels,
    @Nullable RecordingFiles recording) {

  /** Which of a name's addresses may be used. */
  public enum Family {
    AUTO,
    IPV4,
    IPV6
  }

  /**
   * How the far end is found.
   *
   * @param refresh the time between two lookups
   * @param all whether each address of the name is a path of its own
   */
  public record Address(HostPort hostPort, Family family, Duration refresh, boolean all) {}
}
