package io.queuescope.collector.internal.diagnosis;

import io.queuescope.collector.Finding;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Direction;
import io.queuescope.collector.PathState;
import io.queuescope.collector.Quantities;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.link.Reading;
import io.queuescope.collector.internal.timeline.Way;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Puts a path's state in one plain sentence, which leads with the worst thing and its direction.
 */
record Summary(
    Map<Way, Reading> readings,
    Map<Way, Condition> conditions,
    Map<Way, Direction> directions,
    Diagnosis.Circumstances known) {

  /** The findings that say why nothing comes back. */
  private static final Set<String> CAUSES =
      Set.of(
          "port_closed",
          "prohibited",
          "no_route",
          "ttl_exceeded",
          "not_authentic",
          "no_answer",
          "refused",
          "cannot_send");

  String sentence(PathState state, List<Finding> findings) {
    if (known.silence() != null) {
      return "the path is down: "
          + findings.stream()
              .filter(finding -> CAUSES.contains(finding.code()))
              .map(Finding::text)
              .findFirst()
              .orElse(known.silence());
    }
    PathReport.Transfer transfer = known.remarks().transfer();
    if (transfer != null) {
      return transfer.reason();
    }
    String blackHole =
        findings.stream()
            .filter(finding -> finding.code().equals("mtu"))
            .map(finding -> "; but " + finding.text())
            .findFirst()
            .orElse("");
    return switch (state) {
      case UNKNOWN -> unknown(readings.keySet().iterator().next());
      case CLEAR -> clear() + blackHole;
      default -> troubled() + blackHole;
    };
  }

  /** Packets that arrived without usable times still show the loss. */
  private String unknown(Way way) {
    Reading.Loss loss = reading(way).loss();
    return (loss.samples() - loss.lost() >= Evidence.LEAST_SAMPLES
            ? Quantities.percent(loss.share(loss.lost())) + " lost, but the queue is unknown: "
            : "nothing is known yet: ")
        + clause(way);
  }

  private String clear() {
    List<String> parts = new ArrayList<>();
    readings.forEach(
        (way, reading) -> {
          String brief = Wording.briefly(reading);
          if (!brief.isEmpty()) {
            parts.add(readings.size() > 1 ? Wording.name(way) + " " + brief : brief);
          }
        });
    if (parts.isEmpty()) {
      parts.add("little queue and little loss");
    }
    if (known.roundTripSeconds() != null) {
      parts.add("round trip " + Wording.seconds(known.roundTripSeconds()));
    }
    return "clear: " + String.join("; ", parts);
  }

  private String troubled() {
    List<Way> ways =
        readings.keySet().stream()
            .filter(way -> direction(way).state().compareTo(PathState.CLEAR) > 0)
            .sorted(Comparator.comparing((Way way) -> direction(way).state()).reversed())
            .toList();
    Way worst = ways.get(0);
    PathState state = direction(worst).state();
    boolean eitherWay =
        worst == Way.ROUND_TRIP || (state == PathState.LOSSY && !reading(worst).loss().own());
    if (eitherWay || readings.size() == 1) {
      return state
          + ": "
          + clause(worst)
          + (eitherWay && direction(worst).hop() == null ? "; the direction is unknown" : "");
    }
    return ways.stream()
        .map(way -> Wording.name(way) + " " + direction(way).state() + ": " + clause(way))
        .collect(Collectors.joining("; "));
  }

  private String clause(Way way) {
    PathReport.Hop hop = direction(way).hop();
    return Wording.of(
            Objects.requireNonNull(conditions.get(way)),
            known.lossCounts() ? reading(way) : reading(way).withoutLoss())
        + (hop == null ? "" : "; the queue is before " + hop.address() + ", hop " + hop.ttl());
  }

  private Reading reading(Way way) {
    return Objects.requireNonNull(readings.get(way));
  }

  private Direction direction(Way way) {
    return Objects.requireNonNull(directions.get(way));
  }
}
