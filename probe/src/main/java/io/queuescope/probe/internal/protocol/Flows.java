package io.queuescope.probe.internal.protocol;

import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.Protocol;

/** Turns a path's settings into what its sockets are opened with. */
public final class Flows {
  private Flows() {}

  public static Transport.Flow of(PathSettings settings) {
    return new Transport.Flow(
        settings.address(),
        settings.sourceAddress(),
        settings.sourcePort(),
        settings.dscp(),
        settings.ttl(),
        settings.dontFragment(),
        settings.protocol() == Protocol.ICMP,
        settings.device(),
        settings.mark());
  }
}
