package io.queuescope.agent.daemon;

import io.queuescope.probe.live.HostPort;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;

/** What this host knows of names and routes. Both calls may block. */
interface Resolver {
  Resolver SYSTEM =
      new Resolver() {
        @Override
        public List<InetSocketAddress> addresses(HostPort name) throws UnknownHostException {
          return name.resolveAll();
        }

        @Override
        public boolean hasRoute(InetSocketAddress address) {
          // Connecting a UDP socket consults the routing table, and sends nothing.
          try (DatagramSocket socket = new DatagramSocket()) {
            socket.connect(address);
            return true;
          } catch (IOException | UncheckedIOException | UnsupportedOperationException e) {
            return false;
          }
        }
      };

  /** The addresses of a name, the preferred first. */
  List<InetSocketAddress> addresses(HostPort name) throws UnknownHostException;

  boolean hasRoute(InetSocketAddress address);
}
