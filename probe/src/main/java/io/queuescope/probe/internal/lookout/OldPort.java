package io.queuescope.probe.internal.lookout;

import io.queuescope.collector.Finding;
import io.queuescope.probe.internal.net.ProbeSocket;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.protocol.Codec;
import io.queuescope.probe.internal.protocol.Flows;
import io.queuescope.probe.internal.protocol.Volley;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.stamp.SenderTlvs;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A source port that a path gave up for its silence. Once the new port is answered, the old one is
 * tried again: if it alone stays silent, then it was no outage that ended, and a fault remains.
 */
final class OldPort implements ProbeSocket.Listener {
  private static final int LEAST_PROBES = 4;
  private static final int MOST_PROBES = 24;

  /** The path's own loss must leave less of a chance than this that all of a try's are lost. */
  private static final double BY_CHANCE = 1e-5;

  private static final long BETWEEN_TRIES_NS = 30_000_000_000L;

  /** It stays a finding for a day at most, which a firewall's forgotten state would outlast. */
  private static final int MOST_TRIES = 2880;

  private final Transport transport;
  private final PathSettings settings;
  private final Codec codec;
  private final int port;
  private final long timeoutNs;
  private @Nullable ProbeSocket socket;
  private long tryNs;
  private long lastSendNs;
  private int sequence;
  private int tries;

  // In the present try.
  private int sent;
  private int pathProbes;
  private int pathReplies;
  private boolean waiting;

  private boolean answered;
  private @Nullable Finding finding;

  OldPort(Transport transport, PathSettings settings, Codec codec, int port, long freeNs) {
    this.transport = transport;
    this.settings = settings;
    this.codec = codec;
    this.port = port;
    timeoutNs = settings.timeout().toNanos();
    tryNs = freeNs;
  }

  /** Takes the next step, and returns whether there is still something to watch. */
  boolean tend(Silence path, long nowNs) {
    if (socket == null) {
      if (nowNs <= tryNs || !path.heardSince(tryNs - timeoutNs)) {
        return true;
      }
      try {
        socket =
            transport.connect(
                Flows.of(settings).withPorts(port, settings.address().getPort()), this);
      } catch (IOException taken) {
        return false;
      }
      tries++;
      sent = pathProbes = pathReplies = 0;
    }
    socket.poll();
    if (answered) {
      return false;
    }
    waiting = sent > 0 && (waiting || sent == MOST_PROBES || telling());
    if (!waiting) {
      sent++;
      Volley single = Volley.mirrored(1, settings.probeBytes(), false);
      codec.write(single, 0, sequence, SenderTlvs.NO_DSCP, nowNs);
      lastSendNs = nowNs;
      return socket.send(single.bytes(), 1, sequence++) == 1;
    }
    if (nowNs - lastSendNs > timeoutNs) {
      if (path.heardSince(lastSendNs) && telling()) {
        finding =
            new Finding(
                "port_changed",
                "probes from source port "
                    + port
                    + " get no answer, while those from another port do: one of several parallel"
                    + " routes may be dead, or a firewall blocks that flow");
      }
      close();
      tryNs = nowNs + BETWEEN_TRIES_NS;
    }
    return socket != null || tries < MOST_TRIES;
  }

  /** The path has sent a single probe from its present port. */
  void onPathProbe() {
    pathProbes++;
  }

  void onPathReply() {
    pathReplies++;
  }

  private boolean telling() {
    double pathLoss = (Math.max(0, pathProbes - pathReplies) + 1.0) / (pathProbes + 2);
    return sent >= LEAST_PROBES && Math.pow(pathLoss, sent) < BY_CHANCE;
  }

  @Nullable Finding finding() {
    return finding;
  }

  void close() {
    if (socket != null) {
      socket.close();
      socket = null;
    }
  }

  @Override
  public void onSent(int tag, long timeNs) {}

  @Override
  public void onDatagram(ByteBuffer buffer, int start, int length, long timeNs) {
    answered = true;
  }
}
