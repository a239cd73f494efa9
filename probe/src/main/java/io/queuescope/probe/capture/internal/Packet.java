package io.queuescope.probe.capture.internal;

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
  public static final int ECE = 0x40;

  private static final int LONGEST_PATH_HOPS = 30;

  /** Addresses, ports and protocol, from source to destination; those inside any tunnels. */
  public final StreamKey stream = new StreamKey();

  /** The ends of the outermost UDP tunnel around it; meaningful if {@link #carried}. */
  public final StreamKey carrier = new StreamKey();

  public boolean carried;

  public long timeNs;

  /** The frame's length as the capture states it. */
  public int recordedBytes;

  /** The frame's true length under an Ethernet header, whichever header the capture has. */
  public int wireBytes;

  /**
   * Its size on a path, as live probing counts it: IP and any tunnels under a plain Ethernet
   * header. For the first fragment of a UDP datagram, that of all its fragments.
   */
  public int datagramBytes;

  /** Whether the capture has shown this packet before. */
  public boolean copy;

  public int ttl;

  /** IPv4's, or that of an IPv6 fragment; else 0. */
  public int identification;

  /** Where IP's header and the next start in {@link #bytes}, and where what was captured ends. */
  public int ipStart;

  public int transportStart;

  public int capturedEnd;

  /** Whether the stream's ports are known. */
  public boolean hasPorts;

  /** Whether this is a later fragment, which has no transport header. */
  public boolean continuation;

  public int tcpFlags;
  public int tcpSequence;

  /** The length of the payload as sent; the capture may hold less. */
  public int payloadBytes;

  /** The captured payload lies here: after the TCP or UDP header, else after the IP headers. */
  public byte[] bytes = new byte[0];

  public int payloadStart;
  public int payloadCaptured;

  /** Whether routers have lowered a TTL: hosts start from 64, 128 or 255, and paths are short. */
  public static boolean routed(int ttl) {
    int initial = ttl <= 64 ? 64 : ttl <= 128 ? 128 : 255;
    return ttl < initial && initial - ttl <= LONGEST_PATH_HOPS;
  }

  public int byteAt(int at) {
    return bytes[payloadStart + at] & 0xFF;
  }

  public int shortAt(int at) {
    return Bytes.shortAt(bytes, payloadStart + at);
  }

  public int intAt(int at) {
    return Bytes.intAt(bytes, payloadStart + at);
  }

  public long longAt(int at) {
    return Bytes.longAt(bytes, payloadStart + at);
  }
}
