package io.queuescope.probe.capture.internal;

import java.nio.ByteBuffer;

/** Finds the IP header in a frame. */
final class LinkLayer {
  static final int NO_IP = -1;
  static final int UNKNOWN_LINK = -2;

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

  private static final int IPV4 = 0x0800;
  private static final int IPV6 = 0x86DD;
  private static final int VLAN = 0x8100;
  private static final int SERVICE_VLAN = 0x88A8;
  private static final int OLD_SERVICE_VLAN = 0x9100;
  private static final int MPLS = 0x8847;
  private static final int MPLS_MULTICAST = 0x8848;
  private static final int PPPOE = 0x8864;
  private static final int PPP_IPV4 = 0x0021;
  private static final int PPP_IPV6 = 0x0057;
  private static final int ETHERNET_BYTES = 14;

  private LinkLayer() {}

  /** The index of the IP header in the frame's buffer, {@link #NO_IP} or {@link #UNKNOWN_LINK}. */
  static int ipStart(Frame frame) {
    int at = frame.start;
    int end = at + frame.capturedBytes;
    return switch (frame.linkType) {
      case ETHERNET -> byEtherType(frame.bytes, at + 12, at + ETHERNET_BYTES, end);
      case LINUX_SLL -> byEtherType(frame.bytes, at + 14, at + 16, end);
      case LINUX_SLL2 -> byEtherType(frame.bytes, at, at + 20, end);
      case RAW, RAW_ON_LINUX, RAW_ON_OPENBSD, RAW_IPV4, RAW_IPV6 -> at;
      // The address family's number and byte order vary by system; the IP version says the same.
      case BSD_LOOPBACK, OPENBSD_LOOPBACK -> at + 4;
      default -> UNKNOWN_LINK;
    };
  }

  private static int byEtherType(ByteBuffer bytes, int firstTypeAt, int firstPayloadAt, int end) {
    int typeAt = firstTypeAt;
    int at = firstPayloadAt;
    while (at + 8 <= end) {
      switch (bytes.getShort(typeAt) & 0xFFFF) {
        case IPV4, IPV6 -> {
          return at;
        }
        case VLAN, SERVICE_VLAN, OLD_SERVICE_VLAN -> at += 4;
        case MPLS, MPLS_MULTICAST -> {
          at = afterLabels(bytes, at, end);
          if (at >= end || (bytes.get(at) & 0xF0) != 0) {
            return at;
          }
          // A pseudowire's control word (RFC 4385), then an Ethernet frame.
          at += 4 + ETHERNET_BYTES;
        }
        case PPPOE -> {
          int protocol = bytes.getShort(at + 6);
          return protocol == PPP_IPV4 || protocol == PPP_IPV6 ? at + 8 : NO_IP;
        }
        default -> {
          return NO_IP;
        }
      }
      typeAt = at - 2;
    }
    return NO_IP;
  }

  private static int afterLabels(ByteBuffer bytes, int first, int end) {
    for (int at = first; at + 4 <= end; at += 4) {
      if ((bytes.get(at + 2) & 1) != 0) {
        return at + 4;
      }
    }
    return end;
  }
}
