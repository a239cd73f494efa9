package io.queuescope.probe.traffic.internal;

import io.queuescope.collector.Estimate;
import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.capture.internal.StreamKey;
import io.queuescope.probe.traffic.TrafficProfile;
import io.queuescope.probe.traffic.internal.MulticastGroup.Stay;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The multicast groups in a capture, and who is in them. */
final class MulticastGroups {
  private static final int MOST_GROUPS = 4096;
  private static final int MOST_MEMBERS = 65_536;
  private static final int MOST_STAYS_LISTED = 10_000;

  private final Map<StreamKey, MulticastGroup> groups = new LinkedHashMap<>();

  /** The latest stay of each host in each group. Ended ones remain, since leaves are repeated. */
  private final Map<StreamKey, Stay> stays = new HashMap<>();

  private final StreamKey key = new StreamKey();
  private long staysSeen;
  private boolean overflowed;

  void onData(Packet packet, long timeNs) {
    MulticastGroup group = group(packet.stream.targetHigh, packet.stream.targetLow, timeNs);
    if (group != null) {
      group.onData(timeNs, packet.wireBytes);
    }
  }

  void onReport(long high, long low, StreamKey report, long timeNs, boolean member) {
    MulticastGroup group = group(high, low, timeNs);
    key.sourceHigh = report.sourceHigh;
    key.sourceLow = report.sourceLow;
    Stay stay = stays.get(key);
    if (group == null || (stay == null && stays.size() == MOST_MEMBERS)) {
      overflowed = true;
      return;
    }
    boolean present = stay != null && stay.leaveNs == Stay.OUTSIDE;
    if (member && !present) {
      begin(group, timeNs);
      group.onJoin(timeNs);
    } else if (!member && (present || stay == null)) {
      (stay == null ? begin(group, Stay.OUTSIDE) : stay).leaveNs = timeNs;
      group.onLeave(timeNs, present);
    }
  }

  TrafficProfile.Multicast finish(Span span) {
    List<TrafficProfile.Group> described =
        groups.values().stream().map(MulticastGroup::describe).toList();
    List<MulticastGroup> channels = channels(span);
    if (channels.isEmpty()) {
      String reason =
          span.known() ? "no multicast group has both data and an IGMP or MLD join" : span.reason();
      return new TrafficProfile.Multicast(described, null, Estimate.unknown(reason), reason);
    }
    long joins = channels.stream().mapToLong(MulticastGroup::joins).sum();
    return new TrafficProfile.Multicast(
        described, asScenario(channels, span), Ratio.poissonRate(joins, span.seconds()), null);
  }

  List<String> notes(Span span) {
    List<String> notes = new ArrayList<>();
    if (overflowed) {
      notes.add(
          "multicast figures cover only the first "
              + MOST_GROUPS
              + " groups and "
              + MOST_MEMBERS
              + " members");
    }
    if (staysSeen > MOST_STAYS_LISTED) {
      notes.add("only the first " + MOST_STAYS_LISTED + " multicast memberships are listed");
    }
    long neverLeft = channels(span).stream().filter(MulticastGroup::neverLeft).count();
    if (neverLeft > 0) {
      notes.add(
          "nobody left "
              + neverLeft
              + " of the multicast channels, so their holding times are only lower bounds");
    }
    return notes;
  }

  private List<MulticastGroup> channels(Span span) {
    return groups.values().stream().filter(group -> span.known() && group.channel(span)).toList();
  }

  /**
   * The multicast model counts in the bandwidths' greatest common divisor, which for measured rates
   * would be 1 bit/s. So all are rounded to the second digit of the largest.
   */
  private static Map<String, TrafficProfile.Channel> asScenario(
      List<MulticastGroup> channels, Span span) {
    double largest = channels.stream().mapToDouble(MulticastGroups::rateBps).max().orElseThrow();
    long unit = Math.max(1, (long) Math.pow(10, Math.floor(Math.log10(largest)) - 1));
    Map<String, TrafficProfile.Channel> scenario = new LinkedHashMap<>();
    for (MulticastGroup group : channels) {
      long bandwidth = unit * Math.max(1, Math.round(rateBps(group) / unit));
      scenario.put(
          group.address(),
          new TrafficProfile.Channel(bandwidth, group.joins(), group.holdingSeconds(span)));
    }
    return scenario;
  }

  private static double rateBps(MulticastGroup channel) {
    return Objects.requireNonNull(channel.rateBps());
  }

  private Stay begin(MulticastGroup group, long joinNs) {
    Stay stay = new Stay(key.sourceHigh, key.sourceLow, joinNs);
    stays.put(key.copy(), stay);
    if (++staysSeen <= MOST_STAYS_LISTED) {
      group.listed.add(stay);
    }
    return stay;
  }

  private @Nullable MulticastGroup group(long high, long low, long timeNs) {
    key.sourceHigh = 0;
    key.sourceLow = 0;
    key.targetHigh = high;
    key.targetLow = low;
    MulticastGroup group = groups.get(key);
    if (group == null && groups.size() < MOST_GROUPS) {
      group = new MulticastGroup(high, low, timeNs);
      groups.put(key.copy(), group);
    }
    overflowed |= group == null;
    return group;
  }
}
