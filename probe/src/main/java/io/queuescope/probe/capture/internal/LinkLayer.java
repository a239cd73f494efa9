package io.queuescope.probe.capture.internal;

/** Finds the IP header in a frame, and in the Ethernet frames that tunnels carry. */
final class LinkLayer {
  static final int NO_IP = -1;
  static final int UNKNOWN_LINK = -2;
  static final int ETHERNET_BYTES = 14;

  static final int IPV4 = 0x0800;
  static final int IPV6 = 0x86DD;
  static final int MPLS = 0x8847;

  /** The EtherType of a whole Ethernet frame inside a tunnel. */
  static final int BRIDGED_ETHERNET = 0x6558;

  private static final int BSD_LOOPBACK = 0;
  private static final int ETHERNET = 1;

  /** Raw IP has a number of its own, but files also carry those that systems use inside. */
  private static final int RAW = 101;

  private static final int RAW_ON_LINUX = 12;
  private static final int RAW_ON_OPENBSD = 14;
  private static final int RAW_IPV4 = 228;
  private static final int RAW_IPV6 = 229;
  private static final int OPENBSD_LOOPBACK = 108;
  private static final int LINUX_SLL = 113;
  private static final int LINUX_SLL2 = 276;
  private static final int PKTAP = 258;
  private static final int PKTAP_ON_MACOS = 149;

  /** PKTAP's header starts with its length, the kind of record and the link type that follows. */
  private static final int PKTAP_FIELDS_BYTES = 12;

  private static final int VLAN = 0x8100;
  private static final int SERVICE_VLAN = 0x88A8;
  private static final int OLD_SERVICE_VLAN = 0x9100;
  private static final int MPLS_MULTICAST = 0x8848;
  private static final int PPPOE = 0x8864;
  private static final int PPP_IPV4 = 0x0021;
  private static final int PPP_IPV6 = 0x0057;
  private static final int CONTROL_WORD_BYTES = 4;

  /**
   * Where the latest frame would start if its link header were Ethernet's. Sizes count from here.
   */
  int origin;

  private byte[] bytes = new byte[0];
  private int wireEnd;

  /** The index of the IP header in the frame's buffer, {@link #NO_IP} or {@link #UNKNOWN_LINK}. */
  int ipStart(Frame frame) {
    bytes = frame.bytes;
    origin = frame.start;
    wireEnd = frame.start + frame.wireBytes;
    int at = frame.start;
    int end = at + frame.capturedBytes;
    int linkType = frame.linkType;
    if (linkType == PKTAP || linkType == PKTAP_ON_MACOS) {
      int length = end - at < PKTAP_FIELDS_BYTES ? 0 : Integer.reverseBytes(Bytes.intAt(bytes, at));
      if (length < PKTAP_FIELDS_BYTES || length > end - at) {
        return UNKNOWN_LINK;
      }
      linkType = Integer.reverseBytes(Bytes.intAt(bytes, at + 8));
      at += length;
    }
    return switch (linkType) {
      case ETHERNET -> afterHeader(at + 12, at + ETHERNET_BYTES, end);
      case LINUX_SLL -> afterHeader(at + 14, at + 16, end);
      case LINUX_SLL2 -> afterHeader(at, at + 20, end);
      case RAW, RAW_ON_LINUX, RAW_ON_OPENBSD, RAW_IPV4, RAW_IPV6 -> bareIp(at);
      // The address family's number and byte order vary by system; the IP version says the same.
      case BSD_LOOPBACK, OPENBSD_LOOPBACK -> bareIp(at + 4);
      default -> UNKNOWN_LINK;
    };
  }

  /**
   * The IP header in what the latest frame holds from {@code start} on, or {@link #NO_IP}. If the
   * capture ends first, the index is near {@code end} or past it.
   */
  int ipIn(int etherType, int start, int end) {
    int type = etherType;
    int at = start;
    while (at + 8 <= end) {
      switch (type) {
        case IPV4, IPV6 -> {
          return at;
        }
        case BRIDGED_ETHERNET -> at += ETHERNET_BYTES;
        case VLAN, SERVICE_VLAN, OLD_SERVICE_VLAN -> at += 4;
        case MPLS, MPLS_MULTICAST -> {
          at = afterLabels(at, end);
          int frameAt = pseudowireFrame(at, end);
          if (frameAt < 0) {
            return at;
          }
          at = frameAt + ETHERNET_BYTES;
        }
        case PPPOE -> {
          int protocol = shortAt(at + 6);
          return protocol == PPP_IPV4 || protocol == PPP_IPV6 ? at + 8 : NO_IP;
        }
        default -> {
          return NO_IP;
        }
      }
      type = at <= end ? shortAt(at - 2) : 0;
    }
    return at;
  }

  private int afterHeader(int typeAt, int payloadAt, int end) {
    origin = payloadAt - ETHERNET_BYTES;
    return payloadAt > end ? NO_IP : ipIn(shortAt(typeAt), payloadAt, end);
  }

  private int bareIp(int at) {
    origin = at - ETHERNET_BYTES;
    return at;
  }

  private int afterLabels(int first, int end) {
    for (int at = first; at + 4 <= end; at += 4) {
      if ((bytes[at + 2] & 1) != 0) {
        return at + 4;
      }
    }
    return end;
  }

  /**
   * Where an Ethernet frame starts under MPLS, or -1 for none. No label says what follows, and the
   * control word (RFC 4385) is optional. Without it a MAC address comes first, which may start like
   * a control word or like IP, so the EtherType and the IP length decide.
   */
  private int pseudowireFrame(int at, int end) {
    if (at + CONTROL_WORD_BYTES + ETHERNET_BYTES > end) {
      return -1;
    }
    int version = (bytes[at] & 0xF0) >> 4;
    if ((version == 4 && at + shortAt(at + 2) == wireEnd)
        || (version == 6 && at + 40 + shortAt(at + 4) == wireEnd)) {
      return -1;
    }
    if (version == 0 && leadsToIp(shortAt(at + CONTROL_WORD_BYTES + 12))) {
      return at + CONTROL_WORD_BYTES;
    }
    return leadsToIp(shortAt(at + 12)) ? at : -1;
  }

  private static boolean leadsToIp(int etherType) {
    return switch (etherType) {
      case IPV4, IPV6, VLAN, SERVICE_VLAN, OLD_SERVICE_VLAN, MPLS, PPPOE -> true;
      default -> false;
    };
  }

  private int shortAt(int at) {
    return Bytes.shortAt(bytes, at);
  }
}
