package io.queuescope.probe.transfer.internal;

import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.capture.internal.StreamKey;

/** One TCP connection: the data that flows each way, and what its handshake agreed on. */
final class Connection {
  private final Flow ascending;
  private final Flow descending;
  private boolean ended;

  /** The key's source sends the ascending flow. */
  Connection(StreamKey ends, Transfers transfers) {
    ascending = new Flow(ends, false, transfers);
    descending = new Flow(ends, true, transfers);
  }

  /** Whether {@code header} opens another connection on the same ports. */
  boolean supersededBy(TcpHeader header, boolean descends) {
    Flow own = descends ? descending : ascending;
    return header.has(Packet.SYN) && (ended || own.startedOtherThanAt(header.sequence));
  }

  void onPacket(TcpHeader header, boolean descends) {
    if (header.has(Packet.RST)) {
      close();
      return;
    }
    Flow own = descends ? descending : ascending;
    Flow other = descends ? ascending : descending;
    if (header.has(Packet.SYN)) {
      own.onSyn(header);
      other.size.offer(header.mss);
      agreeOnScales(own, other);
    }
    own.onSent(header, other);
    if (header.has(Packet.ACK)) {
      other.onAck(header, own);
    }
  }

  void close() {
    ended = true;
    ascending.abandon();
    descending.abandon();
  }

  /** Windows are scaled only if both ends offer it (RFC 7323 2.2), each by its sender's offer. */
  private static void agreeOnScales(Flow one, Flow other) {
    if (one.declinesScaling || other.declinesScaling) {
      one.window.agree(0);
      other.window.agree(0);
    } else if (one.offeredScale != TcpHeader.NOT_STATED) {
      other.window.agree(one.offeredScale);
    }
  }
}
