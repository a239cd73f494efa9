package io.queuescope.agent.history;

import io.queuescope.agent.history.PointTable.Period;
import io.queuescope.collector.metrics.PathSnapshot;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The past of all paths: their figures and their events. It is kept on disk, since a week of a
 * thousand paths is more than the agent's memory. One thread observes; any may note and ask.
 */
public final class History implements AutoCloseable {
  /** The most figures that a crash can lose. Events are written at once. */
  static final double WRITE_EVERY_SECONDS = 5;

  /** After a longer absence the route may well be another, with a higher floor. */
  static final double FLOORS_HOLD_SECONDS = 86_400;

  /** About one for each pixel of a chart. */
  private static final int USUAL_POINTS = 720;

  private final Tier finest;
  private final DoubleSupplier clock;
  private final EventQueue events;
  private final Store store;
  private final Map<String, Memory> memories = new ConcurrentHashMap<>();

  // The observing thread's own.
  private final Map<String, Track> tracks = new HashMap<>();
  private final Set<String> changedMemories = new HashSet<>();
  private long periodStartSeconds;
  private double unwrittenSeconds;

  /**
   * Opens the history. A folder that cannot be used is told of, and done without.
   *
   * @param stateDir null for a history that ends with the process
   * @param clock gives the seconds since 1970
   * @param log takes a line for each event, from any thread
   * @throws IllegalStateException if another agent has the folder
   */
  public History(
      @Nullable Path stateDir, List<Tier> tiers, DoubleSupplier clock, Consumer<String> log) {
    this.clock = clock;
    finest = tiers.get(0);
    events = new EventQueue(log);
    store = new Store(stateDir, tiers, text -> note(Event.STORAGE, text));
    long stoppedSeconds = store.read(database -> database.points.lastWrittenSeconds(), 0L);
    boolean recent = clock.getAsDouble() - (double) stoppedSeconds < FLOORS_HOLD_SECONDS;
    store
        .read(database -> database.paths.memories(), Map.<String, Memory>of())
        .forEach((name, memory) -> memories.put(name, recent ? memory : Memory.BLANK));
  }

  /** A history by the system's clock that ends with the process and logs nothing. */
  public static History temporary(List<Tier> tiers) {
    return new History(null, tiers, History::wallSeconds, line -> {});
  }

  public static double wallSeconds() {
    return System.currentTimeMillis() / 1e3;
  }

  /** Takes all present paths as they were for {@code seconds} up to {@code nowSeconds}. */
  public void observe(Collection<PathSnapshot> paths, double nowSeconds, double seconds) {
    long startSeconds = finest.startOf(nowSeconds - seconds / 2);
    if (startSeconds != periodStartSeconds) {
      flush();
      periodStartSeconds = startSeconds;
      tracks.values().forEach(Track::startPeriod);
    }
    for (PathSnapshot path : paths) {
      Memory memory = memory(path.name());
      Track track = tracks.computeIfAbsent(path.name(), name -> new Track(name, memory.state()));
      track.observe(path, nowSeconds, seconds, events::add);
      if (track.toldState() != memory.state()) {
        remember(path.name(), new Memory(track.toldState(), memory.floor()));
      }
    }
    unwrittenSeconds += seconds;
    // Half a look early, lest a look that came a little too soon put the write off by a whole one.
    if (unwrittenSeconds + seconds / 2 >= WRITE_EVERY_SECONDS) {
      flush();
    } else {
      events.writeTo(store);
    }
  }

  /** Lets go of the paths that have ended for good, and of their floors. Their past stays. */
  public void retain(Set<String> names) {
    if (!names.containsAll(tracks.keySet())) {
      flush();
      List<String> gone = tracks.keySet().stream().filter(name -> !names.contains(name)).toList();
      gone.forEach(name -> remember(name, Memory.BLANK));
      gone.forEach(tracks::remove);
      gone.forEach(memories::remove);
    }
  }

  /** For the observing thread. Null forgets the floor. */
  public void rememberFloor(String path, @Nullable Floor floor) {
    Memory memory = memory(path);
    if (!Objects.equals(floor, memory.floor())) {
      remember(path, new Memory(memory.state(), floor));
    }
  }

  /** The floor last remembered, in this run or the one before. */
  public @Nullable Floor floor(String path) {
    return memory(path).floor();
  }

  /** Adds an event of the agent itself. It never waits for the disk. */
  public void note(String kind, String text) {
    events.add(new Event(clock.getAsDouble(), null, kind, null, text));
  }

  /**
   * One path's points, at the finest resolution that is kept of the whole range.
   *
   * @param leastStepSeconds 0 for as many points as suit a chart
   */
  public Timeline timeline(String path, Range range, double leastStepSeconds) {
    Tier tier = finestSince(range);
    List<Period> periods = store.read(database -> database.points.periods(tier, range), List.of());
    double spanSeconds =
        periods.isEmpty()
            ? 0
            : (double)
                (periods.get(periods.size() - 1).startSeconds() - periods.get(0).startSeconds());
    double wantedSeconds = leastStepSeconds > 0 ? leastStepSeconds : spanSeconds / USUAL_POINTS;
    long stepSeconds =
        tier.stepSeconds() * Math.max(1, (long) Math.ceil(wantedSeconds / tier.stepSeconds()));
    SortedMap<Long, Point> points = new TreeMap<>();
    for (Period period : periods) {
      long start = stepSeconds * Math.floorDiv(period.startSeconds(), stepSeconds);
      read(
          period,
          path,
          (name, part) -> points.computeIfAbsent(start, key -> new Point()).add(part));
    }
    return new Timeline(stepSeconds, points);
  }

  /** The range as one point for each path, by name; only for {@code path} unless that is null. */
  public SortedMap<String, Point> totals(@Nullable String path, Range range) {
    Tier tier = finestSince(range);
    SortedMap<String, Point> totals = new TreeMap<>();
    for (Period period :
        store.read(database -> database.points.periods(tier, range), List.<Period>of())) {
      read(
          period, path, (name, part) -> totals.computeIfAbsent(name, key -> new Point()).add(part));
    }
    return totals;
  }

  /** The last {@code limit} events in the range, oldest first; of one path, or all if null. */
  public List<Event> events(@Nullable String path, Range range, int limit) {
    return events.find(store, path, range, limit);
  }

  /** Why the history is not kept as configured; null if it is. */
  public @Nullable String problem() {
    return store.problem();
  }

  /** Writes all that was observed. For the observing thread. */
  public void flush() {
    events.writeTo(store);
    if (unwrittenSeconds == 0) {
      return;
    }
    unwrittenSeconds = 0;
    Map<String, Point> points = new HashMap<>();
    tracks.forEach((name, track) -> points.put(name, track.point()));
    points.values().removeIf(point -> point.seconds() == 0);
    boolean written =
        store.write(
            database -> {
              database.points.write(periodStartSeconds, points);
              for (String name : changedMemories) {
                database.paths.remember(name, memory(name));
              }
            });
    if (written) {
      changedMemories.clear();
      store.confirmRecovery();
    } else {
      changedMemories.retainAll(tracks.keySet());
    }
  }

  /** For the observing thread, or once that has stopped. */
  @Override
  public void close() {
    flush();
    store.close();
  }

  private Memory memory(String path) {
    return memories.getOrDefault(path, Memory.BLANK);
  }

  private void remember(String path, Memory memory) {
    memories.put(path, memory);
    changedMemories.add(path);
  }

  private Tier finestSince(Range range) {
    return store.read(database -> database.points.finestSince(range.fromSeconds()), finest);
  }

  /** A period at a time, so that a long query does not hold up the writing. */
  private void read(Period period, @Nullable String path, BiConsumer<String, Point> visit) {
    store.read(
        database -> {
          database.points.read(period, path, visit);
          return true;
        },
        false);
  }
}
