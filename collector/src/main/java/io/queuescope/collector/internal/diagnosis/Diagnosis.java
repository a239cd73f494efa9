package io.queuescope.collector.internal.diagnosis;

import io.queuescope.collector.Finding;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Direction;
import io.queuescope.collector.PathState;
import io.queuescope.collector.Remarks;
import io.queuescope.collector.internal.link.Reading;
import io.queuescope.collector.internal.timeline.Way;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A path's state and why: that of each direction, the findings, and one sentence on them. */
public record Diagnosis(
    PathState state,
    String summary,
    List<Finding> findings,
    Map<Way, Direction> directions,
    List<String> notes) {

  /**
   * What a diagnosis is made from, beside the readings.
   *
   * @param silence why nothing comes back, as far as the counts tell; null if the path answers
   * @param lateShare the share of the instants that left late, if that is too many; or 0
   * @param live whether the last seconds matter by themselves, as they do in a sliding window
   */
  public record Circumstances(
      Remarks remarks,
      @Nullable String silence,
      double lateShare,
      boolean live,
      @Nullable Double roundTripSeconds) {
    /** False if the far host drops replies by design. */
    boolean lossCounts() {
      return remarks.findings().stream()
          .noneMatch(finding -> finding.code().equals("rate_limited"));
    }
  }

  public static Diagnosis of(Map<Way, Reading> readings, Circumstances known) {
    Remarks remarks = known.remarks;
    boolean lossCounts = known.lossCounts();
    // A loss of unknown direction belongs to the one that overflows, if one does.
    boolean explained =
        readings.values().stream().anyMatch(reading -> reading.loss().toCongestion() > 0);
    Map<Way, Condition> conditions = new EnumMap<>(Way.class);
    Map<Way, Direction> directions = new EnumMap<>(Way.class);
    List<String> notes = new ArrayList<>();
    readings.forEach(
        (way, reading) -> {
          boolean itsLoss = reading.loss().own() || !explained || reading.loss().toCongestion() > 0;
          Condition condition = Condition.of(reading, lossCounts && itsLoss, known.live);
          conditions.put(way, condition);
          PathState state =
              known.silence != null
                  ? PathState.DOWN
                  : ofTransfer(condition.state, remarks.transfer());
          directions.put(way, direction(reading, state, way == Way.REVERSE ? null : remarks.hop()));
          reading
              .notes()
              .forEach(note -> notes.add(way == Way.REVERSE ? "on the way back, " + note : note));
        });
    List<Finding> findings = new ArrayList<>(remarks.findings());
    for (Finding finding : PathFindings.of(readings, known.lateShare)) {
      if (findings.stream().noneMatch(other -> other.code().equals(finding.code()))) {
        findings.add(finding);
      }
    }
    PathState worst =
        directions.values().stream()
            .map(Direction::state)
            .max(Comparator.naturalOrder())
            .orElseThrow();
    String summary = new Summary(readings, conditions, directions, known).sentence(worst, findings);
    return new Diagnosis(worst, summary, List.copyOf(findings), directions, notes);
  }

  /** A transfer that fills its link, or is held back by loss, says so better than its delays do. */
  private static PathState ofTransfer(PathState ofDelays, PathReport.@Nullable Transfer transfer) {
    return switch (transfer == null ? "" : transfer.limitedBy()) {
      case "bottleneck", "policer" -> PathState.CONGESTED;
      case "loss" -> PathState.LOSSY;
      default -> ofDelays;
    };
  }

  private static Direction direction(
      Reading reading, PathState state, PathReport.@Nullable Hop hop) {
    Reading.Loss loss = reading.loss();
    Reading.WaitQuantiles waits = reading.waits();
    return new Direction(
        state,
        loss.samples() > 0 && loss.own() ? loss.share(loss.lost()) : null,
        waits == null ? null : waits.median(),
        waits == null ? null : waits.p99(),
        reading.jitter().value(),
        reading.discipline(),
        state == PathState.BUSY || state == PathState.CONGESTED ? hop : null,
        reading.bottleneck());
  }
}
