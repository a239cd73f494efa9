package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.Fate;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.FloorMass;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.window.Probes;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive probes with the clocks corrected, the outages found and the routes told apart. It
 * hands out the segments of each route.
 */
public final class Timeline {
  /** This many probes before a stretch are enough to recognise a change at its start. */
  public static final int LEAD_PROBES = 6 * FloorLevels.BLOCK;

  /** Overlapping stretches find one change twice, and may place it this many probes apart. */
  public static final int PLACING_ERROR_PROBES = 2 * FloorLevels.BLOCK;

  /** A longer silence of the sender is a pause, and does not count as probing time. */
  private static final double LEAST_PAUSE_SECONDS = 5;

  /** Slow probing pauses only after this many of its longer gaps. */
  private static final double GAPS_IN_A_PAUSE = 40;

  /** Hosts stamp no more finely than this, whatever their clocks show. */
  private static final double FINEST_HOST_NOISE_SECONDS = 1e-6;

  /** A host's noise has a tail beyond its floor's mass: as much again, and this. */
  private static final double NOISE_TAIL_SECONDS = 20e-6;

  /**
   * A floor this many times wider than the opposite one is not the hosts' noise, but short waits.
   */
  private static final double MOST_TIMES_OWN_NOISE = 8;

  /** A sender that serves more of its instants late than this is no Poisson process. */
  private static final double MOST_LATE_SHARE = 0.2;

  private static final int LEAST_LATE_INSTANTS = 20;

  /** With more loss than this, a sharp band of delays may be the top of a buffer. */
  private static final double LOSSLESS_SHARE = 0.01;

  private final Probes probes;
  private final Hints hints;
  private final List<Way> ways;
  private final Sampling sampling;
  private final double lateShare;
  private final Map<Way, Stamps> stamps;
  private final CorrectedDelays delays;
  private final List<Outages.Outage> outages;

  private Timeline(
      Probes probes,
      Hints hints,
      List<Way> ways,
      Sampling sampling,
      double lateShare,
      Map<Way, Stamps> stamps,
      CorrectedDelays delays) {
    this.probes = probes;
    this.hints = hints;
    this.ways = ways;
    this.sampling = sampling;
    this.lateShare = lateShare;
    this.stamps = stamps;
    this.delays = delays;
    outages = Outages.find(probes);
  }

  public static Timeline of(Probes probes, Hints hints, PathSource source) {
    List<Way> ways = ways(probes, source);
    int instants = Columns.countMarked(probes.instant);
    int late = Columns.countMarked(probes.late);
    double lateShare =
        late >= LEAST_LATE_INSTANTS && late > MOST_LATE_SHARE * instants
            ? (double) late / instants
            : 0;
    Sampling sampling = lateShare > 0 ? Sampling.PERIODIC : Sampling.of(source);
    Map<Way, Stamps> stamps = stamps(probes, ways, sampling);
    double leastNoise = Objects.requireNonNull(stamps.get(ways.get(0))).leastNoise();
    boolean twoWay = ways.contains(Way.REVERSE);
    double[] back = delaysBack(probes, twoWay);
    CorrectedDelays delays;
    if (ways.contains(Way.ROUND_TRIP)) {
      // A transfer holds its queue so steady that it would pass for a new floor.
      delays =
          sampling == Sampling.TRANSFER
              ? ClockCorrection.unchanged(probes.roundTrip, back)
              : ClockCorrection.ofRoundTrips(probes, back, leastNoise);
    } else if (!twoWay && hints.baseDelaySeconds() != null) {
      delays = ClockCorrection.unchanged(probes.forward, back);
    } else {
      delays = ClockCorrection.ofTwoClocks(probes, back, twoWay, leastNoise);
    }
    return new Timeline(probes, hints, ways, sampling, lateShare, stamps, delays);
  }

  private static double[] delaysBack(Probes probes, boolean twoWay) {
    double[] back = new double[probes.count];
    for (int i = 0; i < back.length; i++) {
      back[i] = twoWay ? probes.roundTrip[i] - probes.forward[i] : Double.NaN;
    }
    return back;
  }

  /** The directions that a source shows when it shows anything, for a path that is silent. */
  public static List<Way> usualWays(PathSource source) {
    return switch (source.protocol()) {
      case "icmp", "tcp" -> List.of(Way.ROUND_TRIP);
      case "rtp", "trace" -> List.of(Way.FORWARD);
      default -> List.of(Way.FORWARD, Way.REVERSE);
    };
  }

  private static List<Way> ways(Probes probes, PathSource source) {
    int stamped = 0;
    int returned = 0;
    int both = 0;
    for (int i = 0; i < probes.count; i++) {
      stamped += probes.stamped(i) ? 1 : 0;
      returned += probes.returned(i) ? 1 : 0;
      both += probes.stamped(i) && probes.returned(i) ? 1 : 0;
    }
    if (stamped + returned == 0) {
      return usualWays(source);
    }
    if (stamped <= returned / 2) {
      return List.of(Way.ROUND_TRIP);
    }
    return both > stamped / 2 ? List.of(Way.FORWARD, Way.REVERSE) : List.of(Way.FORWARD);
  }

  private static Map<Way, Stamps> stamps(Probes probes, List<Way> ways, Sampling sampling) {
    boolean ticks = sampling.probes();
    double near =
        ticks
            ? StampQuality.tick(probes, i -> probes.time[i] + probes.held[i] + probes.roundTrip[i])
            : 0;
    double far = ticks ? StampQuality.tick(probes, i -> probes.time[i] + probes.forward[i]) : 0;
    double tick = Math.max(near, far);
    double leastNoise =
        StampQuality.leastNoise(
            ways.contains(Way.FORWARD) ? probes.forward : probes.roundTrip, tick);
    Map<Way, Stamps> stamps = new EnumMap<>(Way.class);
    for (Way way : ways) {
      boolean out = way == Way.FORWARD;
      stamps.put(
          way,
          new Stamps(
              leastNoise,
              leastNoise,
              tick,
              out ? far : near,
              out && far == 0 && StampQuality.readLate(probes)));
    }
    return stamps;
  }

  public List<Way> ways() {
    return ways;
  }

  /** The share of the instants that the sender served late, if it is too many for Poisson; or 0. */
  public double lateShare() {
    return lateShare;
  }

  public List<Outages.Outage> outages() {
    return outages;
  }

  /** The indexes of the first probes on each new route. */
  public NavigableSet<Integer> routeChanges() {
    NavigableSet<Integer> changes = new TreeSet<>(delays.routeChanges());
    for (int moved : Columns.marked(probes.newPath)) {
      changes
          .subSet(moved - FloorShifts.SAME_CHANGE_PROBES, moved + FloorShifts.SAME_CHANGE_PROBES)
          .clear();
      changes.add(moved);
    }
    return changes;
  }

  /** The indexes of the first probes after each clock step. */
  public List<Integer> steps() {
    Set<Integer> changes = routeChanges();
    return delays.steps().stream().filter(step -> !changes.contains(step)).toList();
  }

  /**
   * The far clock as the latest route shows it.
   *
   * @param baseDelay the round trip of the empty path, if it is known
   */
  public FarClock farClock(Route latest, @Nullable Double baseDelay) {
    int since = delays.steps().stream().reduce(latest.first(), Math::max);
    return FarClock.of(probes, delays, since, latest.floors().keySet(), baseDelay);
  }

  /**
   * The probes [first, end), which crossed one route.
   *
   * @param baseDelay the round trip of that route when it is empty, if it is known
   */
  public Route route(int first, int end, @Nullable Double baseDelay) {
    boolean[] silent = new boolean[probes.count];
    outages.forEach(outage -> Arrays.fill(silent, outage.from(), outage.to(), true));
    int[] kept = wholeTrains(first, end, i -> !silent[i]);
    // Silence before the first answer is a path that was not up yet, and no loss.
    int firstAnswer = outages.isEmpty() || outages.get(0).from() > 0 ? 0 : outages.get(0).to();
    int[] silenced =
        outages.isEmpty()
            ? new int[0]
            : wholeTrains(Math.max(first, firstAnswer), end, i -> silent[i] && probes.instant[i]);
    Map<Way, Series> series = new EnumMap<>(Way.class);
    Map<Way, FloorMass> floors = new EnumMap<>(Way.class);
    Map<Way, Double> noises = new EnumMap<>(Way.class);
    for (Way way : ways) {
      Series made = new SeriesMaker(probes, delays, way).make(kept);
      series.put(way, made);
      double[] samples = made.delaysOfSingles();
      FloorMass floor = floor(way, made, samples);
      if (floor != null) {
        floors.put(way, floor);
        noises.put(
            way,
            Math.min(
                2 * floor.noise() + NOISE_TAIL_SECONDS,
                Stats.roughQuantile(samples, 0.9) - floor.level()));
      }
    }
    double seconds = probingSeconds(kept);
    double levelled = levelledSeconds(kept);
    boolean lossIsOwn =
        ways.size() == 1
            || SeriesMaker.Losses.among(
                    probes, outages.isEmpty() ? kept : wholeTrains(first, end, i -> true))
                .haveDirection();
    Map<Way, Segment> segments = new EnumMap<>(Way.class);
    series.forEach(
        (way, made) -> {
          SeriesMaker maker = new SeriesMaker(probes, delays, way);
          Series outage = maker.make(silenced);
          segments.put(
              way,
              new Segment(
                  made,
                  seconds,
                  maker.bits(kept) / seconds,
                  sampling,
                  withHostNoise(way, noises),
                  knownFloor(way, baseDelay, floors, levelled),
                  !ways.equals(List.of(Way.FORWARD)),
                  lossIsOwn,
                  outage.losses().length,
                  way.share(hints)));
        });
    return new Route(first, segments, floors, levelled);
  }

  private @Nullable FloorMass floor(Way way, Series series, double[] samples) {
    double leastNoise = Math.max(stampsOf(way).leastNoise(), FINEST_HOST_NOISE_SECONDS);
    return series.lostSamples().length <= LOSSLESS_SHARE * samples.length
        ? FloorMass.findAboveTail(samples, 0, samples.length, leastNoise)
        : FloorMass.find(samples, leastNoise);
  }

  /** The same two hosts stamp both directions, so the quieter one shows the noise of both. */
  private Stamps withHostNoise(Way way, Map<Way, Double> noises) {
    Stamps plain = stampsOf(way);
    Double other = noises.get(opposite(way));
    double own = ways.equals(List.of(Way.FORWARD)) ? 0 : noises.getOrDefault(way, 0.0);
    double noise =
        other == null || (own > 0 && other > MOST_TIMES_OWN_NOISE * own + NOISE_TAIL_SECONDS)
            ? own
            : other;
    return new Stamps(
        plain.leastNoise(),
        Math.max(plain.leastNoise(), noise),
        plain.tick(),
        plain.arrivalTick(),
        plain.readLate());
  }

  /** A round trip's floor gives one direction's only if the other is at its own. */
  private @Nullable Double knownFloor(
      Way way, @Nullable Double baseDelay, Map<Way, FloorMass> floors, double levelled) {
    if (way == Way.ROUND_TRIP) {
      return baseDelay;
    }
    if (ways.size() == 1) {
      Double given = hints.baseDelaySeconds();
      return given == null ? null : given - probes.forwardOrigin();
    }
    FloorMass other = floors.get(opposite(way));
    return baseDelay == null || other == null ? null : baseDelay - other.level() - levelled;
  }

  /** What levelling the floors took out of these probes' round trips. */
  private double levelledSeconds(int[] kept) {
    double[] taken =
        Columns.present(
            Stats.spreadOut(kept), i -> probes.roundTrip[i] - delays.out()[i] - delays.back()[i]);
    return taken.length == 0 ? 0 : Stats.median(taken);
  }

  private Stamps stampsOf(Way way) {
    return Objects.requireNonNull(stamps.get(way));
  }

  private static Way opposite(Way way) {
    return switch (way) {
      case FORWARD -> Way.REVERSE;
      case REVERSE -> Way.FORWARD;
      case ROUND_TRIP -> Way.ROUND_TRIP;
    };
  }

  /** The probes in [first, end) that pass {@code test}, less the rest of any train that is cut. */
  private int[] wholeTrains(int first, int end, IntPredicate test) {
    boolean[] kept = new boolean[probes.count];
    for (int i = first; i < end; i++) {
      kept[i] =
          test.test(i)
              && probes.fate[i] != Fate.LOST_LOCAL
              && (probes.instant[i] || (i > 0 && kept[i - 1]));
    }
    return Columns.marked(kept);
  }

  private double probingSeconds(int[] kept) {
    double[] time = Columns.pick(probes.time, kept);
    double longGap =
        Stats.roughQuantile(Math.max(0, time.length - 1), k -> time[k + 1] - time[k], 0.9);
    double pause = Math.max(LEAST_PAUSE_SECONDS, GAPS_IN_A_PAUSE * longGap);
    double seconds = 0;
    for (int k = 1; k < time.length; k++) {
      double gap = time[k] - time[k - 1];
      seconds += gap < pause ? gap : 0;
    }
    return seconds;
  }
}
