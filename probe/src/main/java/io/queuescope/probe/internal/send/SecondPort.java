package io.queuescope.probe.internal.send;

import io.queuescope.probe.internal.ledger.SentProbe;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.protocol.Ssids;
import io.queuescope.probe.internal.protocol.StampCodec;
import io.queuescope.probe.live.PathSettings;
import java.io.IOException;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Opens a path's {@link Chasers} while the plan wants them. A port that falls silent is replaced.
 * If its successor is never answered either, a firewall lets only the path's first port through.
 */
final class SecondPort {
  /** How long a second port that did not work is left alone. */
  private static final long RETRY_NS = 600_000_000_000L;

  /** A plan may drop its chasers for a report or two. After this long, the socket is given up. */
  private static final long UNWANTED_NS = 60_000_000_000L;

  private final Transport transport;
  private final Ssids ssids;
  private final IntConsumer onPortLeft;
  private @Nullable Chasers chasers;
  private int ssid;
  private boolean wanted;
  private long wantedNs;
  private boolean outdated;

  /** Whether the present port took the place of a silent one. */
  private boolean successor;

  /** A silent port that is not yet known to be the exception; 0 if none. */
  private int suspect;

  private boolean otherPortsWork;
  private long retryNs = Long.MIN_VALUE;

  /** Tells {@code onPortLeft} of a port that was given up as silent, though such ports can work. */
  SecondPort(Transport transport, Ssids ssids, IntConsumer onPortLeft) {
    this.onPortLeft = onPortLeft;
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
    successor = otherPortsWork = false;
    suspect = 0;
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
      otherPortsWork |= !outdated && chasers.everAnswered();
      // One false alarm is enough to make the next port's run of losses prove more.
      if (!outdated && chasers.silent(successor)) {
        outdated = true;
        retryNs = successor && !chasers.everAnswered() ? nowNs + RETRY_NS : nowNs;
        successor = true;
        suspect = chasers.port();
      }
      if ((outdated || nowNs - wantedNs > UNWANTED_NS) && chasers.idle()) {
        close();
      }
    }
    if (suspect != 0 && otherPortsWork && !outdated) {
      onPortLeft.accept(suspect);
      suspect = 0;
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
