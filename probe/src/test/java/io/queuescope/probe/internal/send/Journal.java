package io.queuescope.probe.internal.send;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** A sink that keeps everything. Any thread may read it. */
public final class Journal implements OutcomeSink {
  public record Entry(
      Fate fate,
      int sizeBytes,
      int position,
      long t1,
      long t2,
      long t3,
      long t4,
      ProbeOutcome.Role role,
      int replySizeBytes) {
    boolean timed() {
      return t2 != ProbeOutcome.NO_TIME;
    }

    public long roundTripNs() {
      return t4 - t1 - (t3 - t2);
    }
  }

  private final List<Entry> entries = new ArrayList<>();
  private final Map<PathEvent, Long> events = new EnumMap<>(PathEvent.class);
  final List<Remarks> remarks = new CopyOnWriteArrayList<>();
  public volatile PathSource source;
  volatile int outcomesBeforeChange = -1;

  @Override
  public synchronized void onOutcome(ProbeOutcome probe) {
    entries.add(
        new Entry(
            probe.fate(),
            probe.sizeBytes(),
            probe.trainPosition(),
            probe.sendNs(),
            probe.arrivalNs(),
            probe.replySendNs(),
            probe.replyArrivalNs(),
            probe.role(),
            probe.replySizeBytes()));
  }

  @Override
  public synchronized void onEvent(PathEvent event, long timeNs) {
    events.merge(event, 1L, Long::sum);
    if (event == PathEvent.PATH_CHANGED) {
      outcomesBeforeChange = entries.size();
    }
  }

  @Override
  public void onSource(PathSource changed) {
    source = changed;
  }

  @Override
  public void onRemarks(Remarks changed) {
    remarks.add(changed);
  }

  /** The findings in force, each as "code: text". */
  public List<String> findings() {
    return remarks.get(remarks.size() - 1).findings().stream()
        .map(finding -> finding.code() + ": " + finding.text())
        .toList();
  }

  public synchronized List<Entry> entries() {
    return List.copyOf(entries);
  }

  public synchronized long count(PathEvent event) {
    return events.getOrDefault(event, 0L);
  }

  public long count(Fate fate) {
    return entries().stream().filter(entry -> entry.fate == fate).count();
  }

  public long lost() {
    return entries().stream().filter(entry -> entry.fate != Fate.RECEIVED).count();
  }

  /** The distinct round trips of the probes that have all four times. */
  List<Long> roundTripsNs() {
    return entries().stream().filter(Entry::timed).map(Entry::roundTripNs).distinct().toList();
  }
}
