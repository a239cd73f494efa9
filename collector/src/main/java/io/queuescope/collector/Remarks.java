package io.queuescope.collector;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a source knows about its path that the outcomes do not show.
 *
 * @param findings the most important first; while the path is down, those that name a cause go into
 *     the summary
 * @param hop where the way out queues; shown only while that direction is busy or congested
 * @param transfer what limited the data, where the outcomes are a transfer's segments
 * @param bottleneck what the source measured of the link itself. It takes the place of the
 *     collector's estimates, which need probes; likewise {@code discipline}
 */
public record Remarks(
    List<Finding> findings,
    PathReport.@Nullable Hop hop,
    PathReport.@Nullable Transfer transfer,
    PathReport.@Nullable Bottleneck bottleneck,
    Discipline discipline) {
  public static final Remarks NONE = new Remarks(List.of(), null);

  public Remarks {
    findings = List.copyOf(findings);
  }

  /** The remarks on a transfer. */
  public Remarks(
      List<Finding> findings,
      PathReport.Transfer transfer,
      PathReport.Bottleneck bottleneck,
      Discipline discipline) {
    this(findings, null, transfer, bottleneck, discipline);
  }

  /** The remarks of a source that probes. */
  public Remarks(List<Finding> findings, PathReport.@Nullable Hop hop) {
    this(findings, hop, null, null, Discipline.UNKNOWN);
  }
}
