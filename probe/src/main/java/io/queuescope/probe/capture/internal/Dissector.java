package io.queuescope.probe.capture.internal;

import io.queuescope.collector.Finding;
import io.queuescope.collector.Quantities;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads a frame's headers, through any tunnels, down to TCP or UDP. It reads nothing past the
 * captured bytes, whatever the headers claim. Fragments are not reassembled: later ones get the
 * ports of the first.
 */
public final class Dissector {
  private static final int HOP_BY_HOP = 0;
  private static final int ROUTING = 43;
  private static final int FRAGMENT = 44;
  private static final int AUTHENTICATION = 51;
  private static final int DESTINATION_OPTIONS = 60;
  private static final int MOBILITY = 135;

  private static final int IPV4_BYTES = 20;
  private static final int IPV6_BYTES = 40;
  private static final int UDP_BYTES = 8;
  private static final int ICMP_BYTES = 8;
  private static final int TCP_THROUGH_FLAGS_BYTES = 14;
  private static final int MOST_FRAGMENTED_DATAGRAMS = 4096;

  /** Fewer frames that are shorter than their IP headers say are just damaged. */
  private static final int FEWEST_CUT_FRAMES = 3;

  private final Packet packet = new Packet();
  private final StreamKey datagram = new StreamKey();
  private final RecentMap<Integer> portsOfDatagram =
      new RecentMap<>(MOST_FRAGMENTED_DATAGRAMS, forgotten -> {});
  private final LinkLayer link = new LinkLayer();
  private final Tunnels tunnels = new Tunnels(link);
  private @Nullable Dissector forQuotes;
  private long unknownLinkFrames;
  private int unknownLinkType;
  private long cutFrames;
  private long cutBytes;

  private byte[] bytes = packet.bytes;
  private int capturedEnd;

  /** Where the frame's size counts from; and the datagram's, which leaves out tags and labels. */
  private int origin;

  private int datagramOrigin;

  /** Where the frame would end if all of it had been captured. */
  private int wireEnd;

  /** Likewise for the IP packet. */
  private int ipEnd;

  private boolean fragmented;

  public Packet dissect(Frame frame) {
    int ipStart = link.ipStart(frame);
    if (ipStart == LinkLayer.UNKNOWN_LINK) {
      unknownLinkFrames++;
      unknownLinkType = frame.linkType;
    }
    packet.timeNs = frame.timeNs;
    packet.recordedBytes = frame.wireBytes;
    packet.carried = false;
    packet.copy = false;
    origin = link.origin;
    datagramOrigin = ipStart - LinkLayer.ETHERNET_BYTES;
    wireEnd = frame.start + frame.wireBytes;
    dissectIp(frame.bytes, ipStart, frame.start + frame.capturedBytes);
    if (packet.stream.protocol != Packet.NOT_IP) {
      restoreCutLength(frame);
      openTunnels();
    }
    packet.wireBytes = Math.max(0, wireEnd - origin);
    return packet;
  }

  /** What the user should know about the frames so far. */
  public List<Finding> findings() {
    List<Finding> findings = new ArrayList<>(tunnels.findings());
    if (cutFrames >= FEWEST_CUT_FRAMES) {
      findings.add(
          new Finding(
              "cut_lengths",
              "the file gives "
                  + cutFrames
                  + " packets the length that they were cut to, which hides "
                  + Quantities.bytes((double) cutBytes)
                  + "; sizes and rates are taken from their IP headers"));
    }
    return findings;
  }

  /** Some tools that cut packets also overwrite the length that the file keeps for each. */
  private void restoreCutLength(Frame frame) {
    if (ipEnd > wireEnd && frame.capturedBytes >= frame.wireBytes) {
      cutFrames++;
      cutBytes += ipEnd - wireEnd;
      wireEnd = ipEnd;
    }
  }

  private void openTunnels() {
    int inner;
    for (int depth = 0; (inner = tunnels.innerIp(packet, depth)) != LinkLayer.NO_IP; depth++) {
      if (packet.hasPorts && !packet.carried) {
        packet.carrier.set(packet.stream, false, 0);
        packet.carried = true;
      }
      // A mirror's own headers were never on the link that it watches.
      if (tunnels.mirroredFrame >= 0) {
        origin = tunnels.mirroredFrame;
        datagramOrigin = inner - LinkLayer.ETHERNET_BYTES;
      }
      dissectIp(bytes, inner, capturedEnd);
    }
  }

  static boolean holdsIpHeader(byte[] buffer, int start, int end) {
    if (start < 0 || start + IPV4_BYTES > end) {
      return false;
    }
    int first = buffer[start] & 0xFF;
    return first >> 4 == 4
        ? (first & 0xF) * 4 >= IPV4_BYTES
        : first >> 4 == 6 && start + IPV6_BYTES <= end;
  }

  /** The packet that an ICMP "destination unreachable" quotes, or null if this is none. */
  public @Nullable Packet refusedBy(Packet icmp) {
    int protocol = icmp.stream.protocol;
    if ((protocol != Packet.ICMP && protocol != Packet.ICMPV6)
        || icmp.payloadCaptured <= ICMP_BYTES
        || icmp.byteAt(0) != (protocol == Packet.ICMP ? 3 : 1)) {
      return null;
    }
    forQuotes = Objects.requireNonNullElseGet(forQuotes, Dissector::new);
    return forQuotes.dissectIp(
        icmp.bytes, icmp.payloadStart + ICMP_BYTES, icmp.payloadStart + icmp.payloadCaptured);
  }

  /** Says so if frames were of a link type that is not read. */
  public @Nullable String note() {
    return unknownLinkFrames == 0
        ? null
        : unknownLinkFrames
            + " packets are only counted, since their link type ("
            + unknownLinkType
            + ") is not one that can be read";
  }

  private Packet dissectIp(byte[] buffer, int start, int end) {
    bytes = buffer;
    capturedEnd = end;
    fragmented = false;
    packet.bytes = buffer;
    packet.identification = 0;
    packet.hasPorts = false;
    packet.continuation = false;
    packet.tcpFlags = 0;
    packet.payloadBytes = 0;
    packet.payloadCaptured = 0;
    packet.stream.protocol = Packet.NOT_IP;
    packet.stream.sourcePort = 0;
    packet.stream.targetPort = 0;
    if (holdsIpHeader(buffer, start, end)) {
      packet.ipStart = start;
      packet.transportStart = byteAt(start) >> 4 == 4 ? afterIpv4(start) : afterIpv6(start);
      packet.capturedEnd = capturedEnd;
      packet.datagramBytes = ipEnd - datagramOrigin;
      transport(packet.transportStart);
    }
    return packet;
  }

  private int afterIpv4(int at) {
    StreamKey stream = packet.stream;
    stream.sourceHigh = 0;
    long addresses = Bytes.longAt(bytes, at + 12);
    stream.sourceLow = Address.ofV4((int) (addresses >>> 32));
    stream.targetHigh = 0;
    stream.targetLow = Address.ofV4((int) addresses);
    // The length, the identification, the fragment's flags and offset, the TTL and the protocol.
    long fields = Bytes.longAt(bytes, at + 2);
    endAt(at, (int) (fields >>> 48));
    packet.identification = (int) (fields >>> 32) & 0xFFFF;
    fragmented = ((fields >>> 16) & 0x3FFF) != 0;
    packet.continuation = ((fields >>> 16) & 0x1FFF) != 0;
    packet.ttl = (int) (fields >>> 8) & 0xFF;
    stream.protocol = (int) fields & 0xFF;
    return at + (byteAt(at) & 0xF) * 4;
  }

  private int afterIpv6(int start) {
    StreamKey stream = packet.stream;
    stream.sourceHigh = Bytes.longAt(bytes, start + 8);
    stream.sourceLow = Bytes.longAt(bytes, start + 16);
    stream.targetHigh = Bytes.longAt(bytes, start + 24);
    stream.targetLow = Bytes.longAt(bytes, start + 32);
    packet.ttl = byteAt(start + 7);
    int at = start + IPV6_BYTES;
    endAt(at, shortAt(start + 4));
    int next = byteAt(start + 6);
    while (at + 8 <= capturedEnd && !packet.continuation) {
      int length = extensionBytes(next, at);
      if (length == 0) {
        break;
      }
      if (next == FRAGMENT) {
        packet.identification = Bytes.intAt(bytes, at + 4);
        fragmented = (shortAt(at + 2) & 0xFFF9) != 0;
        packet.continuation = (shortAt(at + 2) & 0xFFF8) != 0;
      }
      next = byteAt(at);
      at += length;
    }
    stream.protocol = next;
    return at;
  }

  private int extensionBytes(int type, int at) {
    return switch (type) {
      case HOP_BY_HOP, ROUTING, DESTINATION_OPTIONS, MOBILITY -> 8 + 8 * byteAt(at + 1);
      case AUTHENTICATION -> 8 + 4 * byteAt(at + 1);
      case FRAGMENT -> 8;
      default -> 0;
    };
  }

  /** Segmentation offload and jumbograms leave the length 0: the frame's end is then the end. */
  private void endAt(int from, int length) {
    ipEnd = length == 0 ? Math.max(from, wireEnd) : from + length;
    capturedEnd = Math.min(capturedEnd, ipEnd);
  }

  private void transport(int at) {
    int protocol = packet.stream.protocol;
    if (packet.continuation) {
      packet.payloadBytes = Math.max(0, ipEnd - at);
      Integer ports = portsOfDatagram.get(datagramKey());
      if (ports != null) {
        setPorts(ports);
      }
    } else if (protocol != Packet.TCP && protocol != Packet.UDP) {
      payloadFrom(at);
    } else if (at + 4 <= capturedEnd) {
      if (fragmented) {
        portsOfDatagram.put(datagramKey().copy(), Bytes.intAt(bytes, at));
      }
      setPorts(Bytes.intAt(bytes, at));
      if (protocol == Packet.UDP) {
        udp(at);
      } else if (at + TCP_THROUGH_FLAGS_BYTES <= capturedEnd) {
        packet.tcpSequence = Bytes.intAt(bytes, at + 4);
        packet.tcpFlags = byteAt(at + 13);
        payloadFrom(at + (byteAt(at + 12) >> 4) * 4);
      }
    }
  }

  private void udp(int at) {
    payloadFrom(at + UDP_BYTES);
    int carried = ipEnd - at;
    if (fragmented && at + UDP_BYTES <= capturedEnd && shortAt(at + 4) > carried) {
      int length = shortAt(at + 4);
      int fragments = (length + carried - 1) / carried;
      packet.payloadBytes = length - UDP_BYTES;
      packet.datagramBytes = length + fragments * Math.min(at - datagramOrigin, 1 << 10);
    }
  }

  private StreamKey datagramKey() {
    return datagram.set(packet.stream, false, packet.identification);
  }

  private void setPorts(int ports) {
    packet.hasPorts = true;
    packet.stream.sourcePort = ports >>> 16;
    packet.stream.targetPort = ports & 0xFFFF;
  }

  private void payloadFrom(int at) {
    packet.payloadStart = at;
    packet.payloadBytes = Math.max(0, ipEnd - at);
    packet.payloadCaptured = Math.max(0, capturedEnd - at);
  }

  private int byteAt(int at) {
    return bytes[at] & 0xFF;
  }

  private int shortAt(int at) {
    return Bytes.shortAt(bytes, at);
  }
}
