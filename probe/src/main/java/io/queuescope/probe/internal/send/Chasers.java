package io.queuescope.probe.internal.send;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.probe.internal.ledger.ProbeLog;
import io.queuescope.probe.internal.ledger.SentProbe;
import io.queuescope.probe.internal.ledger.SentProbe.State;
import io.queuescope.probe.internal.net.ProbeSocket;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.protocol.Codec;
import io.queuescope.probe.internal.protocol.Flows;
import io.queuescope.probe.internal.protocol.Reply;
import io.queuescope.probe.internal.protocol.Sizes;
import io.queuescope.probe.internal.protocol.Volley;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.stamp.SenderTlvs;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A path's second session, from another port, whose small probes leave right behind a train. Fair
 * queueing lets them overtake it, and a single queue never does.
 */
final class Chasers implements ProbeSocket.Listener {
  /** A run of losses that had less of a chance than this is blamed on the port. */
  private static final double BY_CHANCE = 0.002;

  private static final int SHORTEST_SILENT_RUN = 3;
  private static final int LONGEST_SILENT_RUN = 16;
  private static final int REMEMBERED = 64;

  private final Transport transport;
  private final Codec codec;
  private final ProbeSocket socket;
  private final int port;
  private final Volley volley;
  private final int headerBytes;
  private final long timeoutNs;
  private final Reply reply = new Reply();
  private final ProbeLog log = new ProbeLog(0, 0);
  private int answered;
  private int lost;
  private int lostInARow;

  Chasers(Transport transport, PathSettings settings, Codec codec) throws IOException {
    this.transport = transport;
    this.codec = codec;
    volley = Volley.mirrored(1, settings.probeBytes(), false);
    headerBytes = Sizes.headerBytes(settings);
    timeoutNs = settings.timeout().toNanos();
    socket = transport.connect(Flows.of(settings), this);
    try {
      port = socket.localPort();
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  /** Sends one, and returns its entry for the path's ledger to book; null if the host refused. */
  @Nullable SentProbe send(long nowNs) {
    int sequence = (int) log.next;
    SentProbe chaser = log.append(State.IN_FLIGHT, nowNs);
    chaser.writtenStamp = codec.write(volley, 0, sequence, SenderTlvs.NO_DSCP, nowNs);
    chaser.setSizes(volley.bytes(), volley.bytes(), headerBytes);
    if (socket.send(volley.bytes(), 1, sequence) == 0) {
      log.next--;
      return null;
    }
    return chaser;
  }

  /** Reads what has come, if any chaser awaits its reply. */
  void poll() {
    if (log.head < log.next) {
      socket.poll();
    }
  }

  /** Lets go of the chasers that left before the ledger's oldest open probe. */
  void releaseBefore(long openNs) {
    for (; log.head < log.next && log.at(log.head).sendNs < openNs; log.head++) {
      if (log.at(log.head).state() == State.ANSWERED) {
        answered++;
        lost += lostInARow;
        lostInARow = 0;
      } else {
        lostInARow++;
      }
      if (answered > REMEMBERED) {
        answered /= 2;
        lost /= 2;
      }
    }
  }

  /**
   * Whether more are lost in a row than the loss so far explains. Behind a train they are the first
   * that a full queue drops.
   *
   * @param patient whether to wait for the longest run in any case
   */
  boolean silent(boolean patient) {
    // Before any has been sent, the loss is taken to be a tenth.
    double loss = (lost + 0.2) / (lost + answered + 2);
    return lostInARow >= LONGEST_SILENT_RUN
        || (!patient
            && lostInARow >= SHORTEST_SILENT_RUN
            && Math.pow(loss, lostInARow) < BY_CHANCE);
  }

  boolean everAnswered() {
    return answered > 0;
  }

  int port() {
    return port;
  }

  /** Whether none is left for the ledger to book. */
  boolean idle() {
    return log.head == log.next;
  }

  void close() {
    socket.close();
  }

  @Override
  public void onSent(int tag, long timeNs) {
    SentProbe chaser = log.find(log.numberOf(tag));
    if (chaser != null) {
      chaser.leftAt(timeNs);
    }
  }

  @Override
  public void onDatagram(ByteBuffer buffer, int start, int length, long timeNs) {
    if (codec.read(buffer, start, length, transport.clock().nowNs(), reply)
        != Codec.Reading.REPLY) {
      return;
    }
    SentProbe chaser = log.find(log.numberOf(reply.sequence));
    if (chaser != null
        && chaser.state() == State.IN_FLIGHT
        && chaser.isQuotedBy(reply)
        && (timeNs == NO_TIME || timeNs - chaser.sendNs <= timeoutNs)) {
      chaser.answer(reply, timeNs);
    }
  }
}
