package io.queuescope.testbed.field;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.field.Claim.Outcome;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One direction of a report beside the truth. Its figures may describe the link with the least left
 * or the slowest one, as long as they all describe the same.
 *
 * @param direction its key in the report
 * @param claims without the subjects that the path gives no truth for
 */
public record Comparison(String direction, Map<Subject, Claim> claims) {
  private static final double CAPACITY_TOLERANCE = 0.05;
  private static final double BUFFER_TOLERANCE = 0.15;

  /** For load, utilization and available bandwidth, as a share of the capacity. */
  private static final double TRAFFIC_TOLERANCE = 0.08;

  /** A link that is used less hardly queues, so its discipline does not show. */
  private static final double LEAST_TELLING_UTILIZATION = 0.25;

  public enum Subject {
    STATE,
    DISCIPLINE,
    CAPACITY,
    AVAILABLE,
    LOAD,
    UTILIZATION,
    BUFFER,
    HOP
  }

  static Comparison of(String direction, JsonNode report, List<LinkTruth> links) {
    JsonNode said = report.path(direction);
    LinkTruth tightest =
        Collections.min(links, Comparator.comparingDouble(LinkTruth::availableBps));
    LinkTruth slowest = Collections.min(links, Comparator.comparingDouble(LinkTruth::capacityBps));
    return Collections.min(
        List.of(
            new Comparison(direction, claims(said, tightest, tightest)),
            new Comparison(direction, claims(said, slowest, tightest))),
        Comparator.comparingLong(comparison -> comparison.count(Outcome.WRONG)));
  }

  public long count(Outcome outcome) {
    return claims.values().stream().filter(claim -> claim.outcome() == outcome).count();
  }

  private static Map<Subject, Claim> claims(JsonNode said, LinkTruth link, LinkTruth tightest) {
    Map<Subject, Claim> claims = figures(said.path("bottleneck"), link, tightest.availableBps());
    claims.put(Subject.STATE, Claim.Word.of(said.path("state"), tightest.fairStates()));
    if (tightest.utilization() > LEAST_TELLING_UTILIZATION) {
      Set<String> discipline = Set.of(tightest.discipline());
      claims.put(Subject.DISCIPLINE, Claim.Word.of(said.path("discipline"), discipline));
    }
    // A hop shows only on the way out, and only where the probes themselves have to wait.
    boolean probesWait = tightest.full() && tightest.discipline().matches("fifo|aqm");
    if (said.has("hop") || (tightest.outward() && probesWait)) {
      Set<String> hop = Set.of(Network.farEnd(tightest.hop()));
      claims.put(Subject.HOP, Claim.Word.of(said.at("/hop/address"), hop));
    }
    return claims;
  }

  private static Map<Subject, Claim> figures(JsonNode said, LinkTruth link, double availableBps) {
    Map<Subject, Claim> claims = new EnumMap<>(Subject.class);
    double capacity = link.capacityBps();
    claims.put(
        Subject.CAPACITY,
        new Claim.Figure(said.path("capacity_bps"), capacity, CAPACITY_TOLERANCE * capacity));
    claims.put(
        Subject.AVAILABLE,
        new Claim.Figure(said.path("available_bps"), availableBps, TRAFFIC_TOLERANCE * capacity));
    claims.put(Subject.LOAD, new Claim.Figure(said.path("load"), link.load(), TRAFFIC_TOLERANCE));
    claims.put(
        Subject.UTILIZATION,
        new Claim.Figure(said.path("utilization"), link.utilization(), TRAFFIC_TOLERANCE));
    double buffer = link.bufferSeconds();
    if (!Double.isNaN(buffer)) {
      claims.put(
          Subject.BUFFER,
          new Claim.Figure(said.path("buffer_seconds"), buffer, BUFFER_TOLERANCE * buffer));
    }
    return claims;
  }
}
