package io.queuescope.collector.internal.report;

import io.queuescope.collector.Fate;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.internal.link.MomentSums;
import io.queuescope.collector.internal.plan.TrainMemory;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.timeline.FarClock;
import io.queuescope.collector.internal.timeline.Route;
import io.queuescope.collector.internal.timeline.Timeline;
import io.queuescope.collector.internal.timeline.Way;
import io.queuescope.collector.internal.window.Probes;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive probes after all the stages. Earlier probes may lead in; they only help to recognise
 * changes at the start.
 *
 * @param routes the directions of each route, in order of time; never empty
 * @param roundTrips of the samples, in seconds
 * @param probes how many were sent; {@code answered} of them came back
 * @param silentSeconds how long the last of them have gone unanswered
 * @param memory what is remembered once this stretch has passed
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too long to box.
record Stretch(
    List<Map<Way, Analysed>> routes,
    double[] roundTrips,
    long firstNs,
    long lastNs,
    int probes,
    int answered,
    double silentSeconds,
    double lateShare,
    FarClock clock,
    PathMemory memory) {

  /** {@code latest} is the last probe that was answered, or else the first of all. */
  private record Answers(int sent, int answered, int latest, double[] roundTrips) {
    static Answers of(Probes probes, int from) {
      double[] roundTrips = new double[probes.count - from];
      int timed = 0;
      int sent = 0;
      int answered = 0;
      int latest = from;
      for (int i = from; i < probes.count; i++) {
        if (probes.role[i] == ProbeOutcome.Role.EXTRA_REPLY) {
          continue;
        }
        sent++;
        if (probes.fate[i] == Fate.RECEIVED) {
          answered++;
          latest = i;
        }
        if (probes.instant[i] && probes.returned(i)) {
          roundTrips[timed++] = probes.roundTrip[i];
        }
      }
      return new Answers(sent, answered, latest, Columns.first(roundTrips, timed));
    }
  }

  /**
   * Analyses {@code excerpt} from the probe of number {@code firstNumber} on.
   *
   * @param firstBaseDelay the empty path's round trip on the first route, if it is known
   */
  static Stretch of(
      Excerpt excerpt, long firstNumber, @Nullable Double firstBaseDelay, PathMemory before) {
    Probes probes = excerpt.probes();
    Timeline timeline = excerpt.timeline();
    int from = excerpt.indexOf(firstNumber);
    NavigableSet<Integer> changes = timeline.routeChanges();
    PathMemory memory = before.withEvents(probes, timeline.steps(), timeline.outages());
    for (int change : changes.headSet(from, true)) {
      memory = memory.withRouteChange(probes, change);
    }
    List<Map<Way, Analysed>> routes = new ArrayList<>();
    long lastNs = probes.timeNs(probes.count - 1);
    Route route;
    int first = from;
    do {
      int end = Objects.requireNonNullElse(changes.higher(first), probes.count);
      long endNs = probes.timeNs(end - 1);
      route = timeline.route(first, end, memory.baseDelay(firstBaseDelay, endNs));
      Map<Way, Analysed> analysed = analyse(route, memory, endNs);
      routes.add(analysed);
      memory = remember(route, analysed, memory, endNs);
      memory = end < probes.count ? memory.withRouteChange(probes, end) : memory;
      first = end;
    } while (first < probes.count);
    Answers answers = Answers.of(probes, from);
    return new Stretch(
        routes,
        answers.roundTrips,
        probes.timeNs(from),
        lastNs,
        answers.sent,
        answers.answered,
        probes.time[probes.count - 1] - probes.time[answers.latest],
        timeline.lateShare(),
        timeline.farClock(route, memory.baseDelay(firstBaseDelay, lastNs)),
        memory);
  }

  Map<Way, Analysed> latest() {
    return routes.get(routes.size() - 1);
  }

  /** Of the way out, or else of the round trip. */
  MomentSums moments() {
    return routes.stream()
        .map(route -> main(route).reading().moments())
        .reduce(MomentSums.NONE, MomentSums::plus);
  }

  /** That of the way out, or else of the round trip. */
  static <T> T main(Map<Way, T> byWay) {
    return Objects.requireNonNull(
        byWay.get(byWay.containsKey(Way.FORWARD) ? Way.FORWARD : Way.ROUND_TRIP));
  }

  private static Map<Way, Analysed> analyse(Route route, PathMemory memory, long nowNs) {
    Map<Way, Analysed> analysed = new EnumMap<>(Way.class);
    route
        .segments()
        .forEach(
            (way, segment) ->
                analysed.put(
                    way, Analysed.of(segment, way != Way.ROUND_TRIP, memory.trains(way), nowNs)));
    return analysed;
  }

  /** The base delay is known once every direction of the round trip was seen at its floor. */
  private static PathMemory remember(
      Route route, Map<Way, Analysed> analysed, PathMemory before, long nowNs) {
    Map<Way, TrainMemory> trains = new EnumMap<>(Way.class);
    analysed.forEach((way, each) -> trains.put(way, each.plan().memory()));
    double baseDelay =
        analysed.values().stream().mapToDouble(Analysed::floor).sum() + route.levelledSeconds();
    boolean roundTrip = !analysed.keySet().equals(Set.of(Way.FORWARD));
    return (roundTrip && baseDelay >= 0 ? before.withBaseDelay(baseDelay, nowNs) : before)
        .withTrains(trains);
  }
}
