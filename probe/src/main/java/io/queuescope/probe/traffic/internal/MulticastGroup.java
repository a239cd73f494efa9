package io.queuescope.probe.traffic.internal;

import io.queuescope.probe.capture.internal.Address;
import io.queuescope.probe.traffic.TrafficProfile;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One group's data and viewers. */
final class MulticastGroup {
  /** A host's stay. An end that the capture does not hold is {@link #OUTSIDE}. */
  static final class Stay {
    static final long OUTSIDE = -1;

    final long hostHigh;
    final long hostLow;
    final long joinNs;
    long leaveNs = OUTSIDE;

    Stay(long hostHigh, long hostLow, long joinNs) {
      this.hostHigh = hostHigh;
      this.hostLow = hostLow;
      this.joinNs = joinNs;
    }

    TrafficProfile.Membership describe() {
      return new TrafficProfile.Membership(
          Address.text(hostHigh, hostLow),
          joinNs == OUTSIDE ? null : joinNs / 1e9,
          leaveNs == OUTSIDE ? null : leaveNs / 1e9);
    }
  }

  final List<Stay> listed = new ArrayList<>();
  private final long high;
  private final long low;
  private long packets;
  private long wireBytes;
  private long lastNs;
  private long sendingNs;
  private long sendingBytes;
  private long joins;
  private long leaves;
  private long earlierMembers;

  /** Leave times minus join times, each from {@link #originNs}: the stays, once all have ended. */
  private double balanceSeconds;

  private final long originNs;

  MulticastGroup(long high, long low, long originNs) {
    this.high = high;
    this.low = low;
    this.originNs = originNs;
  }

  void onData(long timeNs, int bytes) {
    long gapNs = Math.max(0, timeNs - lastNs);
    if (packets > 0 && gapNs <= Span.PAUSE_NS) {
      sendingNs += gapNs;
      sendingBytes += bytes;
    }
    packets++;
    wireBytes += bytes;
    lastNs += gapNs;
  }

  void onJoin(long timeNs) {
    joins++;
    balanceSeconds -= (timeNs - originNs) / 1e9;
  }

  void onLeave(long timeNs, boolean joinSeen) {
    leaves++;
    earlierMembers += joinSeen ? 0 : 1;
    balanceSeconds += (timeNs - originNs) / 1e9;
  }

  String address() {
    return Address.text(high, low);
  }

  long joins() {
    return joins;
  }

  @Nullable Double rateBps() {
    return sendingNs > 0 ? 8e9 * sendingBytes / sendingNs : null;
  }

  /** Whether it is something that viewers ask for and a link must carry. */
  boolean channel(Span span) {
    return !Address.linkScoped(high, low) && sendingNs > 0 && joins > 0 && holdingSeconds(span) > 0;
  }

  /**
   * All time watched over the stays that ended, which allows for those cut off by the capture's
   * ends. If none ended it is the mean stay so far, which is too short.
   */
  double holdingSeconds(Span span) {
    long remaining = joins + earlierMembers - leaves;
    double watched =
        balanceSeconds
            + remaining * ((span.lastNs() - originNs) / 1e9)
            - earlierMembers * ((span.firstNs() - originNs) / 1e9);
    return watched / (leaves > 0 ? leaves : joins);
  }

  boolean neverLeft() {
    return leaves == 0;
  }

  TrafficProfile.Group describe() {
    List<TrafficProfile.Membership> stays = listed.stream().map(Stay::describe).toList();
    return new TrafficProfile.Group(address(), packets, wireBytes, rateBps(), joins, leaves, stays);
  }
}
