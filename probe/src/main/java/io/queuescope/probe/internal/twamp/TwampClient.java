package io.queuescope.probe.internal.twamp;

import io.queuescope.collector.Finding;
import io.queuescope.probe.internal.net.ControlSocket;
import io.queuescope.probe.internal.net.ProbeSocket;
import io.queuescope.probe.internal.net.Refusals;
import io.queuescope.probe.internal.net.Timers;
import io.queuescope.probe.internal.net.Transport;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The control-client of one TWAMP test session (RFC 5357 3). It sets the session up, watches the
 * connection, and sets it up again when that ends. It lives on the packet thread, and never waits.
 */
public final class TwampClient extends Timers.Timer {
  private static final long ANSWER_POLL_NS = 10_000_000;
  private static final long IDLE_POLL_NS = 1_000_000_000L;
  private static final long ANSWER_TIMEOUT_NS = 5_000_000_000L;
  private static final long FIRST_RETRY_NS = 1_000_000_000L;

  /** A server logs every refusal, so one that goes on refusing is asked ever more seldom. */
  private static final long LONGEST_RETRY_NS = 30_000_000_000L;

  /** Hears whether there is a session. */
  public interface Listener {
    /** Test packets may now take this flow. */
    void onSession(Transport.Flow flow, long nowNs);

    /** There is no session, for this reason, until the next call of {@link #onSession}. */
    void onNoSession(Finding cause, long nowNs);
  }

  /** What is awaited from the server. */
  private enum Step {
    GREETING(ControlMessages.GREETING_BYTES),
    SERVER_START(ControlMessages.SERVER_START_BYTES),
    ACCEPT_SESSION(ControlMessages.ACCEPT_SESSION_BYTES),
    START_ACK(ControlMessages.START_ACK_BYTES),
    /** In a running session a server only closes, though some send Stop-Sessions first. */
    END(1);

    final int bytes;

    Step(int bytes) {
      this.bytes = bytes;
    }
  }

  /** The server's no, in words that follow its name. */
  private static final class Refusal extends IOException {
    private static final long serialVersionUID = 1;

    Refusal(String what) {
      super(what);
    }
  }

  private final Transport transport;
  private final Timers timers;
  private final Transport.Flow server;
  private final String serverName;
  private final int packetBytes;
  private final Duration timeout;
  private final Listener listener;
  private final ByteBuffer answer = ByteBuffer.allocate(ControlMessages.GREETING_BYTES);

  private @Nullable ControlSocket socket;
  private Step step = Step.GREETING;
  private long answerByNs;
  private long retryNs = FIRST_RETRY_NS;
  private int ownPort;
  private int testPort;

  /** Servers want the addresses, except behind a NAT, where ours is not the one that they see. */
  private boolean namesAddresses = true;

  /**
   * A client that is not yet started.
   *
   * @param server the test packets' flow, but with the control port as its target's
   * @param packetBytes the size to announce. perfSONAR's server answers no smaller packet, and a
   *     larger one with this size
   */
  public TwampClient(
      Transport transport,
      Timers timers,
      Transport.Flow server,
      String serverName,
      int packetBytes,
      Duration timeout,
      Listener listener) {
    this.transport = transport;
    this.timers = timers;
    this.server = server;
    this.serverName = serverName;
    this.packetBytes = packetBytes;
    this.timeout = timeout;
    this.listener = listener;
  }

  /** Asks for a session, in place of any that is running. */
  public void start(long nowNs) {
    stop();
    timers.set(this, nowNs, nowNs);
  }

  /** Ends the session and the connection. */
  public void stop() {
    timers.cancel(this);
    if (socket == null) {
      return;
    }
    try {
      if (step == Step.END) {
        socket.write(ControlMessages.stopSessions());
      }
    } catch (IOException gone) {
      // Then the server has ended the session already.
    }
    socket.close();
    socket = null;
  }

  @Override
  protected void fire(long nowNs) {
    try {
      if (socket == null) {
        await(Step.GREETING, nowNs);
        socket = transport.control(server);
      }
      socket.read(answer);
      if (!answer.hasRemaining()) {
        proceed(socket, nowNs);
      } else if (step != Step.END && nowNs >= answerByNs) {
        throw new IOException("it does not answer");
      }
      long pauseNs = step == Step.END ? IDLE_POLL_NS : ANSWER_POLL_NS;
      timers.set(this, nowNs + pauseNs, nowNs + 2 * pauseNs);
    } catch (IOException e) {
      Finding cause = describe(e);
      namesAddresses ^= step == Step.ACCEPT_SESSION;
      stop();
      timers.set(this, nowNs + retryNs, nowNs + retryNs + retryNs / 10);
      retryNs = Math.min(LONGEST_RETRY_NS, 2 * retryNs);
      listener.onNoSession(cause, nowNs);
    }
  }

  private void proceed(ControlSocket control, long nowNs) throws IOException {
    switch (step) {
      case GREETING -> {
        requireOpenMode(ControlMessages.modes(answer));
        control.write(ControlMessages.setUp());
        await(Step.SERVER_START, nowNs);
      }
      case SERVER_START -> {
        requireAccepted(ControlMessages.serverStartAccept(answer), "the connection");
        ownPort = server.sourcePort() == 0 ? freePort() : server.sourcePort();
        control.write(
            ControlMessages.requestSession(
                namesAddresses ? control.localAddress() : null,
                ownPort,
                // Some servers take the wish or refuse, and their control port is not to be had.
                new InetSocketAddress(server.target().getAddress(), ownPort),
                packetBytes,
                server.dscp(),
                timeout,
                transport.clock().toWall(nowNs)));
        await(Step.ACCEPT_SESSION, nowNs);
      }
      case ACCEPT_SESSION -> {
        requireAccepted(ControlMessages.accept(answer), "the session");
        testPort = ControlMessages.port(answer);
        if (testPort == 0) {
          throw new Refusal("named no port for the session");
        }
        control.write(ControlMessages.startSessions());
        await(Step.START_ACK, nowNs);
      }
      case START_ACK -> {
        requireAccepted(ControlMessages.accept(answer), "to start the session");
        await(Step.END, nowNs);
        retryNs = FIRST_RETRY_NS;
        listener.onSession(server.withPorts(ownPort, testPort), nowNs);
      }
      case END -> throw new EOFException();
    }
  }

  private void await(Step next, long nowNs) {
    step = next;
    answer.clear().limit(next.bytes);
    answerByNs = nowNs + ANSWER_TIMEOUT_NS;
  }

  /** The request must name our port before the server names its own. */
  private int freePort() throws IOException {
    ProbeSocket trial = transport.connect(server, ProbeSocket.Listener.DEAF);
    try {
      return trial.localPort();
    } finally {
      trial.close();
    }
  }

  private static void requireOpenMode(int modes) throws Refusal {
    if (modes == 0) {
      throw new Refusal("does not serve this host");
    }
    if ((modes & ControlMessages.OPEN_MODE) == 0) {
      throw new Refusal("requires authentication, and only TWAMP's open mode is supported");
    }
  }

  private static void requireAccepted(int accept, String what) throws Refusal {
    if (accept != ControlMessages.ACCEPTED) {
      throw new Refusal("refused " + what + ": " + ControlMessages.meaning(accept));
    }
  }

  private Finding describe(IOException failure) {
    String who = "the TWAMP server at " + serverName;
    String reason = String.valueOf(failure.getMessage());
    if (failure instanceof Refusal) {
      return new Finding("refused", who + " " + reason);
    }
    if (failure instanceof EOFException || step == Step.END) {
      return step == Step.END
          ? new Finding("no_answer", who + " ended the session")
          : new Finding("refused", who + " closed the connection without giving a session");
    }
    if (reason.contains("refused")) {
      return new Finding(
          "port_closed",
          "TCP port "
              + server.target().getPort()
              + " is closed, so no TWAMP server runs at "
              + serverName
              + "; for TWAMP-Light use the protocol stamp");
    }
    // Without a socket, it was this host that refused.
    String code = socket == null ? "cannot_send" : "no_answer";
    return new Finding(Refusals.code(reason, code), "no connection to " + who + ": " + reason);
  }
}
