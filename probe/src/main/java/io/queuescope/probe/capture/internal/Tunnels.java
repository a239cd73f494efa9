package io.queuescope.probe.capture.internal;

import static io.queuescope.probe.capture.internal.LinkLayer.BRIDGED_ETHERNET;
import static io.queuescope.probe.capture.internal.LinkLayer.NO_IP;

import io.queuescope.collector.Finding;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Finds the packet inside a tunnel's packet, and counts those that stay closed. */
final class Tunnels {
  /** Tunnels within tunnels: a mirror of a mobile core over an overlay needs three. */
  static final int MOST_DEPTH = 4;

  private static final int IPV4_IN_IP = 4;
  private static final int IPV6_IN_IP = 41;
  private static final int GRE = 47;
  private static final int ESP = 50;
  private static final int L2TP = 115;
  private static final int MPLS_IN_IP = 137;

  private static final int OPENVPN_PORT = 1194;
  private static final int L2TP_PORT = 1701;
  private static final int GTP_U_PORT = 2152;
  private static final int ESP_PORT = 4500;
  private static final int GRE_PORT = 4754;
  private static final int VXLAN_PORT = 4789;
  private static final int GENEVE_PORT = 6081;
  private static final int MPLS_PORT = 6635;

  /** Linux chose it before VXLAN had a number, and Flannel and Cilium still use it. */
  private static final int LINUX_VXLAN_PORT = 8472;

  private static final int ERSPAN_1_OR_2 = 0x88BE;
  private static final int ERSPAN_3 = 0x22EB;
  private static final int GTP_USER_DATA = 0xFF;

  /**
   * WireGuard has no port of its own. Its data starts with this type, and is at least this long.
   */
  private static final int WIREGUARD_DATA = 0x0400_0000;

  private static final int WIREGUARD_LEAST_BYTES = 32;
  private static final int SHORTEST_HEADER_BYTES = 8;

  private static final String ENCRYPTED = ", which is encrypted; capture on the tunnel's interface";
  private static final String UNREAD = ", which is not opened; capture on the tunnel's interface";
  private static final String CUT = " that the snap length cut short; capture 256 bytes of each";

  /** Where the frame starts that the latest packet is a mirror's copy of; else -1. */
  int mirroredFrame;

  private final LinkLayer link;
  private final Map<String, long[]> closedPackets = new TreeMap<>();
  private String kind = "";

  Tunnels(LinkLayer link) {
    this.link = link;
  }

  /** The index of the inner IP header, all of which was captured; else {@code NO_IP}. */
  int innerIp(Packet outer, int depth) {
    mirroredFrame = -1;
    int at = outer.continuation || outer.stream.protocol == Packet.TCP ? NO_IP : open(outer);
    if (at == NO_IP) {
      return NO_IP;
    }
    if (depth == MOST_DEPTH) {
      return closed("tunnels nested more than " + MOST_DEPTH + " deep");
    }
    if (Dissector.holdsIpHeader(outer.bytes, at, end(outer))) {
      return at;
    }
    boolean cut = outer.payloadCaptured < outer.payloadBytes && at + 40 > end(outer);
    return cut ? closed(kind + CUT) : NO_IP;
  }

  List<Finding> findings() {
    return closedPackets.entrySet().stream()
        .map(
            each ->
                new Finding(
                    "closed_tunnel",
                    "nothing is known of what "
                        + each.getValue()[0]
                        + " packets carry in "
                        + each.getKey()))
        .toList();
  }

  private int open(Packet outer) {
    return switch (outer.stream.protocol) {
      case Packet.UDP -> outer.hasPorts ? overUdp(outer) : NO_IP;
      case IPV4_IN_IP, IPV6_IN_IP -> inside("IP-in-IP", outer, LinkLayer.IPV4, 0);
      case MPLS_IN_IP -> inside("MPLS", outer, LinkLayer.MPLS, 0);
      case GRE -> gre(outer);
      case ESP -> closed("IPsec" + ENCRYPTED);
      case L2TP -> closed("L2TP" + UNREAD);
      default -> NO_IP;
    };
  }

  private int overUdp(Packet outer) {
    if (outer.payloadCaptured < SHORTEST_HEADER_BYTES) {
      return NO_IP;
    }
    return switch (outer.stream.targetPort) {
      case VXLAN_PORT, LINUX_VXLAN_PORT -> vxlan(outer);
      case GENEVE_PORT -> geneve(outer);
      case GTP_U_PORT -> gtp(outer);
      case GRE_PORT -> gre(outer);
      case MPLS_PORT -> inside("MPLS", outer, LinkLayer.MPLS, 0);
      default -> closedOverUdp(outer);
    };
  }

  private int closedOverUdp(Packet outer) {
    int lowerPort = Math.min(outer.stream.sourcePort, outer.stream.targetPort);
    if (outer.intAt(0) == WIREGUARD_DATA && outer.payloadBytes >= WIREGUARD_LEAST_BYTES) {
      return closed("WireGuard" + ENCRYPTED);
    }
    return switch (lowerPort) {
      // Four zeros mark the key exchange, which shares the port (RFC 3948 2.2).
      case ESP_PORT -> outer.intAt(0) == 0 ? NO_IP : closed("IPsec" + ENCRYPTED);
      case OPENVPN_PORT -> closed("OpenVPN" + ENCRYPTED);
      case L2TP_PORT -> closed("L2TP" + UNREAD);
      default -> NO_IP;
    };
  }

  /** RFC 7348 5: the flag says that the network's identifier is valid. */
  private int vxlan(Packet outer) {
    return (outer.byteAt(0) & 0x08) == 0 ? NO_IP : inside("VXLAN", outer, BRIDGED_ETHERNET, 8);
  }

  /** RFC 8926 3.4: version 0, the options' length in words, and an EtherType. */
  private int geneve(Packet outer) {
    int first = outer.byteAt(0);
    return first >> 6 != 0 ? NO_IP : inside("Geneve", outer, outer.shortAt(2), 8 + 4 * first);
  }

  /** 3GPP TS 29.281 5.1: any of three flags adds a word, whose last byte starts a chain. */
  private int gtp(Packet outer) {
    int flags = outer.byteAt(0);
    if (flags >> 4 != 3 || outer.byteAt(1) != GTP_USER_DATA) {
      return NO_IP;
    }
    int length = (flags & 0x07) == 0 ? 8 : 12;
    while ((flags & 0x04) != 0 && length < outer.payloadCaptured && outer.byteAt(length - 1) != 0) {
      if (outer.byteAt(length) == 0) {
        return NO_IP;
      }
      length += 4 * outer.byteAt(length);
    }
    return inside("GTP-U", outer, LinkLayer.IPV4, length);
  }

  /** RFC 2784 and RFC 2890: a checksum, a key and a sequence number add a word each. */
  private int gre(Packet outer) {
    if (outer.payloadCaptured < SHORTEST_HEADER_BYTES) {
      return NO_IP;
    }
    int flags = outer.shortAt(0);
    int type = outer.shortAt(2);
    int length = 4 + 4 * Integer.bitCount(flags & 0xB000);
    if ((flags & 0x4007) != 0) {
      return closed("PPTP or source-routed GRE" + UNREAD);
    }
    return switch (type) {
      // Type I has neither a sequence number nor a header of its own.
      case ERSPAN_1_OR_2 -> mirrored(outer, length + ((flags & 0x1000) == 0 ? 0 : 8));
      case ERSPAN_3 -> {
        boolean subheader =
            length + 12 <= outer.payloadCaptured && (outer.byteAt(length + 11) & 1) != 0;
        yield mirrored(outer, length + (subheader ? 20 : 12));
      }
      case LinkLayer.IPV4, LinkLayer.IPV6, LinkLayer.MPLS, BRIDGED_ETHERNET ->
          inside("GRE", outer, type, length);
      default -> closed("GRE with neither IP, MPLS nor Ethernet inside");
    };
  }

  private int mirrored(Packet outer, int headerBytes) {
    mirroredFrame = outer.payloadStart + headerBytes;
    return inside("ERSPAN", outer, BRIDGED_ETHERNET, headerBytes);
  }

  private int inside(String tunnel, Packet outer, int etherType, int headerBytes) {
    kind = tunnel;
    return link.ipIn(etherType, outer.payloadStart + headerBytes, end(outer));
  }

  private int closed(String what) {
    closedPackets.computeIfAbsent(what, unused -> new long[1])[0]++;
    return NO_IP;
  }

  private static int end(Packet outer) {
    return outer.payloadStart + outer.payloadCaptured;
  }
}
