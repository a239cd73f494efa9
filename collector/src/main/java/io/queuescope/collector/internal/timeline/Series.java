package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.ProbePlan;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Mean;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The packets that crossed one direction, as columns. Times and delays are in seconds. The delays
 * are true but for one constant, and NaN where they were not observed.
 */
public final class Series {
  /** Only this many packets at the front of a train compare with those of any other train. */
  public static final int FRONT_PACKETS = ProbePlan.Train.FRONT_PACKETS;

  public final int count;

  /** When each was sent. */
  public final double[] time;

  public final double[] delay;
  public final int[] sizeBytes;

  /** 0 for a single probe or a train's head, which are the samples; then 1, 2 and so on. */
  public final int[] position;

  /** Lost in this direction or, if {@code unsure}, in one of the two. */
  public final boolean[] lost;

  public final boolean[] unsure;
  public final ProbeOutcome.Busy[] busy;

  /** At a train's last packet: when the probe that chased it from a second port arrived; or NaN. */
  public final double[] chaserArrival;

  /** Handed to the kernel at once with the packet before it, whose send time it shares. */
  final boolean[] withPrevious;

  private @Nullable Kinds kinds;

  /**
   * The indexes of each kind of packet, rising. Nearly every estimator asks, so one pass finds all.
   */
  private final class Kinds {
    final int[] samples;
    final int[] timedSamples;
    final int[] singles;
    final int[] heads;
    final int[] losses = Columns.marked(lost);

    Kinds() {
      boolean[] isSample = new boolean[count];
      boolean[] isTimedSample = new boolean[count];
      boolean[] isSingle = new boolean[count];
      boolean[] isHead = new boolean[count];
      for (int i = 0; i < count; i++) {
        isSample[i] = sample(i);
        isTimedSample[i] = sample(i) && timed(i);
        isSingle[i] = single(i);
        isHead[i] = head(i);
      }
      samples = Columns.marked(isSample);
      timedSamples =
          Arrays.equals(isTimedSample, isSample) ? samples : Columns.marked(isTimedSample);
      singles = Arrays.equals(isSingle, isSample) ? samples : Columns.marked(isSingle);
      heads = Columns.marked(isHead);
    }
  }

  Series(int count) {
    withPrevious = new boolean[count];
    this.count = count;
    time = new double[count];
    delay = new double[count];
    sizeBytes = new int[count];
    position = new int[count];
    lost = new boolean[count];
    unsure = new boolean[count];
    busy = new ProbeOutcome.Busy[count];
    chaserArrival = new double[count];
    Arrays.fill(chaserArrival, Double.NaN);
  }

  /** Whether its delay is known. */
  public boolean timed(int i) {
    return !Double.isNaN(delay[i]);
  }

  public boolean lost(int i) {
    return lost[i];
  }

  public double arrival(int i) {
    return time[i] + delay[i];
  }

  /** In a train, behind its head; so not a sample. */
  public boolean follower(int i) {
    return position[i] > 0;
  }

  public boolean sample(int i) {
    return position[i] == 0;
  }

  /** Whether no packet follows it in a train. */
  public boolean last(int i) {
    return i + 1 == count || position[i + 1] == 0;
  }

  public boolean head(int i) {
    return sample(i) && !last(i);
  }

  public boolean single(int i) {
    return sample(i) && last(i);
  }

  /** Whether it left the sender in a group with one send time, which hides its own. */
  public boolean grouped(int i) {
    return withPrevious[i] || (!last(i) && withPrevious[i + 1]);
  }

  /** The first packet of its group; itself if it left alone. */
  public int firstOfGroup(int i) {
    int first = i;
    while (withPrevious[first]) {
      first--;
    }
    return first;
  }

  /** The last packet of the front of the train that {@code head} leads. */
  public int endOfFront(int head) {
    int end = head;
    while (!last(end) && position[end] < FRONT_PACKETS - 1) {
      end++;
    }
    return end;
  }

  public double bits(int i) {
    return 8.0 * sizeBytes[i];
  }

  /** The smallest size among the packets at {@code indexes}. */
  public double leastBits(int[] indexes) {
    int least = Integer.MAX_VALUE;
    for (int i : indexes) {
      least = Math.min(least, sizeBytes[i]);
    }
    return 8.0 * least;
  }

  /** Those of {@code indexes} whose packets have that size; the same array if all do. */
  public int[] ofSize(int[] indexes, int bytes) {
    int same = 0;
    while (same < indexes.length && sizeBytes[indexes[same]] == bytes) {
      same++;
    }
    return same == indexes.length ? indexes : Columns.where(indexes, i -> sizeBytes[i] == bytes);
  }

  public int[] samples() {
    return kinds().samples;
  }

  public int[] timedSamples() {
    return kinds().timedSamples;
  }

  public int[] singles() {
    return kinds().singles;
  }

  public int[] heads() {
    return kinds().heads;
  }

  public int[] losses() {
    return kinds().losses;
  }

  public int[] lostSamples() {
    return Columns.where(losses(), this::sample);
  }

  /** The share of the packets at {@code indexes} that were lost. */
  public Mean lossAmong(int[] indexes) {
    return losses().length == 0
        ? new Mean(0, 0, indexes.length).asShare()
        : Mean.share(indexes, this::lost);
  }

  /** The delays of the single probes that have one. */
  public double[] delaysOfSingles() {
    return Columns.present(Columns.pick(delay, singles()));
  }

  private Kinds kinds() {
    if (kinds == null) {
      kinds = new Kinds();
    }
    return kinds;
  }

  /** The indexes that pass {@code test}, rising. */
  public int[] where(IntPredicate test) {
    return Columns.where(count, test);
  }

  /** The packets at {@code indexes}, which hold trains whole or not at all. */
  public Series select(int[] indexes) {
    if (indexes.length == count) {
      return this;
    }
    Series part = new Series(indexes.length);
    for (int to = 0; to < indexes.length; to++) {
      int from = indexes[to];
      part.time[to] = time[from];
      part.delay[to] = delay[from];
      part.sizeBytes[to] = sizeBytes[from];
      part.position[to] = to == 0 ? 0 : Math.min(position[from], part.position[to - 1] + 1);
      part.withPrevious[to] = withPrevious[from] && part.position[to] > 0;
      part.lost[to] = lost[from];
      part.unsure[to] = unsure[from];
      part.busy[to] = busy[from];
      part.chaserArrival[to] = chaserArrival[from];
    }
    return part;
  }
}
