package io.queuescope.probe.internal.send;

import io.queuescope.collector.Finding;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.protocol.Codec;
import io.queuescope.probe.internal.protocol.EchoCodec;
import io.queuescope.probe.internal.protocol.Flows;
import io.queuescope.probe.internal.protocol.StampCodec;
import io.queuescope.probe.internal.twamp.TwampClient;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.Protocol;
import java.net.Inet6Address;
import org.jspecify.annotations.Nullable;

/**
 * All that differs between the protocols: how a session comes about, and its {@link Codec}. To add
 * a protocol, add it here.
 */
final class Dialer implements TwampClient.Listener {
  private final Shared shared;
  private final Connection connection;
  private final Runnable onSessionEnded;
  private @Nullable TwampClient twamp;
  private @Nullable Finding refusal;

  /** Calls {@code onSessionEnded} when the far end has ended a session. */
  Dialer(Shared shared, Connection connection, Runnable onSessionEnded) {
    this.shared = shared;
    this.connection = connection;
    this.onSessionEnded = onSessionEnded;
  }

  static Codec codec(Transport transport, PathSettings settings, int ssid) {
    return switch (settings.protocol()) {
      // To a TWAMP reflector, what STAMP adds is padding.
      case STAMP, TWAMP -> new StampCodec(transport, settings.key(), ssid);
      case ICMP ->
          new EchoCodec(transport, settings.address().getAddress() instanceof Inet6Address);
    };
  }

  /** Leaves any session, and gets another: at once, or when the server has agreed. */
  void dial(PathSettings settings, long nowNs) {
    if (settings.protocol() != Protocol.TWAMP) {
      connection.open(Flows.of(settings), nowNs);
      return;
    }
    hangUp();
    refusal = null;
    connection.retire(nowNs);
    twamp =
        new TwampClient(
            shared.transport(),
            shared.timers(),
            Flows.of(settings),
            HostPort.format(settings.address()),
            settings.probeBytes(),
            settings.timeout(),
            this);
    twamp.start(nowNs);
  }

  /** Whether a server is being asked for a session, and has not refused yet. */
  boolean ringing() {
    return trying() && refusal == null;
  }

  /** Whether a session is sought without further calls of {@link #dial}. */
  boolean trying() {
    return twamp != null && !connection.isOpen() && connection.problem() == null;
  }

  /** Why this host sends nothing; null if it does. */
  @Nullable Finding obstacle() {
    return refusal == null ? connection.obstacle() : refusal;
  }

  void hangUp() {
    if (twamp != null) {
      twamp.stop();
    }
  }

  @Override
  public void onSession(Transport.Flow flow, long nowNs) {
    refusal = null;
    connection.open(flow, nowNs);
  }

  @Override
  public void onNoSession(Finding cause, long nowNs) {
    refusal = cause;
    if (connection.isOpen()) {
      onSessionEnded.run();
    }
    connection.retire(nowNs);
  }
}
