package io.queuescope.agent.replay;

import io.queuescope.agent.output.Table;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathState;
import io.queuescope.collector.Quantities;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The paths that the terminal shows in full, and the rest. Of a capture's transfers and pings, only
 * the few with the most bytes matter, and beside those, no probes that were too few for a verdict.
 */
record Shortlist(List<PathReport> shown, List<PathReport> others) {
  private static final int MOST_SHOWN = 3;
  private static final int MOST_LISTED = 8;

  /** A path with fewer bytes than this share of the largest one's is a side show. */
  private static final double LEAST_SHARE = 0.1;

  /** Takes paths in their {@link PathRank#ORDER}. */
  static Shortlist of(List<PathReport> paths) {
    long mostBytes =
        paths.stream().filter(PathRank::incidental).mapToLong(Shortlist::bytes).max().orElse(0);
    List<PathReport> shown = new ArrayList<>();
    List<PathReport> others = new ArrayList<>();
    int incidentalShown = 0;
    for (PathReport path : paths) {
      boolean large = bytes(path) >= LEAST_SHARE * mostBytes;
      boolean matters =
          PathRank.incidental(path)
              ? large && incidentalShown++ < MOST_SHOWN
              : large || path.state() != PathState.UNKNOWN;
      (matters ? shown : others).add(path);
    }
    others.sort(Comparator.comparingLong(Shortlist::bytes).reversed());
    return new Shortlist(shown, others);
  }

  /** A line for each of the largest others. */
  String othersTable() {
    Table table = new Table("other paths", "data", "round trip", "state");
    for (PathReport path : others.subList(0, Math.min(MOST_LISTED, others.size()))) {
      Double roundTrip = path.delay().rttP50Seconds();
      table.row(
          path.name(),
          Quantities.bytes((double) bytes(path)),
          roundTrip == null ? "-" : Quantities.seconds(roundTrip),
          path.state().toString());
    }
    int unlisted = others.size() - MOST_LISTED;
    return table.render()
        + (unlisted > 0 ? "  and " + unlisted + " more, which --json lists\n" : "");
  }

  private static long bytes(PathReport path) {
    return path.probes().sentBytes();
  }
}
