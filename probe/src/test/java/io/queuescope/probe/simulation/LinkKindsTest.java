package io.queuescope.probe.simulation;

import static io.queuescope.collector.Discipline.AQM;
import static io.queuescope.collector.Discipline.FAIR;
import static io.queuescope.collector.Discipline.FIFO;
import static io.queuescope.collector.Discipline.POLICER;
import static io.queuescope.collector.Discipline.RADIO;
import static io.queuescope.collector.PathState.BUSY;
import static io.queuescope.collector.PathState.CLEAR;
import static io.queuescope.collector.PathState.CONGESTED;
import static io.queuescope.probe.simulation.Traffic.acknowledgements;
import static io.queuescope.probe.simulation.Traffic.clumps;
import static io.queuescope.probe.simulation.Traffic.poisson;
import static io.queuescope.probe.simulation.Traffic.steady;
import static io.queuescope.probe.simulation.Traffic.transfers;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Figure;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Direction;
import io.queuescope.collector.PathState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A minute of adaptive probing across each kind of link, held against what the link itself counted.
 * It prints the table in docs/inference.md; {@code -Dseeds=10} gives that table's seeds, and {@code
 * -Dlinks=REGEX} picks rows.
 */
class LinkKindsTest {
  private static final int SEEDS = Integer.getInteger("seeds", 2);
  private static final double M = 1e6;

  /** Whether each interval and bound of all the runs held the truth. */
  private static final List<Boolean> CLAIMS = new ArrayList<>();

  /** A network in the making, and which of its links the figures should describe. */
  static final class Net {
    final Clock clock;
    final List<Element> out = new ArrayList<>();
    final List<Element> back = new ArrayList<>();
    Link link;
    long farTickNs;
    double sendGapSeconds = 3e-6;

    Net(long seed) {
      clock = new Clock(seed);
    }

    Link line(double bps, int packets) {
      return Link.line(clock, bps, Buffer.fifo(packets));
    }

    Link shaper(double bps, int burstBytes) {
      return Link.shaper(clock, bps, burstBytes, Buffer.fifo(300));
    }

    Link fair(double bps) {
      return Link.shaper(clock, bps, 3100, new Buffer.Fair(clock));
    }

    Net out(Link measured, Element... after) {
      link = measured;
      out.add(measured);
      out.addAll(List.of(after));
      return this;
    }

    Net after(Element first) {
      out.add(first);
      return this;
    }

    void back(Link measured) {
      link = measured;
      back.add(measured);
    }
  }

  /**
   * One kind of path.
   *
   * @param found the figures that nearly every run must estimate, and not just bound
   */
  record Case(
      String name,
      Discipline discipline,
      Set<PathState> states,
      Set<Figure> found,
      Consumer<Net> build) {
    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Case> cases() {
    return allCases().filter(kind -> kind.name.matches(System.getProperty("links", ".*")));
  }

  private static Stream<Case> allCases() {
    Set<Figure> none = Set.of();
    Set<Figure> rate = Set.of(Figure.CAPACITY);
    Set<Figure> both = Set.of(Figure.CAPACITY, Figure.UTILIZATION);
    Set<PathState> clear = Set.of(CLEAR);
    Set<PathState> light = Set.of(CLEAR, BUSY);
    Set<PathState> heavy = Set.of(BUSY, CONGESTED);
    Set<PathState> full = Set.of(CONGESTED);
    return Stream.of(
        new Case(
            "1 Mbit/s line, 60 % Poisson",
            FIFO, heavy, both, n -> n.out(poisson(n.line(M, 100), 0.6))),
        new Case(
            "10 Mbit/s line, two transfers",
            FIFO,
            full,
            both,
            n -> n.out(transfers(n.line(10 * M, 100), 2))),
        new Case(
            "10 Mbit/s line, 70 % in clumps",
            FIFO, heavy, both, n -> n.out(clumps(n.line(10 * M, 50), 0.7))),
        new Case(
            "10 Mbit/s line, 60 % evenly spaced",
            FIFO, heavy, both, n -> n.out(steady(n.line(10 * M, 50), 0.6))),
        new Case(
            "10 Mbit/s line, 120 % evenly spaced",
            FIFO, full, both, n -> n.out(steady(n.line(10 * M, 50), 1.2))),
        new Case(
            "4 Mbit/s line, 103 % evenly spaced",
            FIFO, full, both, n -> n.out(steady(n.line(4 * M, 50), 1.03))),
        new Case(
            "4 Mbit/s line, 127 % evenly spaced",
            FIFO, full, none, n -> n.out(steady(n.line(4 * M, 90), 1.27))),
        new Case(
            "6 Mbit/s line, 14 % in acknowledgements",
            FIFO,
            clear,
            rate,
            n -> {
              n.out(acknowledgements(n.line(6 * M, 1000), 0.14));
              n.back.add(poisson(n.line(100 * M, 1000), 0.6));
            }),
        new Case(
            "10 Mbit/s line, 125 % in clumps",
            FIFO, full, both, n -> n.out(clumps(n.line(10 * M, 150), 1.25))),
        new Case(
            "100 Mbit/s line, 20 packets of buffer, 20 % Poisson",
            FIFO,
            clear,
            both,
            n -> {
              n.sendGapSeconds = 14e-6;
              n.out(poisson(n.line(100 * M, 20), 0.2));
            }),
        new Case(
            "100 Mbit/s line, 30 % Poisson",
            FIFO, clear, both, n -> n.out(poisson(n.line(100 * M, 1000), 0.3))),
        new Case(
            "50 Mbit/s line, 20 % Poisson, 3 % lost",
            FIFO,
            Set.of(PathState.LOSSY),
            both,
            n ->
                n.after(Element.randomLoss(n.clock, 0.03)).out(poisson(n.line(50 * M, 1000), 0.2))),
        new Case(
            "1 Gbit/s line, 10 % Poisson",
            FIFO, clear, rate, n -> n.out(poisson(n.line(1000 * M, 1000), 0.1))),
        new Case(
            "1 Gbit/s line, 30 % Poisson",
            FIFO, light, rate, n -> n.out(poisson(n.line(1000 * M, 1000), 0.3))),
        new Case("10 Gbit/s line, idle", FIFO, clear, none, n -> n.out(n.line(10_000 * M, 1000))),
        new Case(
            "10 Mbit/s CoDel, four transfers",
            AQM,
            heavy,
            both,
            n -> n.out(transfers(Link.line(n.clock, 10 * M, new Buffer.Codel(n.clock)), 4))),
        new Case("15 Mbit/s fair queueing, idle", FAIR, clear, both, n -> n.out(n.fair(15 * M))),
        new Case(
            "15 Mbit/s fair queueing, 50 % in clumps",
            FAIR, light, both, n -> n.out(clumps(n.fair(15 * M), 0.5))),
        new Case(
            "40 Mbit/s fair queueing, 12 transfers",
            FAIR,
            full,
            both,
            n -> n.out(transfers(n.fair(40 * M), 12))),
        new Case(
            "20 Mbit/s shaper of 3 kB, 60 % Poisson",
            FIFO, light, both, n -> n.out(poisson(n.shaper(20 * M, 3100), 0.6))),
        new Case(
            "30 Mbit/s shaper of 64 kB, idle",
            FIFO,
            clear,
            both,
            n -> n.out(n.shaper(30 * M, 64_000), n.line(200 * M, 1000))),
        new Case(
            "20 Mbit/s shaper of 48 kB, 70 % in clumps",
            FIFO, heavy, rate, n -> n.out(clumps(n.shaper(20 * M, 48_000), 0.7))),
        new Case(
            "1 Gbit/s shaper of 32 kB, idle",
            FIFO,
            clear,
            rate,
            n -> n.out(n.shaper(1000 * M, 32_000))),
        new Case(
            "1 Gbit/s shaper of 32 kB, a host of 0.9",
            FIFO,
            clear,
            rate,
            n -> n.out(n.shaper(1000 * M, 32_000)).sendGapSeconds = 13e-6),
        new Case(
            "5 Gbit/s shaper of 64 kB, idle",
            FIFO,
            clear,
            none,
            n -> n.out(n.shaper(5000 * M, 64_000))),
        new Case(
            "40 Gbit/s line, a host of 0.9",
            FIFO,
            clear,
            none,
            n -> n.out(n.line(40_000 * M, 1000)).sendGapSeconds = 13e-6),
        new Case(
            "1 Gbit/s line, a card's 50 us throttle",
            FIFO,
            clear,
            rate,
            n -> n.out(n.line(1000 * M, 1000), Batcher.throttle(n.clock, 50e-6))),
        new Case(
            "10 Mbit/s policer, idle",
            POLICER,
            clear,
            rate,
            n -> n.after(n.line(100 * M, 1000)).out(Link.policer(n.clock, 10 * M, 60_000))),
        new Case(
            "10 Mbit/s policer, 120 % Poisson",
            POLICER,
            full,
            rate,
            n ->
                n.after(n.line(100 * M, 1000))
                    .out(poisson(Link.policer(n.clock, 10 * M, 60_000), 1.2))),
        new Case(
            "16 Mbit/s policer before the line, idle",
            POLICER,
            clear,
            rate,
            n -> {
              n.sendGapSeconds = 14e-6;
              n.out(Link.policer(n.clock, 16 * M, 30_000), n.line(100 * M, 1000));
            }),
        new Case(
            "20 Mbit/s policer, 90 % in clumps",
            POLICER,
            heavy,
            none,
            n ->
                n.after(n.line(100 * M, 1000))
                    .out(clumps(Link.policer(n.clock, 20 * M, 40_000), 0.9))),
        new Case(
            "6 Mbit/s policer, 115 % evenly spaced",
            POLICER,
            full,
            none,
            n ->
                n.after(n.line(200 * M, 1000))
                    .out(steady(Link.policer(n.clock, 6 * M, 20_000), 1.15))),
        new Case(
            "40 Mbit/s radio, short buffer, 30 % in clumps",
            RADIO,
            Set.of(CLEAR, BUSY, CONGESTED),
            none,
            n -> n.out(clumps(n.line(40 * M, 42), 0.3), Batcher.slots(n.clock, 0.002, 0.007))),
        new Case(
            "30 Mbit/s radio, 40 % Poisson",
            RADIO,
            light,
            rate,
            n -> n.out(poisson(n.line(30 * M, 300), 0.4), Batcher.slots(n.clock, 0.001, 0.006))),
        new Case(
            "20 Mbit/s radio, two transfers",
            RADIO,
            full,
            both,
            n -> n.out(transfers(n.line(20 * M, 200), 2), Batcher.slots(n.clock, 0.002, 0.01))),
        new Case(
            "100 Mbit/s line, a card's 200 us timer",
            FIFO,
            clear,
            rate,
            n -> n.out(poisson(n.line(100 * M, 1000), 0.1), Batcher.timer(n.clock, 200e-6))),
        new Case(
            "300 Mbit/s line, a card's 50 us throttle",
            FIFO,
            clear,
            rate,
            n -> n.out(n.line(300 * M, 1000), Batcher.throttle(n.clock, 50e-6))),
        new Case(
            "50 Mbit/s line, a clock of 1 ms ticks",
            FIFO,
            clear,
            rate,
            n -> n.out(n.line(50 * M, 1000)).farTickNs = 1_000_000),
        new Case(
            "40 Mbit/s line, full, after an idle 10",
            FIFO,
            full,
            both,
            n -> n.after(n.line(10 * M, 100)).out(poisson(n.line(40 * M, 80), 1.1))),
        new Case(
            "10 Mbit/s line, idle, before 25 at 40 %",
            FIFO, light, none, n -> n.out(n.line(10 * M, 100), poisson(n.line(25 * M, 100), 0.4))),
        new Case(
            "50 Mbit/s line, full, before an idle 10",
            FIFO,
            full,
            none,
            n -> n.out(transfers(n.line(50 * M, 200), 4), n.line(10 * M, 100))),
        new Case(
            "100 Mbit/s back, 10 out, idle",
            FIFO,
            clear,
            both,
            n -> n.after(n.line(10 * M, 100)).back(n.line(100 * M, 1000))),
        new Case(
            "1 Gbit/s shaper back, a host of 0.9",
            FIFO,
            clear,
            rate,
            n -> {
              n.sendGapSeconds = 13e-6;
              n.after(n.line(100 * M, 1000)).back(n.shaper(1000 * M, 32_000));
            }),
        new Case(
            "25 Mbit/s back, four transfers",
            FIFO,
            full,
            both,
            n -> n.after(n.line(10 * M, 100)).back(transfers(n.line(25 * M, 150), 4))),
        new Case(
            "40 Mbit/s back, fair, four transfers",
            FAIR,
            heavy,
            both,
            n -> n.after(n.line(10 * M, 100)).back(transfers(n.fair(40 * M), 4))));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void figuresAreFoundAndNoneMisleads(Case kind) {
    SoftAssertions all = new SoftAssertions();
    Map<Figure, List<Double>> errors =
        Map.of(
            Figure.CAPACITY,
            new ArrayList<>(),
            Figure.UTILIZATION,
            new ArrayList<>(),
            Figure.LOAD,
            new ArrayList<>());
    int named = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Net net = new Net(seed);
      kind.build.accept(net);
      Hints hints = new Hints(null, null, SimulatedProbing.ROUND_TRIP_SECONDS);
      SimulatedProbing probing =
          new SimulatedProbing(
              net.clock, net.out, net.back, PathCollector.wholeRun("p", hints, Runnable::run));
      probing.farTickNs = net.farTickNs;
      probing.sendGapSeconds = net.sendGapSeconds;
      PathReport report = probing.run(60);
      Direction seen = net.back.contains(net.link) ? report.reverse() : report.forward();
      Link link = net.link;
      String run = "seed " + seed + ": " + report.summary();
      Map.of(
              Figure.CAPACITY,
              link.bps(),
              Figure.UTILIZATION,
              link.utilization(),
              Figure.LOAD,
              link.load())
          .forEach(
              (figure, truth) ->
                  judge(all, run, figure, figure.of(seen.bottleneck()), truth, errors.get(figure)));
      all.assertThat(seen.state()).as("%s, at %.2f", run, link.utilization()).isIn(kind.states);
      all.assertThat(seen.discipline()).as(run).isIn(kind.discipline, Discipline.UNKNOWN);
      all.assertThat(Math.max(probing.outBits, probing.backBits) / 60).as(run).isLessThan(300e3);
      named += seen.discipline() == kind.discipline ? 1 : 0;
    }
    System.out.printf(
        "| %s | %s | %s | %s | %d |%n",
        kind.name,
        cell(errors.get(Figure.CAPACITY)),
        cell(errors.get(Figure.UTILIZATION)),
        cell(errors.get(Figure.LOAD)),
        named);
    for (Figure figure : kind.found) {
      all.assertThat(errors.get(figure).stream().filter(error -> error <= slack(figure)).count())
          .as("runs that find %s, of %s", figure, errors.get(figure))
          .isGreaterThanOrEqualTo(SEEDS * 3L / 4);
    }
    if (kind.discipline != FIFO) {
      all.assertThat(named)
          .as("runs that name the discipline")
          .isGreaterThanOrEqualTo(SEEDS * 3 / 4);
    }
    all.assertAll();
  }

  @Test
  void transfersThatBackOffTogetherAreNoRouteChange() {
    Net net = new Net(2);
    net.out(transfers(net.line(50 * M, 200), 4), net.line(10 * M, 100));
    Hints hints = new Hints(null, null, SimulatedProbing.ROUND_TRIP_SECONDS);
    PathCollector collector = PathCollector.wholeRun("p", hints, Runnable::run);
    assertThat(
            new SimulatedProbing(net.clock, net.out, net.back, collector)
                .run(40)
                .clock()
                .routeChanges())
        .isZero();
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2})
  void aSenderThatStallsStillFindsAFastShaperAndBlamesNoCard(long seed) {
    Net net = new Net(seed);
    net.out(net.shaper(1000 * M, 32_000));
    PathCollector collector = PathCollector.wholeRun("p", Hints.NONE, Runnable::run);
    SimulatedProbing probing = new SimulatedProbing(net.clock, net.out, net.back, collector);
    probing.busyHosts = true;
    probing.sendGapSeconds = 8e-6;

    PathReport report = probing.run(60);

    assertThat(report.bottleneck().capacityBps().known()).as(report.summary()).isTrue();
    assertThat(report.bottleneck().capacityBps().value()).isBetween(950 * M, 1050 * M);
    assertThat(report.findings()).noneMatch(finding -> finding.code().equals("batched_arrivals"));
  }

  @AfterAll
  static void intervalsAndBoundsHoldAboutAsOftenAsTheySay() {
    long held = CLAIMS.stream().filter(claim -> claim).count();
    System.out.printf("%d of %d intervals and bounds hold the truth%n", held, CLAIMS.size());
    assertThat(held).isGreaterThanOrEqualTo((long) (0.93 * CLAIMS.size()));
  }

  /** A share of the capacity: an operator would act no differently on an error this small. */
  private static double slack(Figure figure) {
    return figure == Figure.CAPACITY ? 0.05 : 0.08;
  }

  private static void judge(
      SoftAssertions all,
      String run,
      Figure figure,
      Estimate found,
      double truth,
      List<Double> errors) {
    if (found.value() == null) {
      return;
    }
    double scale = figure == Figure.CAPACITY ? truth : 1;
    double beyond =
        (found.known()
                ? Math.max(found.low() - truth, truth - found.high())
                : found.value() - truth)
            / scale;
    // A link is not yet full in the run's first moments.
    CLAIMS.add(beyond <= 0.002);
    all.assertThat(beyond)
        .as("%s; %s is %s, against %.3g", run, figure, found, truth)
        .isLessThan(slack(figure));
    if (found.known()) {
      errors.add(Math.abs(found.value() - truth) / scale);
    }
  }

  /** The median and the worst error in per cent, and in how many runs if not in all. */
  private static String cell(List<Double> errors) {
    double[] sorted = errors.stream().mapToDouble(error -> 100 * error).toArray();
    Arrays.sort(sorted);
    return sorted.length == 0
        ? "none"
        : String.format(
                Locale.ROOT, "%.1f / %.1f", sorted[sorted.length / 2], sorted[sorted.length - 1])
            + (sorted.length < SEEDS ? " (" + sorted.length + ")" : "");
  }
}
