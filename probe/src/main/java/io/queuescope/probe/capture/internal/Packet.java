package io.queuescope.probe.capture.internal;

import java.nio.ByteBuffer;

/** What {@link Dissector} found in a frame. It is filled again for each, so it must not be kept. */
public final class Packet {
  /** The protocol of a frame that holds no IP. */
  public static final int NOT_IP = -1;

  public static final int ICMP = 1;
  public static final int IGMP = 2;
  public static final int TCP = 6;
  public static final int UDP = 17;
  public static final int ICMPV6 = 58;

  public static final int FIN = 0x01;
  public static final int SYN = 0x02;
  public static final int RST = 0x04;
  public static final int ACK = 0x10;

  /** Addresses, ports and protocol, from source to destination. */
  public final StreamKey stream = new StreamKey();

  public long timeNs;
  public int wireBytes;

  /** The frame's length or, for the first fragment of a UDP datagram, that of all its frames. */
  public int datagramBytes;

  public int ttl;

  /** Whether the stream's ports are known. */
  public boolean hasPorts;

  /** Whether this is a later fragment, which has no transport header. */
  public boolean continuation;

  public int tcpFlags;
  public int tcpSequence;

  /** The length of the payload as sent; the capture may hold less. */
  public int payloadBytes;

  /** The captured payload lies here: after the TCP or UDP header, else after the IP headers. */
  public ByteBuffer bytes = ByteBuffer.allocate(0);

  public int payloadStart;
  public int payloadCaptured;

  public int byteAt(int at) {
    return bytes.get(payloadStart + at) & 0xFF;
  }

  public int shortAt(int at) {
    return bytes.getShort(payloadStart + at) & 0xFFFF;
  }

  public int intAt(int at) {
    return bytes.getInt(payloadStart + at);
  }

  public long longAt(int at) {
    return bytes.getLong(payloadStart + at);
  }
}
