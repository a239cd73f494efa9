package io.queuescope.probe.live;

import io.queuescope.probe.internal.net.ProbeSocket;
import io.queuescope.probe.internal.net.Transport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A path's socket, and those it has replaced. These stay open for one more timeout, so that their
 * probes in flight are not lost.
 */
final class Connection {
  private static final class Open {
    final ProbeSocket socket;
    long closeNs = Long.MAX_VALUE;
    int knownDrops;

    Open(ProbeSocket socket) {
      this.socket = socket;
    }
  }

  private final Transport transport;
  private final ProbeSocket.Listener listener;
  private final long timeoutNs;
  private final List<Open> sockets = new ArrayList<>();
  private @Nullable Open current;

  Connection(Transport transport, ProbeSocket.Listener listener, long timeoutNs) {
    this.transport = transport;
    this.listener = listener;
    this.timeoutNs = timeoutNs;
  }

  /** Replaces the socket. If that fails there is none. */
  void open(Transport.Flow flow, long nowNs) throws IOException {
    if (current != null) {
      current.closeNs = nowNs + timeoutNs;
      current = null;
    }
    current = new Open(transport.connect(flow, listener));
    sockets.add(current);
  }

  @Nullable ProbeSocket socket() {
    return current == null ? null : current.socket;
  }

  /** Reads every socket, and closes those whose time is up. */
  void poll(long nowNs) {
    for (int i = 0; i < sockets.size(); i++) {
      sockets.get(i).socket.poll();
    }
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
    current = null;
  }
}
