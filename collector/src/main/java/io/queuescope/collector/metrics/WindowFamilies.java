package io.queuescope.collector.metrics;

import io.prometheus.metrics.model.snapshots.Labels;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Moments;
import io.queuescope.collector.PathReport.Scheme;
import io.queuescope.collector.PathReport.Window;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Delays, the clock, the moments and the schemes: series that a path has only while it answers. */
final class WindowFamilies {
  private static final Map<String, Labels> SCHEME_LABELS = new ConcurrentHashMap<>();

  private WindowFamilies() {}

  static List<Family> all() {
    List<Family> all = new ArrayList<>(delaysAndClock());
    all.addAll(moments("moment_", ", over the window.", PathReport::moments));
    all.addAll(moments("run_moment_", ", since the start.", PathReport::runMoments));
    all.addAll(schemes());
    return all;
  }

  private static List<Family> delaysAndClock() {
    return List.of(
        figure(
            "window_probes",
            "Probes in the window that the estimates cover.",
            report -> window(report, Window::probes)),
        figure(
            "window_seconds",
            "Span of the window that the estimates cover.",
            report -> window(report, span -> span.endSeconds() - span.startSeconds())),
        figure(
            "window_end_timestamp_seconds",
            "When the last probe behind the estimates was sent.",
            report -> window(report, Window::endSeconds)),
        figure(
            "delay_samples",
            "Probes behind the window's delay percentiles.",
            report -> report.delay().samples()),
        figure(
            "rtt_min_seconds",
            "Shortest round trip in the window.",
            report -> report.delay().rttMinSeconds()),
        figure(
            "rtt_p50_seconds",
            "Median round trip in the window.",
            report -> report.delay().rttP50Seconds()),
        figure(
            "rtt_p99_seconds",
            "99th percentile of the round trip in the window.",
            report -> report.delay().rttP99Seconds()),
        figure(
            "clock_offset_seconds",
            "The far clock minus the sender's.",
            report -> report.clock().offsetSeconds()),
        figure(
            "clock_offset_error_seconds",
            "The most that an asymmetric path can put the offset off.",
            report -> report.clock().offsetErrorSeconds()),
        figure(
            "clock_skew_ratio",
            "Seconds that the far clock gains each second.",
            report -> ratio(report.clock().skewPpm())),
        figure(
            "clock_skew_error_ratio",
            "Half the width of the skew's 95 % interval.",
            report -> ratio(report.clock().skewErrorPpm())));
  }

  private static List<Family> moments(
      String prefix, String span, Function<PathReport, Moments> of) {
    return List.of(
        figure(
            prefix + "samples",
            "Poisson samples behind the moments" + span,
            report -> of.apply(report).samples()),
        figure(prefix + "loss_ratio", "Forward loss" + span, report -> of.apply(report).loss()),
        figure(
            prefix + "utilization_ratio",
            "Share of probes that found the queue busy" + span,
            report -> of.apply(report).utilization()),
        figure(
            prefix + "response_seconds",
            "Mean time in the bottleneck" + span,
            report -> of.apply(report).responseSeconds()),
        figure(
            prefix + "loss_after_loss_ratio",
            "Loss among probes that follow a lost one" + span,
            report -> of.apply(report).lossAfterLoss()),
        figure(
            prefix + "success_after_success_ratio",
            "Delivery among probes that follow a delivered one" + span,
            report -> of.apply(report).successAfterSuccess()));
  }

  private static List<Family> schemes() {
    return List.of(
        scheme(
            "cross_packets_per_second", "Cross traffic by each moment scheme.", Scheme::crossPps),
        scheme(
            "service_packets_per_second",
            "Service rate by each moment scheme.",
            Scheme::serviceRatePps),
        scheme("buffer_packets", "Buffer by each moment scheme.", Scheme::bufferPackets),
        scheme(
            "alternatives",
            "Further solutions that fit as well, for a scheme that has some.",
            scheme -> scheme.alternatives() == null ? null : scheme.alternatives().size()),
        whileUp(
            "queue_fit",
            "1 for the queue that the path behaves like.",
            (report, out) -> out.add(Labels.of("fit", report.fit().model()), 1)));
  }

  private static Family scheme(String name, String help, Function<Scheme, @Nullable Number> part) {
    return whileUp(
        "scheme_" + name,
        help,
        (report, out) ->
            report
                .schemes()
                .forEach((scheme, solved) -> out.add(schemeLabel(scheme), part.apply(solved))));
  }

  private static Labels schemeLabel(String scheme) {
    return SCHEME_LABELS.computeIfAbsent(scheme, name -> Labels.of("scheme", name));
  }

  private static Family figure(
      String name, String help, Function<PathReport, @Nullable Number> read) {
    return whileUp(name, help, (report, out) -> out.add(read.apply(report)));
  }

  private static Family whileUp(
      String name, String help, BiConsumer<PathReport, Family.Samples> read) {
    return Family.gauge(
        name,
        help,
        (path, out) -> {
          if (path.current()) {
            read.accept(path.report(), out);
          }
        });
  }

  private static @Nullable Number window(PathReport report, Function<Window, Number> part) {
    return report.window() == null ? null : part.apply(report.window());
  }

  private static @Nullable Double ratio(@Nullable Double partsPerMillion) {
    return partsPerMillion == null ? null : partsPerMillion / 1e6;
  }
}
