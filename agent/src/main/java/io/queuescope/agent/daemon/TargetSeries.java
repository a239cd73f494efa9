package io.queuescope.agent.daemon;

import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.queuescope.collector.metrics.PathLabels;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.record.Recorder;
import java.net.Inet6Address;

/** The series of each path that only an agent has: its lookups, its load and its recording. */
final class TargetSeries implements MultiCollector {
  private final Fleet fleet;

  TargetSeries(Fleet fleet) {
    this.fleet = fleet;
  }

  @Override
  public MetricSnapshots collect() {
    var resolved = gauge("target_resolved", "1 if the target's last lookup succeeded, else 0.");
    var failures = counter("target_resolve_failures", "Lookups of the target that failed.");
    var version = gauge("target_ip_version", "4 or 6: the family of the address in use.");
    var load =
        gauge("target_probe_bytes_per_second", "Mean load of the probes, after cap and back-off.");
    var recording = gauge("recording_active", "1 while the recording can be written, else 0.");
    var dropped = counter("recording_dropped", "Outcomes and events that were not recorded.");
    for (ManagedPath path : fleet.paths()) {
      Labels labels = PathLabels.of(path.name(), path.labels());
      Lookup lookup = path.lookup();
      set(resolved, labels, lookup.problem() == null && !lookup.addresses().isEmpty() ? 1 : 0);
      set(failures, labels, lookup.failures());
      set(load, labels, path.bitsPerSecond() / Byte.SIZE);
      PathSettings settings = path.settings();
      if (settings != null) {
        set(version, labels, settings.address().getAddress() instanceof Inet6Address ? 6 : 4);
      }
      Recorder recorder = path.recorder();
      if (recorder != null) {
        set(recording, labels, recorder.active() ? 1 : 0);
        set(dropped, labels, recorder.dropped());
      }
    }
    return MetricSnapshots.of(
        resolved.build(),
        failures.build(),
        version.build(),
        load.build(),
        recording.build(),
        dropped.build());
  }

  private static GaugeSnapshot.Builder gauge(String name, String help) {
    return GaugeSnapshot.builder().name("queuescope_" + name).help(help);
  }

  private static CounterSnapshot.Builder counter(String name, String help) {
    return CounterSnapshot.builder().name("queuescope_" + name).help(help);
  }

  private static void set(GaugeSnapshot.Builder gauge, Labels labels, double value) {
    gauge.dataPoint(new GaugeDataPointSnapshot(value, labels, null));
  }

  private static void set(CounterSnapshot.Builder counter, Labels labels, long value) {
    counter.dataPoint(new CounterDataPointSnapshot((double) value, labels, null, 0));
  }
}
