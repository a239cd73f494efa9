package io.queuescope.agent.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.Fate;
import io.queuescope.collector.Finding;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import io.queuescope.probe.capture.internal.CaptureFile;
import io.queuescope.probe.passive.internal.TakenAt;
import io.queuescope.probe.replay.internal.CaptureAnalyzer;
import io.queuescope.probe.replay.internal.Pace;
import io.queuescope.probe.replay.internal.ReplayListener;
import io.queuescope.probe.traffic.TrafficProfile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** All that a capture gives the collector, kept for inspection. */
final class Analysis implements ReplayListener {
  record Outcome(
      long sendNs, int sizeBytes, Fate fate, long arrivalNs, long replySendNs, long replyNs) {}

  /** An outcome's part in the probing pattern. */
  record Part(ProbeOutcome.Role role, int trainPosition, int replySizeBytes) {}

  static final class Found implements OutcomeSink {
    final List<Outcome> outcomes = new ArrayList<>();
    final List<PathEvent> events = new ArrayList<>();
    final List<Part> parts = new ArrayList<>();
    PathSource source;
    Remarks remarks = Remarks.NONE;

    @Override
    public void onOutcome(ProbeOutcome seen) {
      parts.add(new Part(seen.role(), seen.trainPosition(), seen.replySizeBytes()));
      outcomes.add(
          new Outcome(
              seen.sendNs(),
              seen.sizeBytes(),
              seen.fate(),
              seen.arrivalNs(),
              seen.replySendNs(),
              seen.replyArrivalNs()));
    }

    @Override
    public void onEvent(PathEvent event, long timeNs) {
      events.add(event);
    }

    @Override
    public void onSource(PathSource told) {
      source = told;
    }

    @Override
    public void onRemarks(Remarks told) {
      remarks = told;
    }

    /** Of the outcomes that have one, rising. */
    long[] roundTripsNs() {
      return outcomes.stream()
          .filter(each -> each.replyNs != ProbeOutcome.NO_TIME)
          .mapToLong(each -> each.replyNs - each.sendNs)
          .sorted()
          .toArray();
    }

    long count(Fate fate) {
      return outcomes.stream().filter(outcome -> outcome.fate == fate).count();
    }

    long count(PathEvent event) {
      return events.stream().filter(event::equals).count();
    }

    String detail(String key) {
      return source.details().get(key);
    }
  }

  final Map<String, Found> paths = new LinkedHashMap<>();
  final TrafficProfile traffic;

  Analysis(byte[] file, TakenAt takenAt, Pace pace) {
    CaptureAnalyzer analyzer =
        new CaptureAnalyzer(
            new CaptureAnalyzer.Settings(Set.of(862), 2_000_000_000L, takenAt), pace, this);
    try {
      CaptureFile.read("test", new ByteArrayInputStream(file), () -> false, analyzer);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    traffic = analyzer.finish();
  }

  static Analysis of(byte[] file) {
    return new Analysis(file, TakenAt.AUTO, Pace.NONE);
  }

  static Analysis of(SyntheticCapture capture) {
    return of(capture.pcap());
  }

  Found onlyPath() {
    assertThat(paths).hasSize(1);
    return paths.values().iterator().next();
  }

  @Override
  public OutcomeSink open(String name, PathSource source) {
    Found path = new Found();
    assertThat(paths.put(name, path)).isNull();
    return path;
  }

  List<String> findingCodes() {
    return traffic.findings().stream().map(Finding::code).toList();
  }

  @Override
  public void retire(String name) {
    assertThat(paths.remove(name)).isNotNull();
  }

  @Override
  public void onStep(Step step) {}
}
