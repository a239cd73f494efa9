package io.queuescope.probe.internal.net;

import java.io.IOException;
import java.nio.ByteBuffer;

/** A sender's socket, connected to one far end. Times are on the {@link HostClock}'s timeline. */
public interface ProbeSocket {

  /** Takes what the socket reads, at any time or during {@link #poll}. */
  interface Listener {
    /** For a socket that is opened only to learn its port. */
    Listener DEAF =
        new Listener() {
          @Override
          public void onSent(int tag, long timeNs) {}

          @Override
          public void onDatagram(ByteBuffer buffer, int start, int length, long timeNs) {}
        };

    /** An ICMP error came for one of the socket's packets. */
    default void onError(IcmpError error) {}

    /** The packet with this tag left at {@code timeNs}. It may be told twice, or never. */
    void onSent(int tag, long timeNs);

    /** A datagram arrived. The time may be {@code ProbeOutcome.NO_TIME}. */
    void onDatagram(ByteBuffer buffer, int start, int length, long timeNs);
  }

  /**
   * Sends the first {@code count} packets of the outbox back to back, tagged from {@code firstTag}
   * upward.
   *
   * @return how many left; if fewer, see {@link #tooLarge} and {@link #failure}
   */
  int send(int length, int count, int firstTag);

  /** As {@link #send}, but faster if the socket can: a group of packets shares one send time. */
  default int sendInGroups(int length, int count, int firstTag) {
    return send(length, count, firstTag);
  }

  /** Sends the outbox's first packet with another TTL, if the socket can. It gets no tag. */
  default void sendWithTtl(int length, int ttl) {}

  /** The DSCP of the datagram that the listener is being given; negative if unknown. */
  default int receivedDscp() {
    return -1;
  }

  int localPort() throws IOException;

  /** Whether the last refusal was for the packet's size. */
  boolean tooLarge();

  /** The largest payload that the path's MTU is known to allow; the largest int if unknown. */
  int largestPayload();

  /** How many full-sized packets it can send at once and still hold all that comes back. */
  default int longestBurst() {
    return Transport.LONGEST_BURST;
  }

  /** The system's words for the last refusal. */
  String failure();

  /** Hands all that has arrived to the listener. */
  void poll();

  /** The datagrams that this socket has dropped for lack of room; 0 if it cannot tell. It wraps. */
  int drops();

  void close();
}
