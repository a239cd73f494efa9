package io.queuescope.collector.metrics;

import io.prometheus.metrics.model.snapshots.InfoSnapshot;
import io.prometheus.metrics.model.snapshots.InfoSnapshot.InfoDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricMetadata;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeCounts;
import java.util.List;
import java.util.function.ToLongFunction;

/** The series that a path has whether or not it answers. */
final class CountFamilies {
  private static final Labels FORWARD = Labels.of("direction", "forward");
  private static final Labels REVERSE = Labels.of("direction", "reverse");
  private static final Labels LOCAL = Labels.of("direction", "local");
  private static final Labels UNKNOWN = Labels.of("direction", "unknown");
  private static final MetricMetadata INFO =
      new MetricMetadata(Family.PREFIX + "path", "How the path is measured.");

  static final List<Family> ALL =
      List.of(
          Family.gauge(
              "path_up",
              "1 while the path answers, else 0.",
              (path, out) -> out.add(path.up() ? 1 : 0)),
          new Family(
              INFO.getName(),
              paths -> new InfoSnapshot(INFO, paths.stream().map(CountFamilies::info).toList())),
          count("probes_sent", "Probes sent.", ProbeCounts::sent),
          count(
              "probes_sent_bytes",
              "Bytes of the probes whose fate is known, as the link carries them.",
              ProbeCounts::sentBytes),
          count("probes_received", "Probes that were answered in time.", ProbeCounts::received),
          count(
              "probes_lost",
              "Probes given up as lost. One in flight is not counted.",
              ProbeCounts::lost),
          count(
              "replies_late",
              "Replies that came after their probe was counted as lost.",
              ProbeCounts::late),
          count("replies_duplicate", "Further copies of a reply.", ProbeCounts::duplicates),
          count(
              "replies_reordered",
              "Replies that came after that of a later probe.",
              ProbeCounts::reordered),
          count(
              "replies_stray",
              "Datagrams that answered no probe, or failed authentication.",
              ProbeCounts::strays),
          count(
              "replies_bad_timestamp",
              "Replies whose timestamps were zero or impossible.",
              ProbeCounts::badTimestamps),
          count(
              "socket_drops",
              "Datagrams that this host's own socket dropped.",
              ProbeCounts::socketDrops),
          count("send_errors", "Probes that this host refused to send.", ProbeCounts::sendErrors),
          count("size_errors", "Probes too large for the path's MTU.", ProbeCounts::sizeErrors),
          count(
              "late_sends",
              "Probes that left noticeably after their instant.",
              ProbeCounts::lateSends),
          Family.counter(
              "probes_lost_by_direction",
              "Lost probes by where they were lost.",
              CountFamilies::lossByDirection),
          Family.gauge(
              "probes_in_flight",
              "Probes sent whose fate is still open.",
              (path, out) -> out.add(path.counts().inFlight())),
          Family.counter(
              "clock_steps",
              "Steps recognised in either end's clock.",
              (path, out) -> out.add(path.report().clock().steps())),
          Family.counter(
              "route_changes",
              "Changes of route recognised.",
              (path, out) -> out.add(path.report().clock().routeChanges())),
          Family.counter(
              "outages",
              "Outages recognised.",
              (path, out) -> out.add(path.report().clock().outages())));

  private CountFamilies() {}

  private static Family count(String name, String help, ToLongFunction<ProbeCounts> count) {
    return Family.counter(name, help, (path, out) -> out.add(count.applyAsLong(path.counts())));
  }

  private static void lossByDirection(PathSnapshot path, Family.Samples out) {
    ProbeCounts counts = path.counts();
    out.add(FORWARD, counts.lostForward());
    out.add(LOCAL, counts.lostLocal());
    out.add(REVERSE, counts.lostReverse());
    out.add(
        UNKNOWN, counts.lost() - counts.lostForward() - counts.lostReverse() - counts.lostLocal());
  }

  private static InfoDataPointSnapshot info(Family.Labelled each) {
    PathSource source = each.path().report().source();
    Labels how =
        Labels.of(
            "protocol",
            source.protocol(),
            "timestamps",
            source.timestamps(),
            "poisson",
            Boolean.toString(source.poisson()));
    String address = source.details().get("address");
    return new InfoDataPointSnapshot(
        each.labels().merge(address == null ? how : how.add("address", address)));
  }
}
