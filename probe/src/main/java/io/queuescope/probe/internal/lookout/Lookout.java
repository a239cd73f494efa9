package io.queuescope.probe.internal.lookout;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.netty.util.NetUtil;
import io.queuescope.collector.Finding;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.internal.ledger.SentProbe;
import io.queuescope.probe.internal.lookout.Notices.Topic;
import io.queuescope.probe.internal.net.IcmpError;
import io.queuescope.probe.internal.net.Timers;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.protocol.Codec;
import io.queuescope.probe.internal.protocol.Flows;
import io.queuescope.probe.internal.protocol.Reply;
import io.queuescope.probe.internal.protocol.Volley;
import io.queuescope.probe.internal.route.RouteWatch;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.Protocol;
import io.queuescope.probe.stamp.SenderTlvs;
import org.jspecify.annotations.Nullable;

/**
 * Watches the packets to one address for what their outcomes do not show, and makes the path's
 * remarks of it: why it is down, where it queues, and what it does to the probes.
 */
public final class Lookout implements RouteWatch.Listener {
  private final Transport transport;
  private final PathSettings settings;
  private final Notices notices;
  private final Silence silence;
  private final DscpWatch dscp;
  private final RouteWatch route;
  private final @Nullable EchoLimit echoLimit;
  private @Nullable OldPort oldPort;
  private volatile boolean dead;

  /**
   * Starts with no remarks.
   *
   * @param before the lookout of the path's previous address, if any
   */
  public Lookout(
      Transport transport,
      Timers timers,
      PathSettings settings,
      Notices notices,
      RouteWatch.Sender hopSender,
      @Nullable Lookout before,
      long nowNs) {
    this.transport = transport;
    this.settings = settings;
    this.notices = notices;
    boolean echoes = settings.protocol() == Protocol.ICMP;
    silence = new Silence(settings, before == null ? null : before.silence, nowNs);
    dscp = new DscpWatch(settings);
    route =
        new RouteWatch(
            timers,
            NetUtil.toAddressString(settings.address().getAddress()),
            echoes,
            hopSender,
            this);
    echoLimit = echoes ? new EchoLimit() : null;
  }

  /** Withdraws earlier remarks, and says if the probes leave by another uplink than meant. */
  public void start() {
    notices.clear();
    Transport.Detour detour = transport.detour(Flows.of(settings));
    if (detour != null) {
      notices.set(
          Topic.INTERFACE,
          new Finding(
              "other_interface",
              "the source address belongs to %s, but the probes leave through %s: give the interface %s to measure that link"
                  .formatted(detour.owner(), detour.used(), detour.owner())));
    }
  }

  public void onReport(PathReport report, long nowNs) {
    if (settings.adaptation().hops()
        && transport.kernel()
        && !settings.address().getAddress().isLoopbackAddress()) {
      route.onReport(report, nowNs);
    }
  }

  public void onRate(double rate, long nowNs) {
    if (echoLimit != null) {
      echoLimit.onRate(rate, nowNs);
    }
  }

  /**
   * The most instants a second that the far end bears, with no trains; infinite if it has no limit.
   */
  public double mostRate() {
    return echoLimit == null ? Double.POSITIVE_INFINITY : echoLimit.mostRate();
  }

  /** The DSCP that a volley's last packet should ask about, or none. */
  public int dscpQuestion(Volley volley, long nowNs) {
    return volley.packets() > 1 ? dscp.question(nowNs) : SenderTlvs.NO_DSCP;
  }

  public void onSend(Volley volley, boolean sent, long nowNs) {
    silence.onSend(sent, nowNs);
    if (sent && volley.length() == 1) {
      route.afterSingle(nowNs);
      if (oldPort != null) {
        oldPort.onPathProbe();
      }
    }
  }

  /** Any reply to a probe of ours has come, even a late one. */
  public void onReply(Reply reply, int replyDscp, long nowNs) {
    silence.onReply(nowNs);
    dscp.onReply(reply, replyDscp, nowNs);
  }

  /** A probe has its first reply, in time. */
  public void onAnswer(SentProbe probe, Reply reply) {
    if (reply.ttlThere > 0 && reply.ttlThere <= settings.ttl()) {
      route.onDistance(settings.ttl() - reply.ttlThere + 1);
    }
    boolean single = probe.sizeBytes - probe.headerBytes == settings.probeBytes();
    if (single && oldPort != null) {
      oldPort.onPathReply();
    }
    if (!route.sweeping() || !single || probe.replyArrivalNs == NO_TIME) {
      return;
    }
    double roundTrip = (probe.replyArrivalNs - probe.sendNs) / 1e9;
    if (!probe.timed) {
      route.onSingle(probe.sendNs, roundTrip, roundTrip, 0);
    } else if (probe.arrivalNs != NO_TIME && probe.replySendNs != NO_TIME) {
      double out = (probe.arrivalNs - probe.sendNs) / 1e9;
      double back = (probe.replyArrivalNs - probe.replySendNs) / 1e9;
      route.onSingle(probe.sendNs, out + back, out, back);
    }
  }

  public void onOutcome(ProbeOutcome outcome) {
    if (echoLimit != null) {
      echoLimit.onOutcome(outcome, transport.clock().nowNs());
    }
  }

  public void onNotAuthentic(long nowNs) {
    silence.onNotAuthentic(nowNs);
  }

  /** A probe with a short TTL has come back from the target. */
  public void onHopProbeAnswered(int token, long arrivalNs) {
    route.onAnswer(token, null, arrivalNs);
  }

  public void onError(IcmpError error, long nowNs) {
    // The expiry of our own short TTLs must never be named as the cause of an outage.
    if (error.kind == IcmpError.Kind.TTL_EXCEEDED && route.awaitsRouters(nowNs)) {
      int token =
          error.quoteBytes < Codec.TOKEN_AT + Character.BYTES
              ? RouteWatch.NO_TOKEN
              : error.quote.getChar(error.quoteStart + Codec.TOKEN_AT);
      String router = error.sender();
      if (router != null) {
        route.onAnswer(token, router, error.timeNs);
      }
    } else {
      silence.onError(error, nowNs);
    }
  }

  /** The path has a new socket. */
  public void onNewFlow() {
    route.onNewFlow();
  }

  /** Finds out whether a port that was left for its silence is alone in that, once it is free. */
  public void watchOldPort(int port, Codec codec, long freeNs) {
    // A port already shown to be blocked says more than one that an outage has silenced.
    if (oldPort == null || oldPort.finding() == null) {
      closeOldPort();
      oldPort = new OldPort(transport, settings, codec, port, freeNs);
    }
  }

  /**
   * Brings the remarks up to date.
   *
   * @param obstacle why this host sends nothing, if so
   */
  public void tend(@Nullable Finding obstacle, boolean stopping, long nowNs) {
    if (stopping) {
      close();
    } else if (oldPort != null && !oldPort.tend(silence, nowNs)) {
      closeOldPort();
    }
    // Once sending has stopped, a path that was fine falls silent too.
    if (!stopping || !silence.heardSince(Long.MIN_VALUE)) {
      notices.set(Topic.CAUSE, obstacle == null ? silence.cause(nowNs) : obstacle);
    }
    notices.set(Topic.PORT, oldPort == null ? null : oldPort.finding());
    notices.set(Topic.DSCP, dscp.finding());
    notices.set(Topic.RATE_LIMIT, echoLimit == null ? null : echoLimit.finding());
    dead = silence.dead(nowNs);
  }

  /** As {@code LivePath.addressDead}. Any thread may ask. */
  public boolean dead() {
    return dead;
  }

  private void closeOldPort() {
    if (oldPort != null) {
      oldPort.close();
      oldPort = null;
    }
  }

  /** Sends no more of its own. */
  public void close() {
    route.stop();
    if (oldPort != null) {
      oldPort.close();
    }
  }

  @Override
  public void onRoute(
      PathReport.@Nullable Hop hop, @Nullable Finding range, @Nullable Finding change) {
    notices.setHop(hop);
    notices.set(Topic.HOP_RANGE, range);
    notices.set(Topic.ROUTE, change);
  }
}
