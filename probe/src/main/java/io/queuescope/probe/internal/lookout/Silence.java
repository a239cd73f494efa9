package io.queuescope.probe.internal.lookout;

import io.netty.util.NetUtil;
import io.queuescope.collector.Finding;
import io.queuescope.probe.internal.net.IcmpError;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.Protocol;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Says why one address does not answer, from what has come in place of replies. */
final class Silence {
  private static final long SECOND_NS = 1_000_000_000L;

  /** Errors among replies, as from one of several routes, are loss and no cause of an outage. */
  private static final long LEAST_SILENCE_NS = SECOND_NS;

  /** Routers ration their errors, but one that has stopped for this long no longer holds. */
  private static final long CAUSE_HOLDS_NS = 30 * SECOND_NS;

  private static final int CAUSE_HOLDS_SENDS = 10;

  /** After so many sends in vain, another address of the name is worth a try. */
  private static final int DEAD_SENDS = 3;

  /** An address that has worked is left only after this long, since its history goes with it. */
  private static final long DIED_NS = 60 * SECOND_NS;

  private static final long LONGEST_PATIENCE_NS = 300 * SECOND_NS;

  private final PathSettings settings;
  private final long patienceNs;
  private final IcmpError lastError = new IcmpError();
  private final Finding notAuthentic;
  private final Finding unanswered;
  private @Nullable Finding cause;
  private long causeNs;
  private int sendsSinceCause;
  private boolean everHeard;
  private long heardNs;
  private int unheardSends;
  private long firstUnheardNs;
  private long firstLeftNs = Long.MAX_VALUE;

  /**
   * Starts watching the settings' address.
   *
   * @param before the watch on the address tried before, if any
   */
  Silence(PathSettings settings, @Nullable Silence before, long nowNs) {
    this.settings = settings;
    heardNs = nowNs;
    // While every address of a name is dead, each is given longer than the last.
    patienceNs =
        before == null || before.everHeard
            ? settings.timeout().toNanos() + SECOND_NS
            : Math.min(LONGEST_PATIENCE_NS, before.patienceNs * 3 / 2);
    notAuthentic =
        new Finding(
            "not_authentic",
            "replies come but fail authentication: the reflector has no key, or another one");
    unanswered = new Finding("no_answer", unansweredText(settings.protocol()));
  }

  private static String unansweredText(Protocol protocol) {
    return switch (protocol) {
      case STAMP ->
          "no STAMP reflector answers: check that one runs on that port, allows this host and has"
              + " the same key or none, or try the protocol twamp or icmp";
      case TWAMP ->
          "the TWAMP server gave a session, but its test packets get no answer: a firewall or a NAT"
              + " may block their UDP ports";
      case ICMP -> "the host does not answer ping: it is off, or it or a firewall drops echoes";
    };
  }

  /** An instant was served, whether or not its packets {@code left} this host. */
  void onSend(boolean left, long nowNs) {
    firstLeftNs = left ? Math.min(firstLeftNs, nowNs) : firstLeftNs;
    if (unheardSends++ == 0) {
      firstUnheardNs = nowNs;
    }
    sendsSinceCause++;
  }

  void onReply(long nowNs) {
    everHeard = true;
    heardNs = nowNs;
    unheardSends = 0;
    cause = null;
  }

  void onNotAuthentic(long nowNs) {
    lastError.fromBytes = -1;
    note(notAuthentic, nowNs);
  }

  void onError(IcmpError error, long nowNs) {
    boolean same =
        error.kind == lastError.kind
            && error.fromBytes == lastError.fromBytes
            && Arrays.equals(error.from, lastError.from);
    lastError.kind = error.kind;
    lastError.fromBytes = error.fromBytes;
    System.arraycopy(error.from, 0, lastError.from, 0, error.from.length);
    note(same && cause != null ? cause : describe(error), nowNs);
  }

  private void note(Finding newCause, long nowNs) {
    cause = newCause;
    causeNs = nowNs;
    sendsSinceCause = 0;
  }

  /** Why nothing comes back; null if something does, or if nothing tells why. */
  @Nullable Finding cause(long nowNs) {
    if (nowNs - heardNs < LEAST_SILENCE_NS && everHeard) {
      return null;
    }
    if (cause != null
        && (nowNs - causeNs < CAUSE_HOLDS_NS || sendsSinceCause < CAUSE_HOLDS_SENDS)) {
      return cause;
    }
    boolean timedOut = firstLeftNs < nowNs - settings.timeout().toNanos();
    return timedOut && !everHeard ? unanswered : null;
  }

  /** Whether it has been silent for so long that another address should be tried. */
  boolean dead(long nowNs) {
    return unheardSends >= DEAD_SENDS
        && nowNs - firstUnheardNs >= (everHeard ? Math.max(DIED_NS, patienceNs) : patienceNs);
  }

  /** Whether a reply has come since then. */
  boolean heardSince(long timeNs) {
    return everHeard && heardNs > timeNs;
  }

  private Finding describe(IcmpError error) {
    String target = NetUtil.toAddressString(settings.address().getAddress());
    String sender = error.sender();
    String who = sender == null ? target : sender;
    String port = "UDP port " + settings.address().getPort();
    return switch (error.kind) {
      case PORT_CLOSED -> closed(who, target, port);
      case PROHIBITED -> new Finding("prohibited", "a filter at " + who + " prohibits the probes");
      case NO_ROUTE -> new Finding("no_route", who + " has no route to " + target);
      case HOST_UNREACHABLE -> new Finding("no_route", who + " cannot reach the host " + target);
      case TTL_EXCEEDED ->
          new Finding(
              "ttl_exceeded",
              "the probes' TTL of "
                  + settings.ttl()
                  + " runs out at "
                  + who
                  + ": it is too low, or the route has a loop");
    };
  }

  private Finding closed(String who, String target, String port) {
    if (settings.protocol() == Protocol.ICMP) {
      return new Finding("prohibited", "a filter at " + who + " rejects the echoes");
    }
    if (settings.protocol() == Protocol.TWAMP) {
      return new Finding("port_closed", who + " says that the TWAMP session's UDP port is closed");
    }
    return new Finding(
        "port_closed",
        who.equals(target)
            ? port
                + " is closed at "
                + target
                + ": give the reflector's port as HOST:PORT, start one there, or try the protocol"
                + " twamp or icmp"
            : port + " is closed, says " + who + " on the way, which is probably a firewall");
  }
}
