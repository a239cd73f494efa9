package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.internal.stats.FloorMass;
import io.queuescope.collector.internal.stats.Stats;
import java.util.ArrayList;
import java.util.List;

/**
 * Follows one direction's floor through time. Each block of delays that shows an empty queue is an
 * anchor, and anchors that agree form a level. Between two levels the route changed or a clock
 * stepped.
 */
final class FloorLevels {
  /** Enough delays to show a floor on a link that is busy nine tenths of the time. */
  static final int BLOCK = 64;

  /** A host's latency changes by this much when its processor sleeps more deeply. */
  private static final double LEAST_SHIFT_SECONDS = 60e-6;

  /** How fast a floor may wander between anchors, as a clock is steered, without being a shift. */
  private static final double WANDER = 30e-6;

  /** A wandering floor is the median of an anchor and this many on each side. */
  private static final int SMOOTHED_ANCHORS = 2;

  /** So many anchors close together, or so many delays at one level, are no chance. */
  private static final int LEAST_SURE_ANCHORS = 5;

  private static final int LEAST_AT_LEVEL = 20;

  /** With fewer blocks than this, a single anchor is all that a level can have. */
  private static final int BLOCKS_FOR_TWO_ANCHORS = 3;

  /** With this much loss, a mass may be the band of a full buffer. */
  private static final double FULL_BUFFER_LOSS = 0.02;

  /** Anchors agree within this many of their widths; a full buffer's lower edge is ragged. */
  private static final double AGREEING_WIDTHS = 2;

  private static final double RAGGED_WIDTHS = 6;

  /** A band that is this many times wider than a floor, and this much more, is a queue. */
  private static final double QUEUE_WIDTHS = 3;

  private static final double QUEUE_MARGIN_SECONDS = 20e-6;

  /** Between rarer anchors a straight line is the safer guess. */
  private static final double LEAST_COVERAGE = 0.3;

  /** The search costs most where it finds nothing, so after this long it goes in larger steps. */
  private static final int LONG_WITHOUT_FLOOR_BLOCKS = 100;

  private static final int SPARSE_STEP_BLOCKS = 4;

  private record Anchor(int from, int to, double time, double level, double noise, double loss) {}

  /** From the delay {@code index} on, the floor is higher by {@code seconds}. */
  record Shift(int index, double seconds) {}

  private final double[] time;
  private final double[] delays;
  private final List<List<Anchor>> levels = new ArrayList<>();

  private FloorLevels(double[] time, double[] delays) {
    this.time = time;
    this.delays = delays;
  }

  /**
   * @param lostBefore how many probes were lost before each delay's, which tells a full queue from
   *     a new floor
   */
  static FloorLevels of(double[] time, double[] delays, int[] lostBefore, double leastNoise) {
    FloorLevels levels = new FloorLevels(time, delays);
    levels.follow(lostBefore, leastNoise);
    return levels;
  }

  private void follow(int[] lostBefore, double leastNoise) {
    int blocks = Math.max(1, delays.length / BLOCK);
    List<Anchor> run = new ArrayList<>();
    int blocksWithout = 0;
    for (int block = 0;
        block < blocks;
        block += blocksWithout > LONG_WITHOUT_FLOOR_BLOCKS ? SPARSE_STEP_BLOCKS : 1) {
      int from = block * BLOCK;
      int to = block == blocks - 1 ? delays.length : from + BLOCK;
      FloorMass mass =
          lostBefore[to - 1] == lostBefore[from]
              ? FloorMass.findAboveTail(delays, from, to, leastNoise)
              : FloorMass.find(delays, from, to, leastNoise);
      blocksWithout = mass == null ? blocksWithout + 1 : 0;
      if (mass == null) {
        continue;
      }
      Anchor anchor =
          new Anchor(
              from,
              to,
              time[(from + to) / 2],
              mass.level(),
              mass.noise(),
              (lostBefore[to - 1] - lostBefore[from]) / (double) (to - from));
      if (!run.isEmpty() && !agree(last(run), anchor)) {
        close(run);
        run = new ArrayList<>();
      }
      run.add(anchor);
    }
    close(run);
  }

  /** The share of the delays that lie in blocks which show the floor. */
  double coverage() {
    return levels.stream().flatMap(List::stream).mapToInt(anchor -> anchor.to - anchor.from).sum()
        / (double) delays.length;
  }

  List<Shift> shifts() {
    List<Shift> shifts = new ArrayList<>();
    for (int next = 1; next < levels.size(); next++) {
      Anchor before = last(levels.get(next - 1));
      Anchor after = levels.get(next).get(0);
      double lower = Math.min(before.level, after.level);
      double upper = Math.max(before.level, after.level);
      // No delay on the upper level can be below it, which fixes the one end of the lower level.
      double divide = Math.max(upper - Math.max(before.noise, after.noise), (lower + upper) / 2);
      int index = after.level > before.level ? after.to : before.from;
      if (after.level > before.level) {
        while (index > before.from + 1 && delays[index - 1] >= divide) {
          index--;
        }
      } else {
        while (index < after.to - 1 && delays[index] >= divide) {
          index++;
        }
      }
      shifts.add(new Shift(index, after.level - before.level));
    }
    return shifts;
  }

  /**
   * The floor under each delay, where it has one level but wanders by more than its noise; else
   * zeros.
   */
  double[] wander() {
    double[] floor = new double[delays.length];
    List<Anchor> anchors = levels.size() == 1 ? levels.get(0) : List.of();
    if (anchors.size() <= 2 * SMOOTHED_ANCHORS || coverage() < LEAST_COVERAGE) {
      return floor;
    }
    double[] raw = anchors.stream().mapToDouble(Anchor::level).toArray();
    double[] smooth = new double[raw.length];
    for (int a = 0; a < raw.length; a++) {
      int reach = Math.min(SMOOTHED_ANCHORS, Math.min(a, raw.length - 1 - a));
      smooth[a] = Stats.roughQuantile(raw, a - reach, a + reach + 1, 0.5);
    }
    double range = Stats.roughQuantile(smooth, 0.95) - Stats.roughQuantile(smooth, 0.05);
    if (range < Stats.median(anchors.stream().mapToDouble(Anchor::noise).toArray()) / 2) {
      return floor;
    }
    int a = 0;
    for (int k = 0; k < floor.length; k++) {
      while (a + 2 < raw.length && anchors.get(a + 1).time < time[k]) {
        a++;
      }
      double span = anchors.get(a + 1).time - anchors.get(a).time;
      // The line goes on for half a span beyond the first and the last anchor.
      double along = span > 0 ? Stats.clamp((time[k] - anchors.get(a).time) / span, -0.5, 1.5) : 0;
      floor[k] = smooth[a] + along * (smooth[a + 1] - smooth[a]) - smooth[0];
    }
    return floor;
  }

  private void close(List<Anchor> run) {
    if (run.isEmpty()) {
      return;
    }
    List<Anchor> previous = levels.isEmpty() ? null : last(levels);
    if (previous != null && agree(last(previous), run.get(0))) {
      previous.addAll(run);
      return;
    }
    // One anchor alone may be chance, unless it is all that there is room for.
    if (delays.length >= BLOCKS_FOR_TWO_ANCHORS * BLOCK && (run.size() < 2 || !dense(run))) {
      return;
    }
    if (previous != null && looksLikeQueue(run, previous)) {
      return;
    }
    if (previous != null && looksLikeQueue(previous, run)) {
      levels.remove(levels.size() - 1);
    }
    levels.add(run);
  }

  /**
   * Whether a run is more than a few chance anchors far apart: the stretch that it spans must show
   * the floor as a whole.
   */
  private boolean dense(List<Anchor> run) {
    if (run.size() >= LEAST_SURE_ANCHORS
        && run.size() * BLOCK > LEAST_COVERAGE * (last(run).to - run.get(0).from)) {
      return true;
    }
    FloorMass whole = FloorMass.find(delays, run.get(0).from, last(run).to, noise(run));
    return whole != null
        && Math.abs(whole.level() - run.get(0).level) <= noise(run)
        && whole.count() >= LEAST_AT_LEVEL;
  }

  /**
   * A short buffer that stays full also gives a narrow band of delays: higher, but wider or with
   * more loss.
   */
  private static boolean looksLikeQueue(List<Anchor> band, List<Anchor> floor) {
    return band.get(0).level > last(floor).level
        && (noise(band) > QUEUE_WIDTHS * noise(floor) + QUEUE_MARGIN_SECONDS
            || loss(band) > 2 * loss(floor) + FULL_BUFFER_LOSS);
  }

  private static double noise(List<Anchor> run) {
    return Stats.median(run.stream().mapToDouble(Anchor::noise).toArray());
  }

  /** The median over blocks, since the one with a route change in it often has an outage too. */
  private static double loss(List<Anchor> run) {
    return Stats.median(run.stream().mapToDouble(Anchor::loss).toArray());
  }

  private static boolean agree(Anchor before, Anchor after) {
    double widths =
        Math.min(before.loss, after.loss) > FULL_BUFFER_LOSS ? RAGGED_WIDTHS : AGREEING_WIDTHS;
    double allowed =
        Math.max(LEAST_SHIFT_SECONDS, widths * Math.min(before.noise, after.noise))
            + WANDER * (after.time - before.time);
    return Math.abs(after.level - before.level) <= allowed;
  }

  private static <T> T last(List<T> list) {
    return list.get(list.size() - 1);
  }
}
