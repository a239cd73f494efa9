package io.queuescope.agent.replay;

import io.queuescope.agent.output.Table;
import io.queuescope.agent.output.Terminal;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Quantities;
import io.queuescope.probe.traffic.TrafficProfile;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;

/** A traffic profile for the terminal. It leaves out the kinds of traffic that are absent. */
final class ProfileSummary {
  private static final int MOST_GROUPS_SHOWN = 10;

  private final Table table = new Table("traffic", "value", "95 % interval");

  private ProfileSummary() {}

  static String render(TrafficProfile profile) {
    ProfileSummary summary = new ProfileSummary();
    summary.row("packet rate", profile.packetRatePps(), ProfileSummary::perSecond);
    summary.row("bit rate", profile.bitRateBps(), Quantities::bitRate);
    summary.row("mean packet size", profile.packetSizeBytes(), Quantities::bytes);
    if (profile.flows().count() > 0) {
      summary.row("flow arrivals", profile.flows().arrivalRate(), ProfileSummary::perSecond);
      summary.row("mean flow size", profile.flows().meanSizeBytes(), Quantities::bytes);
    }
    if (profile.longTcp().count() > 0) {
      summary.row("long TCP flows at once", profile.longTcp().concurrent(), Quantities::number);
      summary.row("their handshake", profile.longTcp().handshakeRttSeconds(), Quantities::seconds);
    }
    if (profile.onOff().count() > 0) {
      summary.row("on-off flows at once", profile.onOff().concurrent(), Quantities::number);
      summary.row("their peak rate", profile.onOff().peakRateBps(), Quantities::bitRate);
      summary.row("their mean on period", profile.onOff().meanOnSeconds(), Quantities::seconds);
      summary.row("their mean off period", profile.onOff().meanOffSeconds(), Quantities::seconds);
    }
    String span =
        profile.durationSeconds() > 0
            ? " over " + Quantities.seconds(profile.durationSeconds())
            : "";
    return "Capture"
        + span
        + ": "
        + totals(profile)
        + "\n"
        + profile.findings().stream()
            .map(finding -> Terminal.paragraph("  ! ", finding.text()))
            .collect(Collectors.joining())
        + (profile.packets() > 0 ? summary.table.render() : "")
        + groups(profile.multicast().groups());
  }

  static String totals(TrafficProfile profile) {
    return profile.packets()
        + " packets, "
        + Quantities.bytes((double) profile.wireBytes())
        + ", "
        + profile.tcpStreams()
        + " TCP and "
        + profile.udpStreams()
        + " UDP streams"
        + (profile.droppedPackets() > 0
            ? "; the capture missed " + profile.droppedPackets() + " packets"
            : "");
  }

  private static String groups(List<TrafficProfile.Group> groups) {
    if (groups.isEmpty()) {
      return "";
    }
    Table table = new Table("multicast group", "rate", "joins", "leaves");
    groups.stream()
        .sorted(Comparator.comparingLong(TrafficProfile.Group::wireBytes).reversed())
        .limit(MOST_GROUPS_SHOWN)
        .forEach(
            group ->
                table.row(
                    group.address(),
                    group.rateBps() == null ? "-" : Quantities.bitRate(group.rateBps()),
                    Long.toString(group.joins()),
                    Long.toString(group.leaves())));
    if (groups.size() > MOST_GROUPS_SHOWN) {
      table.row("and " + (groups.size() - MOST_GROUPS_SHOWN) + " more, which --json lists");
    }
    return "\n" + table.render();
  }

  private void row(String label, Estimate figure, DoubleFunction<String> format) {
    if (figure.value() == null || figure.low() == null || figure.high() == null) {
      table.row(label, "unknown", String.valueOf(figure.reason()));
    } else {
      String interval = format.apply(figure.low()) + " to " + format.apply(figure.high());
      table.row(label, format.apply(figure.value()), figure.low() < figure.high() ? interval : "");
    }
  }

  private static String perSecond(double rate) {
    return Quantities.number(rate) + "/s";
  }
}
