package io.queuescope.probe.log.internal;

import io.queuescope.collector.Finding;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.Quantities;
import io.queuescope.collector.Remarks;
import io.queuescope.probe.passive.internal.PathSinks;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Reads a flent data file. Each series of pings that has numbers becomes a path. The others are
 * netperf's averages, in which neither a single delay nor a loss shows.
 */
final class FlentLog {
  /** The series are held until the file's end, since its description of them may come last. */
  private static final int MOST_ECHOES = SideBySide.MOST_ECHOES;

  private static final int MOST_SERIES = 64;
  private static final double MOST_MBPS = 1e7;
  private static final long USUAL_INTERVAL_NS = 200_000_000;

  private record Echo(long number, long sendNs, long roundTripNs) {}

  private final JsonLog json;
  private final PathSinks sinks;
  private final Map<String, List<Echo>> series = new LinkedHashMap<>();
  private final SideBySide inOrder = new SideBySide();
  private Fields metadata;
  private boolean found;
  private long echoes;

  FlentLog(JsonLog json, PathSinks sinks) {
    this.json = json;
    this.sinks = sinks;
    metadata = new Fields(Map.of(), json);
  }

  /** Takes a member of the document, if it is flent's. */
  void read(String key) throws IOException {
    if (key.equals("metadata")) {
      metadata = json.fields();
    } else if (key.equals("raw_values")) {
      found = true;
      json.forEach(this::readSeries);
    }
  }

  boolean found() {
    return found;
  }

  void finish() {
    if (series.isEmpty()) {
      throw json.refusal("flent's 'raw_values' has no series of numbered pings");
    }
    series.forEach(this::complete);
    inOrder.passOn();
  }

  private void readSeries(String title) throws IOException {
    if (title.toLowerCase(Locale.ROOT).contains("ping")) {
      json.forEach(unused -> take(title, json.fields()));
    }
  }

  /** The time is that of the reply, in seconds, and the value is in milliseconds. */
  private void take(String title, Fields entry) {
    double number = entry.number("seq", Integer.MAX_VALUE);
    if (Double.isNaN(number)) {
      return;
    }
    if (++echoes > MOST_ECHOES || (series.size() == MOST_SERIES && !series.containsKey(title))) {
      throw json.refusal(
          "the file has more than " + MOST_ECHOES + " pings or " + MOST_SERIES + " series of them");
    }
    double seconds = entry.number("t", (double) Logs.LAST_SECOND);
    double millis = entry.number("val", Logs.LONGEST_DELAY_NS / 1e6);
    long roundTripNs =
        Double.isNaN(seconds + millis) ? Echoes.UNANSWERED : Math.round(1e6 * millis);
    series
        .computeIfAbsent(title, unused -> new ArrayList<>())
        .add(new Echo((long) number, 1000 * Math.round(1e6 * seconds) - roundTripNs, roundTripNs));
  }

  private void complete(String title, List<Echo> logged) {
    long first = logged.stream().min(Comparator.comparingLong(Echo::number)).orElseThrow().number;
    long last = logged.stream().max(Comparator.comparingLong(Echo::number)).orElseThrow().number;
    if (inOrder.size() + last - first >= MOST_ECHOES) {
      throw json.refusal("by their numbers, the file has more than " + MOST_ECHOES + " pings");
    }
    String host = metadata.text("HOST", "flent");
    PathSource source =
        new PathSource(
            title.contains("UDP") ? "irtt" : "icmp",
            "log",
            false,
            Map.of(
                "tool",
                "flent",
                "target",
                host,
                "series",
                title,
                "test",
                metadata.text("NAME", "unknown")));
    OutcomeSink sink = sinks.start(series.size() == 1 ? host : host + " " + title, source);
    sink.onRemarks(new Remarks(load(), null));
    int sizeBytes = sizeBytes();
    Echoes run =
        new Echoes(
            sink,
            (sendNs, roundTripNs) -> inOrder.add(sink, sendNs, roundTripNs, sizeBytes),
            first,
            0,
            USUAL_INTERVAL_NS);
    for (Echo echo : logged) {
      if (echo.roundTripNs != Echoes.UNANSWERED) {
        run.onReply(echo.number, echo.sendNs, echo.roundTripNs);
      }
    }
    run.sentThrough(last);
    run.finish();
  }

  private int sizeBytes() {
    boolean v6 = metadata.text("IP_VERSION", "4").equals("6");
    return Logs.USUAL_PING_BYTES + (v6 ? Logs.IPV6_EXTRA_BYTES : 0);
  }

  /** What flent's own transfers moved, which is the load that the pings met. */
  private List<Finding> load() {
    List<String> moved = new ArrayList<>();
    for (String direction : List.of("download", "upload")) {
      String one = "SERIES_META.TCP " + direction;
      double sum = metadata.number(one + " sum.MEAN_VALUE", MOST_MBPS);
      double mbps = Double.isNaN(sum) ? metadata.number(one + ".MEAN_VALUE", MOST_MBPS) : sum;
      if (mbps > 0) {
        moved.add(direction + "ed " + Quantities.bitRate(1e6 * mbps));
      }
    }
    return moved.isEmpty()
        ? List.of()
        : List.of(new Finding("test_load", "flent's own transfers " + String.join(" and ", moved)));
  }
}
