package io.queuescope.probe.traffic.internal;

import io.queuescope.probe.capture.internal.Packet;
import org.jspecify.annotations.Nullable;

/** One TCP connection or UDP conversation, both directions together. */
final class Flow {
  /** What went one way. */
  static final class Direction {
    long packets;
    long bytes;

    /** Present while the gaps between its packets are being studied. */
    @Nullable GapHistogram gaps;
  }

  private enum Handshake {
    NOT_SEEN,
    SYN_SENT,
    ANSWERED,
    OVER
  }

  final Direction ascending = new Direction();
  final Direction descending = new Direction();
  final boolean tcp;

  /** False for probes and multicast, which are streams but no flows to plan for. */
  boolean planned = true;

  /** The time from the first packet to the last, pauses left out. */
  long activeNs;

  /** From the SYN to the last ACK of the handshake, which is one round trip at any vantage. */
  long handshakeNs = -1;

  private long lastNs;
  private long synNs;
  private int initialSequence;
  private boolean clientDescends;
  private boolean opened;
  private boolean closed;
  private Handshake handshake = Handshake.NOT_SEEN;

  Flow(boolean tcp, long firstNs) {
    this.tcp = tcp;
    lastNs = firstNs;
  }

  /** Whether {@code packet} opens another connection on the same ports. */
  boolean supersededBy(Packet packet, boolean descends) {
    int flags = packet.tcpFlags & (Packet.SYN | Packet.ACK);
    if (handshake == Handshake.NOT_SEEN) {
      // With only the server's direction captured, its SYN-ACK is all that shows.
      return flags == Packet.SYN || (closed && flags == (Packet.SYN | Packet.ACK));
    }
    boolean sameClient = descends == clientDescends;
    return flags == Packet.SYN && (sameClient ? packet.tcpSequence != initialSequence : closed);
  }

  Direction add(Packet packet, long timeNs, boolean descends) {
    long gapNs = timeNs - lastNs;
    if (gapNs > 0) {
      activeNs += gapNs <= Span.PAUSE_NS ? gapNs : 0;
      lastNs = timeNs;
    }
    if (packet.tcpFlags != 0) {
      follow(packet, timeNs, descends);
    }
    Direction direction = descends ? descending : ascending;
    direction.packets++;
    direction.bytes += packet.wireBytes;
    return direction;
  }

  Direction heavier() {
    return ascending.bytes >= descending.bytes ? ascending : descending;
  }

  boolean incomplete() {
    return tcp && !(opened && closed);
  }

  /** Whether a TCP flow was under way before its first packet here. */
  boolean joinedLate() {
    return tcp && !opened;
  }

  private void follow(Packet packet, long timeNs, boolean descends) {
    closed |= (packet.tcpFlags & (Packet.FIN | Packet.RST)) != 0;
    opened |= (packet.tcpFlags & Packet.SYN) != 0;
    int flags = packet.tcpFlags & (Packet.SYN | Packet.ACK | Packet.RST);
    if (handshake == Handshake.NOT_SEEN) {
      if (flags == Packet.SYN) {
        handshake = Handshake.SYN_SENT;
        synNs = timeNs;
        initialSequence = packet.tcpSequence;
        clientDescends = descends;
      }
    } else if (handshake != Handshake.OVER) {
      advanceHandshake(flags, timeNs, descends == clientDescends);
    }
  }

  /** A retransmission spoils the timing (Karn's rule); a copy from a second interface does not. */
  private void advanceHandshake(int flags, long timeNs, boolean fromClient) {
    boolean repeatedSyn = fromClient ? flags == Packet.SYN : handshake == Handshake.ANSWERED;
    if (fromClient && flags == Packet.ACK) {
      handshakeNs = timeNs > synNs ? timeNs - synNs : -1;
      handshake = Handshake.OVER;
    } else if (repeatedSyn && timeNs - synNs >= Span.PAUSE_NS / 4) {
      handshake = Handshake.OVER;
    } else if (!fromClient) {
      handshake = Handshake.ANSWERED;
    }
  }
}
