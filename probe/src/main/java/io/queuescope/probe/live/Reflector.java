package io.queuescope.probe.live;

import io.queuescope.probe.internal.net.ServiceSocket;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.reflect.Responder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;

/** A running STAMP reflector, made by {@link ProbeEngine#reflect}. Any thread may use it. */
public final class Reflector implements AutoCloseable {
  private static final int FIRST_UNPRIVILEGED_PORT = 1024;

  private final ProbeEngine engine;
  private final Responder responder;
  private final ServiceSocket socket;
  private volatile long socketDrops;
  private boolean closed;

  /** Runs on the engine's loop. */
  Reflector(
      ProbeEngine engine, Transport transport, InetSocketAddress listen, Responder responder) {
    this.engine = engine;
    this.responder = responder;
    try {
      socket = transport.listen(listen, responder);
    } catch (IOException e) {
      throw new UncheckedIOException(refusal(listen, String.valueOf(e.getMessage())), e);
    }
  }

  private static String refusal(InetSocketAddress address, String cause) {
    String remedy = "";
    if (cause.contains("denied") && address.getPort() < FIRST_UNPRIVILEGED_PORT) {
      remedy = "; use a port from 1024 up, or grant CAP_NET_BIND_SERVICE";
    } else if (cause.contains("in use")) {
      remedy = "; stop the program that has the port, or choose another";
    } else if (cause.contains("assign")) {
      remedy = "; it is not an address of this host";
    }
    return "cannot listen on " + HostPort.format(address) + ": " + cause + remedy;
  }

  /** Where it listens, with the port that the system chose if 0 was asked for. */
  public InetSocketAddress address() {
    return socket.address();
  }

  public ReflectorCounts counts() {
    engine.runAndWait(this::readDrops);
    return responder.counts(socketDrops);
  }

  /**
   * Lines for a log on the packets that were turned away since the last call. However often it is
   * called, each reason gets one line a minute at most.
   */
  public List<String> newRejections() {
    List<String> lines = new ArrayList<>();
    engine.runAndWait(() -> lines.addAll(responder.newRejections()));
    return lines;
  }

  /** Stops answering, and frees the port. */
  @Override
  public void close() {
    engine.runAndWait(this::closeOnLoop);
    engine.awaitTurn();
  }

  void closeOnLoop() {
    if (!closed) {
      readDrops();
      closed = true;
      socket.close();
      engine.forget(this);
    }
  }

  private void readDrops() {
    if (!closed) {
      long known = socketDrops;
      socketDrops = known + Integer.toUnsignedLong(socket.drops() - (int) known);
    }
  }
}
