package io.queuescope.probe.passive.internal;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.capture.internal.CaptureClock;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What all the streams of one capture share: its settings, its budgets and the open paths. */
final class Watch {
  static final int MOST_PATHS = 1024;

  /** Probes that all streams together may hold while their fates are open. */
  private static final int MOST_HELD = 400_000;

  private static final int FEW_PROBES = 256;

  /** Losses are made from gaps in numbers, so forged numbers must not make unbounded work. */
  private static final int GAP_ALLOWANCE_AT_START = 2_000_000;

  private static final int GAP_ALLOWANCE_PER_PACKET = 16;

  final long timeoutNs;
  final TakenAt takenAt;
  final CaptureClock clock;
  final ProbeOutcome outcome = new ProbeOutcome();
  final List<ProbeStream> paths = new ArrayList<>();

  /** Probes seen at or after this time are held back, so that a report ends exactly here. */
  long barrierNs = Long.MAX_VALUE;

  /** Probes whose fate was still open when their room was needed. */
  long crowdedOut;

  /** Whether the capture has shown that it holds the answers to pings, where there are any. */
  boolean echoesAnswered;

  private final PathSinks sinks;
  private final Set<String> names = new HashSet<>();
  private int held;
  private long gapAllowance = GAP_ALLOWANCE_AT_START;
  private long dropsFromNs;
  private long dropsToNs = -1;
  private long streamsIgnored;

  Watch(long timeoutNs, TakenAt takenAt, CaptureClock clock, PathSinks sinks) {
    this.clock = clock;
    this.timeoutNs = timeoutNs;
    this.takenAt = takenAt;
    this.sinks = sinks;
  }

  /** Makes a path of {@code stream}, or returns null if there are too many. */
  @Nullable OutcomeSink open(ProbeStream stream, PathSource source) {
    if (paths.size() == MOST_PATHS) {
      streamsIgnored++;
      return null;
    }
    String wanted = stream.name;
    for (int copy = 2; !names.add(stream.name); copy++) {
      stream.name = wanted + " #" + copy;
    }
    paths.add(stream);
    return sinks.open(stream.name, source);
  }

  void retire(ProbeStream stream) {
    paths.remove(stream);
    names.remove(stream.name);
    sinks.retire(stream.name);
  }

  long streamsIgnored() {
    return streamsIgnored;
  }

  /** Streams that may never yield an outcome get only half, lest they starve those that do. */
  boolean reserve(int probes, boolean yielding) {
    boolean fits = held + probes <= (yielding || probes <= FEW_PROBES ? MOST_HELD : MOST_HELD / 2);
    held += fits ? probes : 0;
    return fits;
  }

  void giveBack(int probes) {
    held -= probes;
  }

  /** Called for each packet, with the count of numbers that it skips. */
  boolean allowsGap(int skipped) {
    gapAllowance += GAP_ALLOWANCE_PER_PACKET;
    boolean allowed = skipped <= gapAllowance;
    gapAllowance -= allowed ? skipped : 0;
    return allowed;
  }

  void onDrops(long fromNs, long toNs) {
    if (dropsToNs < 0 || fromNs - dropsToNs > 2 * timeoutNs) {
      dropsFromNs = fromNs;
    }
    dropsToNs = toNs;
  }

  /** Whether the capture missed packets while a probe seen at this time, or its reply, was due. */
  boolean droppedAround(long seenNs) {
    return seenNs <= dropsToNs && seenNs + timeoutNs >= dropsFromNs;
  }
}
