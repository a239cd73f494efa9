package io.queuescope.probe.live;

import io.queuescope.probe.internal.net.Transport;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Opens a path's {@link Chasers} while the plan wants them and they get through. */
final class SecondPort {
  /** How long a second port that did not work is left alone. */
  private static final long RETRY_NS = 600_000_000_000L;

  /** A plan may drop its chasers for a report or two. After this long, the socket is given up. */
  private static final long UNWANTED_NS = 60_000_000_000L;

  private final Transport transport;
  private final Ssids ssids;
  private @Nullable Chasers chasers;
  private int ssid;
  private boolean wanted;
  private long wantedNs;
  private boolean outdated;
  private long retryNs = Long.MIN_VALUE;

  SecondPort(Transport transport, Ssids ssids) {
    this.transport = transport;
    this.ssids = ssids;
  }

  void want(boolean chasing) {
    wanted = chasing;
  }

  /** Replaces the socket, once its chasers are booked: the path's first one has changed. */
  void outdate() {
    outdated = chasers != null;
    retryNs = Long.MIN_VALUE;
  }

  boolean usable() {
    return wanted && !outdated && chasers != null;
  }

  @Nullable SentProbe send(long nowNs) {
    return chasers == null || outdated ? null : chasers.send(nowNs);
  }

  void poll() {
    if (chasers != null) {
      chasers.poll();
    }
  }

  /**
   * Opens or closes the socket as needed.
   *
   * @param openNs when the oldest probe left that the ledger has not booked
   */
  void tend(PathSettings settings, int firstSsid, long openNs, long nowNs) {
    wantedNs = wanted ? nowNs : wantedNs;
    if (chasers != null) {
      chasers.releaseBefore(openNs);
      if (chasers.blocked() && !outdated) {
        outdated = true;
        retryNs = nowNs + RETRY_NS;
      }
      if ((outdated || nowNs - wantedNs > UNWANTED_NS) && chasers.idle()) {
        close();
      }
    }
    // Whoever pins the source port has a firewall or a route that depends on it.
    if (chasers == null && wanted && settings.sourcePort() == 0 && nowNs >= retryNs) {
      ssid = ssids.take(firstSsid % Ssids.HIGHEST + 1);
      try {
        chasers = new Chasers(transport, settings, new StampCodec(transport, settings.key(), ssid));
      } catch (IOException noSocket) {
        ssids.release(ssid);
        retryNs = nowNs + RETRY_NS;
      }
    }
  }

  void close() {
    if (chasers != null) {
      chasers.close();
      ssids.release(ssid);
    }
    chasers = null;
    outdated = false;
  }
}
