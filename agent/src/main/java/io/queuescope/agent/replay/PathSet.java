package io.queuescope.agent.replay;

import io.queuescope.collector.Hints;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.record.RecordingHeader;
import io.queuescope.probe.replay.internal.Pace;
import io.queuescope.probe.replay.internal.ReplayListener;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The paths of one replay or live capture, and what is written of them along the way. */
final class PathSet implements ReplayListener {
  /** The agent's default. */
  private static final Duration DEFAULT_WINDOW = Duration.ofSeconds(60);

  /** How often a live capture that is served renews what it says of its transfers. */
  private static final Duration LIVE_STEP = Duration.ofSeconds(5);

  /**
   * What the most erratic probes take in a ring, with its spare room. They may fill 55 % of the
   * heap.
   */
  private static final double HEAP_BYTES_PER_PROBE = 28 / 0.55;

  private final ReplayOptions options;
  private final boolean live;
  private final Consumer<WindowReport> windows;
  private final @Nullable Backfill backfill;
  private final Map<String, ReplayedPath> paths =
      Collections.synchronizedMap(new LinkedHashMap<>());
  private final Background background = new Background();

  private Hints hints;
  private int endedEarly;
  private long heapBytes = Runtime.getRuntime().maxMemory();
  private @Nullable Duration recordedWindow;
  private @Nullable FileTimeline timeline;

  /** With {@code live}, another thread may ask for {@link #recent} while the paths are fed. */
  PathSet(
      ReplayOptions options,
      boolean live,
      Consumer<WindowReport> windows,
      @Nullable Backfill backfill) {
    this.options = options;
    this.live = live;
    this.windows = windows;
    this.backfill = backfill;
    hints = options.hints();
  }

  /** Takes on what a recorded run was told, wherever the command line says nothing. */
  void continueFrom(RecordingHeader header) {
    Hints stored = header.hints();
    hints =
        new Hints(
            either(hints.capacityBps(), stored.capacityBps()),
            either(hints.packetSizeBytes(), stored.packetSizeBytes()),
            either(hints.baseDelaySeconds(), stored.baseDelaySeconds()));
    recordedWindow = options.window() == null ? header.window() : null;
  }

  /** Has each step go to the timeline too. Before the first path is opened. */
  void feed(FileTimeline served) {
    timeline = served;
  }

  /** For tests, which cannot shrink the heap. */
  void assumeHeap(long bytes) {
    heapBytes = bytes;
  }

  Pace pace() {
    if (!stepped()) {
      return live && options.serve() != null
          ? Pace.of(window().toNanos(), LIVE_STEP.toNanos(), false)
          : Pace.NONE;
    }
    Duration step =
        backfill != null ? options.step() : timeline != null ? FileTimeline.STEP : window();
    boolean profiled = options.window() != null || (backfill != null && backfill.needsProfiles());
    return Pace.of(window().toNanos(), step.toNanos(), profiled);
  }

  @Override
  public OutcomeSink open(String name, PathSource source) {
    // RTP timestamps start anywhere, so no base delay can make one clock of the two.
    Hints known =
        source.protocol().equals("rtp")
            ? new Hints(hints.capacityBps(), hints.packetSizeBytes(), null)
            : hints;
    boolean slides = stepped() || (live && options.serve() != null);
    ReplayedPath path =
        new ReplayedPath(
            recordedWindow == null
                ? PathCollector.wholeRun(name, known, background)
                : PathCollector.sliding(name, known, recordedWindow, Runnable::run),
            slides ? PathCollector.sliding(name, known, window(), Runnable::run) : null,
            background,
            this::keepWithinHeap);
    paths.put(name, path);
    return path;
  }

  @Override
  public Hints hints() {
    return hints;
  }

  @Override
  public void retire(String name) {
    paths.remove(name);
  }

  @Override
  public void onStep(Step step) {
    List<ReplayedPath> all = all();
    all.forEach(path -> path.endStep(step.endNs()));
    long sinceNs = step.endNs() - window().toNanos();
    List<ReplayedPath> active = all.stream().filter(path -> path.fedAfter(sinceNs)).toList();
    if (backfill != null) {
      backfill.add(step, active.stream().map(ReplayedPath::recent).toList());
    }
    if (timeline != null) {
      timeline.add(step, active);
    }
    if (step.endsWindow() && options.window() != null) {
      List<PathReport> reports =
          all.stream()
              .map(ReplayedPath::endWindow)
              .filter(Objects::nonNull)
              .sorted(PathRank.ORDER)
              .toList();
      windows.accept(
          new WindowReport(
              step.windowStartNs() / 1e9, step.windowEndNs() / 1e9, reports, step.traffic()));
    }
  }

  List<PathSnapshot> wholeRun() {
    background.catchUp();
    return all().stream()
        .map(ReplayedPath::wholeRun)
        .sorted(Comparator.comparing(PathSnapshot::report, PathRank.ORDER))
        .toList();
  }

  List<PathSnapshot> recent() {
    return all().stream().map(ReplayedPath::recent).toList();
  }

  /** Says so if paths were ended for lack of memory. */
  Optional<String> note() {
    return endedEarly == 0
        ? Optional.empty()
        : Optional.of(
            "memory ran short, so the reports of "
                + endedEarly
                + " paths end early; allow more with QUEUESCOPE_JAVA_OPTS=-Xmx2g");
  }

  Duration window() {
    return Objects.requireNonNullElse(
        either(options.window(), recordedWindow),
        timeline != null && backfill == null ? FileTimeline.WINDOW : DEFAULT_WINDOW);
  }

  /** Ends the paths found last, rather than lose the report on all of them. */
  private void keepWithinHeap() {
    List<ReplayedPath> all = all();
    double excess =
        all.stream().mapToLong(ReplayedPath::probesKept).sum() - heapBytes / HEAP_BYTES_PER_PROBE;
    for (int i = all.size() - 1; i > 0 && excess > 0; i--) {
      ReplayedPath path = all.get(i);
      if (path.probesKept() > 0) {
        excess -= (double) path.probesKept();
        path.endEarly();
        endedEarly++;
      }
    }
  }

  private boolean stepped() {
    return options.window() != null || backfill != null || timeline != null;
  }

  private List<ReplayedPath> all() {
    return List.copyOf(paths.values());
  }

  private static <T> @Nullable T either(@Nullable T first, @Nullable T second) {
    return first != null ? first : second;
  }
}
