package io.queuescope.benchmark;

import io.queuescope.testbed.field.Claim;
import io.queuescope.testbed.field.Claim.Outcome;
import io.queuescope.testbed.field.Comparison;
import io.queuescope.testbed.field.Comparison.Subject;
import io.queuescope.testbed.field.FieldPath;
import io.queuescope.testbed.field.FieldRun;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The field lab's tables: truth against report for each path and direction, and the shares. */
final class FieldTables {
  private static final Results.Table PATHS =
      new Results.Table(
          "Real queues: truth → report",
          Stream.concat(
                  Stream.of("Path", "Direction"),
                  Arrays.stream(Subject.values()).map(FieldTables::heading))
              .toList());
  private static final Results.Table SHARES =
      new Results.Table(
          "Real queues: how much is known",
          "Figure",
          "Cases",
          "Right",
          "Rough",
          "Only a bound",
          "Unknown",
          "Wrong",
          "Intervals that hold the truth");

  private final Results results;
  private final Map<Subject, List<Claim>> claims = new EnumMap<>(Subject.class);

  FieldTables(Results results) {
    this.results = results;
  }

  void add(FieldRun run) {
    for (Comparison comparison : run.comparisons()) {
      List<String> row = new ArrayList<>(List.of(run.path().name(), comparison.direction()));
      for (Subject subject : Subject.values()) {
        Claim claim = comparison.claims().get(subject);
        row.add(claim == null ? "" : cell(subject, claim));
      }
      results.add(PATHS, row.toArray());
      comparison
          .claims()
          .forEach(
              (subject, claim) ->
                  claims.computeIfAbsent(subject, first -> new ArrayList<>()).add(claim));
    }
  }

  void addFailed(FieldPath path) {
    results.add(PATHS, path.name(), "**the run failed**");
  }

  void addShares() {
    claims.forEach(
        (subject, all) -> {
          List<Object> row = new ArrayList<>(List.of(name(subject), all.size()));
          for (Outcome outcome : Outcome.values()) {
            long count = all.stream().filter(claim -> claim.outcome() == outcome).count();
            String share = " (%.0f %%)".formatted(100.0 * count / all.size());
            row.add(count + (outcome == Outcome.RIGHT ? share : ""));
          }
          row.add(coverage(all));
          results.add(SHARES, row.toArray());
        });
  }

  private static String coverage(List<Claim> all) {
    int intervals = 0;
    int holding = 0;
    for (Claim claim : all) {
      if (claim instanceof Claim.Figure figure && figure.hasInterval()) {
        intervals++;
        holding += figure.covers() ? 1 : 0;
      }
    }
    return intervals == 0 ? "" : holding + " of " + intervals;
  }

  private static String cell(Subject subject, Claim claim) {
    String truth;
    String said;
    if (claim instanceof Claim.Figure figure) {
      truth = amount(subject, figure.truth());
      said = (figure.isBound() ? "≥ " : "") + amount(subject, figure.value());
    } else {
      Claim.Word word = (Claim.Word) claim;
      truth = String.join(" or ", word.truths());
      said = word.said();
    }
    return switch (claim.outcome()) {
      case RIGHT -> claim instanceof Claim.Word ? said : truth + " → " + said;
      case ROUGH -> truth + " → " + said + " (rough)";
      case BOUND -> truth + " → " + said;
      case UNKNOWN -> truth + " → ?";
      case WRONG -> "**" + truth + " → " + said + "**";
    };
  }

  private static String amount(Subject subject, double value) {
    return switch (subject) {
      case CAPACITY, AVAILABLE -> Results.number(Math.rint(value / 1e5) / 10);
      case BUFFER -> Results.number(Math.rint(value * 1e4) / 10);
      default -> Long.toString(Math.round(100 * value));
    };
  }

  private static String heading(Subject subject) {
    return name(subject)
        + switch (subject) {
          case CAPACITY, AVAILABLE -> ", Mbit/s";
          case LOAD, UTILIZATION -> ", %";
          case BUFFER -> ", ms";
          default -> "";
        };
  }

  private static String name(Subject subject) {
    return subject.name().charAt(0) + subject.name().substring(1).toLowerCase(Locale.ROOT);
  }
}
