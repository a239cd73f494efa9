package io.queuescope.probe.traffic.internal;

import io.queuescope.probe.capture.internal.Address;
import io.queuescope.probe.capture.internal.Packet;

/** Reads joins and leaves from IGMP (RFC 1112, 2236, 3376) and MLD (RFC 2710, 3810). */
final class MembershipReports {
  private static final int IGMP_V1_REPORT = 0x12;
  private static final int IGMP_V2_REPORT = 0x16;
  private static final int IGMP_LEAVE = 0x17;
  private static final int IGMP_V3_REPORT = 0x22;
  private static final int MLD_REPORT = 131;
  private static final int MLD_DONE = 132;
  private static final int MLD_V2_REPORT = 143;

  private static final int IS_INCLUDE = 1;
  private static final int IS_EXCLUDE = 2;
  private static final int TO_INCLUDE = 3;
  private static final int TO_EXCLUDE = 4;
  private static final int ALLOW_SOURCES = 5;
  private static final int BLOCK_SOURCES = 6;

  private static final int HEADER_BYTES = 8;

  private final Packet packet;
  private final long timeNs;
  private final MulticastGroups groups;
  private final int addressBytes;

  private MembershipReports(Packet packet, long timeNs, MulticastGroups groups) {
    this.packet = packet;
    this.timeNs = timeNs;
    this.groups = groups;
    addressBytes = packet.stream.protocol == Packet.IGMP ? 4 : 16;
  }

  /** Passes on what {@code packet} reports. Returns whether it is signalling, and so no data. */
  static boolean read(Packet packet, long timeNs, MulticastGroups groups) {
    int protocol = packet.stream.protocol;
    if (protocol != Packet.IGMP && protocol != Packet.ICMPV6) {
      return false;
    }
    if (packet.payloadCaptured >= HEADER_BYTES) {
      MembershipReports reports = new MembershipReports(packet, timeNs, groups);
      if (protocol == Packet.IGMP) {
        reports.readIgmp();
      } else {
        reports.readMld();
      }
    }
    return true;
  }

  private void readIgmp() {
    switch (packet.byteAt(0)) {
      case IGMP_V1_REPORT, IGMP_V2_REPORT -> report(4, true);
      case IGMP_LEAVE -> report(4, false);
      case IGMP_V3_REPORT -> readRecords();
      default -> {}
    }
  }

  private void readMld() {
    switch (packet.byteAt(0)) {
      case MLD_REPORT -> report(HEADER_BYTES, true);
      case MLD_DONE -> report(HEADER_BYTES, false);
      case MLD_V2_REPORT -> readRecords();
      default -> {}
    }
  }

  /** Sources are not followed one by one: a host that blocks some is taken to have left. */
  private void readRecords() {
    int at = HEADER_BYTES;
    for (int left = packet.shortAt(6); left > 0 && at + 4 <= packet.payloadCaptured; left--) {
      int sources = packet.shortAt(at + 2);
      switch (packet.byteAt(at)) {
        case IS_EXCLUDE, TO_EXCLUDE -> report(at + 4, true);
        case IS_INCLUDE, TO_INCLUDE, ALLOW_SOURCES -> report(at + 4, sources > 0);
        case BLOCK_SOURCES -> report(at + 4, false);
        default -> {}
      }
      at += 4 + addressBytes * (1 + sources) + 4 * packet.byteAt(at + 1);
    }
  }

  private void report(int at, boolean member) {
    if (at + addressBytes <= packet.payloadCaptured) {
      long high = addressBytes == 4 ? 0 : packet.longAt(at);
      long low = addressBytes == 4 ? Address.ofV4(packet.intAt(at)) : packet.longAt(at + 8);
      if (Address.multicast(high, low)) {
        groups.onReport(high, low, packet.stream, timeNs, member);
      }
    }
  }
}
