package io.queuescope.probe.capture.internal;

import io.queuescope.collector.Finding;
import io.queuescope.collector.Quantities;
import java.util.Optional;

/**
 * Recognises packets that the capture shows more than once, as a mirror of two ports or {@code -i
 * any} on a router does. A network duplicates a packet now and then, and that is a fault to report;
 * a capture repeats nearly all that go between two hosts.
 */
public final class Copies {
  /** A copy from a router's other side comes after its queue. */
  private static final long LONGEST_APART_NS = 2_000_000_000L;

  /** Without an IP identification, a later twin of a TCP segment may be its retransmission. */
  private static final long SOONEST_RESENT_NS = 1_000_000;

  /** A bridge or a VLAN device passes a packet on within this time. */
  private static final long AT_ONCE_NS = 20_000;

  /** What comes more often than this is a sender that repeats itself. */
  private static final int MOST_COPIES = 3;

  /** Repeats are the capture's once they are a quarter of what lately went between two hosts. */
  private static final int CREDIT_PER_REPEAT = 3;

  private static final int MOST_CREDIT = 16;
  private static final double NOTEWORTHY_SHARE = 0.02;

  /** Far enough to take in TCP's timestamps and first SACK block, or STAMP's numbers. */
  private static final int FINGERPRINT_BYTES = 48;

  private static final int SLOTS = 1 << 14;

  /** The low bits of a stored fingerprint give way to the TTL and the count of repeats. */
  private static final int TTL_SHIFT = 3;

  private static final long REPEATS_MASK = (1 << TTL_SHIFT) - 1;
  private static final int FINGERPRINT_SHIFT = TTL_SHIFT + 8;

  private static final int PLACE_BITS = 16;
  private static final int PLACE_MASK = (1 << PLACE_BITS) - 1;

  /** A fingerprint and a time for each of the latest packets, in the order in which they came. */
  private final long[] recent = new long[2 << PLACE_BITS];

  /**
   * For each slot, its latest packet: the top of the fingerprint, and the place in {@link #recent}.
   * This is small enough for the processor's cache, and settles nearly all packets by itself.
   */
  private final int[] slots = new int[SLOTS];

  private final byte[] creditByHosts = new byte[SLOTS];
  private long packets;
  private long copies;

  /** Takes each packet that has a time, and sets {@link Packet#copy}. */
  public void mark(Packet packet) {
    if (packet.stream.protocol == Packet.NOT_IP || packet.continuation) {
      return;
    }
    packets++;
    long hosts = packet.stream.hashOfHosts();
    long print = StreamKey.mix(hosts, fingerprint(packet));
    int pair = (int) hosts & (SLOTS - 1);
    int at = find(print);
    if (at < 0 || Math.abs(packet.timeNs - recent[at + 1]) > LONGEST_APART_NS) {
      remember(packet, print);
      creditByHosts[pair] = (byte) Math.max(-MOST_CREDIT, creditByHosts[pair] - 1);
    } else {
      markRepeat(packet, at, pair);
    }
  }

  /** Where the fingerprint is in {@link #recent}, or -1. */
  private int find(long print) {
    int slot = slots[(int) print & (SLOTS - 1)];
    int at = 2 * (slot & PLACE_MASK);
    return (slot & ~PLACE_MASK) == topOf(print) && (recent[at] ^ print) >>> FINGERPRINT_SHIFT == 0
        ? at
        : -1;
  }

  private void remember(Packet packet, long print) {
    int place = (int) packets & PLACE_MASK;
    slots[(int) print & (SLOTS - 1)] = topOf(print) | place;
    recent[2 * place] =
        (print >>> FINGERPRINT_SHIFT << FINGERPRINT_SHIFT) | (packet.ttl << TTL_SHIFT);
    recent[2 * place + 1] = packet.timeNs;
  }

  private static int topOf(long print) {
    return (int) (print >>> Integer.SIZE) & ~PLACE_MASK;
  }

  private void markRepeat(Packet packet, int at, int pair) {
    long stored = recent[at];
    long apartNs = Math.abs(packet.timeNs - recent[at + 1]);
    recent[at + 1] = packet.timeNs;
    long repeats = stored & REPEATS_MASK;
    if (repeats == MOST_COPIES) {
      creditByHosts[pair] = -MOST_CREDIT;
      return;
    }
    recent[at]++;
    boolean sameSending =
        packet.identification != 0 || ((stored >> TTL_SHIFT) & 0xFF) != packet.ttl;
    if (!sameSending && packet.stream.protocol == Packet.TCP && apartNs > SOONEST_RESENT_NS) {
      return;
    }
    int credit =
        Math.min(MOST_CREDIT, creditByHosts[pair] + (repeats == 0 ? CREDIT_PER_REPEAT : 0));
    creditByHosts[pair] = (byte) credit;
    // A sender may send the same bytes again, so one such twin alone proves nothing.
    packet.copy = credit > (sameSending || apartNs <= AT_ONCE_NS ? 0 : CREDIT_PER_REPEAT);
    copies += packet.copy ? 1 : 0;
  }

  public Optional<Finding> finding() {
    if (copies <= MOST_COPIES || copies < NOTEWORTHY_SHARE * packets) {
      return Optional.empty();
    }
    return Optional.of(
        new Finding(
            "seen_twice",
            Quantities.percent((double) copies / packets)
                + " of the packets are copies, as when two ports or interfaces are captured; each"
                + " packet is measured once, where it first shows"));
  }

  private static long fingerprint(Packet packet) {
    long print = StreamKey.mix(0, ((long) packet.identification << 32) + packet.payloadBytes);
    int end = Math.min(packet.capturedEnd, packet.transportStart + FINGERPRINT_BYTES);
    int at = packet.transportStart;
    for (; at + Long.BYTES <= end; at += Long.BYTES) {
      print = StreamKey.mix(print, Bytes.longAt(packet.bytes, at));
    }
    for (; at < end; at++) {
      print = StreamKey.mix(print, packet.bytes[at]);
    }
    return print;
  }
}
