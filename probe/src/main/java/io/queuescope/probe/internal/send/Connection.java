package io.queuescope.probe.internal.send;

import io.netty.util.NetUtil;
import io.queuescope.collector.Finding;
import io.queuescope.probe.internal.net.ProbeSocket;
import io.queuescope.probe.internal.net.Refusals;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.live.HostPort;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A path's socket, and when to replace it. A replaced one stays open for one more timeout, so that
 * its probes in flight are not lost.
 */
final class Connection {
  /** A flow this silent may be stuck in a firewall, or bound to an address that has gone. */
  private static final long SILENCE_NS = 6_000_000_000L;

  private static final int SILENCE_SENDS = 5;
  private static final long RETRY_NS = 1_000_000_000L;

  /** The ends of a flow with a pinned port. Of two sockets with the same, one gets every reply. */
  record Ends(InetSocketAddress target, @Nullable InetAddress sourceAddress, int sourcePort) {}

  private static final class Open {
    final ProbeSocket socket;
    final Transport.Flow flow;
    long closeNs = Long.MAX_VALUE;
    int knownDrops;

    Open(ProbeSocket socket, Transport.Flow flow) {
      this.socket = socket;
      this.flow = flow;
    }
  }

  private final Transport transport;
  private final Set<Ends> pinned;
  private final ProbeSocket.Listener listener;
  private final long timeoutNs;
  private final List<Open> sockets = new ArrayList<>();
  private @Nullable Open current;
  private @Nullable Ends claimed;
  private long heardNs;
  private int unheardSends;
  private int largestPayload;
  private int longestBurst = Transport.LONGEST_BURST;
  private volatile @Nullable Finding obstacle;
  private @Nullable ProbeSocket polled;

  Connection(Shared shared, ProbeSocket.Listener listener, long timeoutNs) {
    transport = shared.transport();
    pinned = shared.pinned();
    this.listener = listener;
    this.timeoutNs = timeoutNs;
  }

  /** Sends no more from the socket. */
  void retire(long nowNs) {
    if (current != null) {
      current.closeNs = nowNs + timeoutNs;
    }
    release();
    heard(nowNs);
    obstacle = null;
  }

  /** Replaces the socket. If that fails there is none, and {@link #problem} says why. */
  void open(Transport.Flow flow, long nowNs) {
    retire(nowNs);
    largestPayload = Integer.MAX_VALUE;
    try {
      claim(flow);
      current = new Open(transport.connect(flow, listener), flow);
      sockets.add(current);
      longestBurst = current.socket.longestBurst();
    } catch (IOException e) {
      String step =
          e instanceof BindException ? "use the source address and port for " : "send to ";
      refuse(step + name(flow), String.valueOf(e.getMessage()));
    }
  }

  private static String name(Transport.Flow flow) {
    return flow.echo()
        ? NetUtil.toAddressString(flow.target().getAddress())
        : HostPort.format(flow.target());
  }

  private void refuse(String step, String reason) {
    obstacle = new Finding(Refusals.code(reason, "cannot_send"), "cannot " + step + ": " + reason);
  }

  boolean isOpen() {
    return current != null;
  }

  /** As {@link ProbeSocket#send}; without a socket, nothing is sent. */
  int send(int length, int count, int firstTag, boolean inGroups) {
    if (current == null) {
      return 0;
    }
    unheardSends++;
    int sent =
        inGroups
            ? current.socket.sendInGroups(length, count, firstTag)
            : current.socket.send(length, count, firstTag);
    if (sent == count) {
      if (obstacle != null) {
        obstacle = null;
      }
    } else if (tooLarge()) {
      largestPayload = current.socket.largestPayload();
    } else if (obstacle == null) {
      refuse("send to " + name(current.flow), current.socket.failure());
    }
    return sent;
  }

  /** Whether the last refusal was for the packet's size. */
  boolean tooLarge() {
    return current != null && current.socket.tooLarge();
  }

  /** The largest payload that fits the path, as far as a refusal has shown. */
  int largestPayload() {
    return largestPayload;
  }

  /** The longest train whose replies the socket can hold. */
  int longestBurst() {
    return longestBurst;
  }

  @Nullable String problem() {
    Finding known = obstacle;
    return known == null ? null : known.text();
  }

  /** The {@link #problem} with its code. */
  @Nullable Finding obstacle() {
    return obstacle;
  }

  /** Sends the outbox's first packet with a short TTL. */
  void sendWithTtl(int length, int ttl) {
    if (current != null) {
      current.socket.sendWithTtl(length, ttl);
    }
  }

  /** As {@link ProbeSocket#receivedDscp}. */
  int receivedDscp() {
    return polled == null ? -1 : polled.receivedDscp();
  }

  /** The socket's own port; 0 if there is none. */
  int localPort() {
    try {
      return current == null ? 0 : current.socket.localPort();
    } catch (IOException unknown) {
      return 0;
    }
  }

  /** Notes that the reflector has answered. */
  void heard(long nowNs) {
    heardNs = nowNs;
    unheardSends = 0;
  }

  /** Whether it is time to try another socket. */
  boolean stale(long nowNs) {
    return current == null
        ? nowNs - heardNs >= RETRY_NS
        : unheardSends >= SILENCE_SENDS && nowNs - heardNs >= Math.max(SILENCE_NS, 3 * timeoutNs);
  }

  /** Reads every socket, and closes those whose time is up. */
  void poll(long nowNs) {
    for (int i = 0; i < sockets.size(); i++) {
      polled = sockets.get(i).socket;
      polled.poll();
    }
    polled = null;
    while (!sockets.isEmpty() && sockets.get(0).closeNs < nowNs) {
      sockets.remove(0).socket.close();
    }
  }

  /** The datagrams that the sockets have dropped since the last call. */
  int newDrops() {
    int drops = 0;
    for (int i = 0; i < sockets.size(); i++) {
      Open open = sockets.get(i);
      int total = open.socket.drops();
      drops += total - open.knownDrops;
      open.knownDrops = total;
    }
    return drops;
  }

  void close() {
    sockets.forEach(open -> open.socket.close());
    sockets.clear();
    release();
  }

  private void claim(Transport.Flow flow) throws BindException {
    if (flow.sourcePort() != 0) {
      Ends ends = new Ends(flow.target(), flow.sourceAddress(), flow.sourcePort());
      if (!pinned.add(ends)) {
        throw new BindException("another path to that target has the same");
      }
      claimed = ends;
    }
  }

  private void release() {
    if (claimed != null) {
      pinned.remove(claimed);
    }
    claimed = null;
    current = null;
  }
}
