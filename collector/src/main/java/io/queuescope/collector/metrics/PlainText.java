package io.queuescope.collector.metrics;

import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricMetadata;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.IdentityHashMap;

/**
 * Writes the paths' families in Prometheus's text format, byte for byte as its client does. Gauges
 * and counters are nearly all of a large scrape, and the client escapes and encodes each of their
 * labels anew on every line; this does it once a scrape. Other kinds are left to the client.
 */
final class PlainText implements Metrics.FamilyWriter {
  private static final int BUFFER_BYTES = 16_384;
  private static final byte[] ZERO = bytes("0.0");
  private static final byte[] ONE = bytes("1.0");

  private final OutputStream out;
  private final IdentityHashMap<String, byte[]> encoded = new IdentityHashMap<>();
  private final byte[] buffer = new byte[BUFFER_BYTES];
  private int size;

  PlainText(OutputStream out) {
    this.out = out;
  }

  @Override
  public void write(MetricSnapshot family) throws IOException {
    if (family instanceof GaugeSnapshot gauge) {
      byte[] name = head(gauge.getMetadata(), "", "gauge");
      for (GaugeSnapshot.GaugeDataPointSnapshot point : gauge.getDataPoints()) {
        line(name, point.getLabels(), point.getValue());
      }
    } else if (family instanceof CounterSnapshot counter) {
      byte[] name = head(counter.getMetadata(), "_total", "counter");
      for (CounterSnapshot.CounterDataPointSnapshot point : counter.getDataPoints()) {
        line(name, point.getLabels(), point.getValue());
      }
    } else {
      PrometheusTextFormatWriter.create().write(out, MetricSnapshots.of(family));
    }
    drain();
  }

  private byte[] head(MetricMetadata family, String suffix, String type) throws IOException {
    String name = family.getPrometheusName() + suffix;
    put(bytes("# HELP " + name + " " + family.getHelp() + "\n# TYPE " + name + " " + type + "\n"));
    return bytes(name);
  }

  /** A path's series has at least one label, and a finite value. */
  private void line(byte[] name, Labels labels, double value) throws IOException {
    put(name);
    for (int k = 0; k < labels.size(); k++) {
      put(k == 0 ? '{' : ',');
      put(escaped(labels.getPrometheusName(k)));
      put('=');
      put('"');
      put(escaped(labels.getValue(k)));
      put('"');
    }
    put('}');
    put(' ');
    put(value == 1 ? ONE : Double.compare(value, 0) == 0 ? ZERO : bytes(Double.toString(value)));
    put('\n');
  }

  private byte[] escaped(String text) {
    return encoded.computeIfAbsent(
        text, raw -> bytes(raw.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n")));
  }

  private void put(char ascii) throws IOException {
    if (size == buffer.length) {
      drain();
    }
    buffer[size++] = (byte) ascii;
  }

  private void put(byte[] bytes) throws IOException {
    if (bytes.length > buffer.length - size) {
      drain();
      out.write(bytes);
    } else {
      System.arraycopy(bytes, 0, buffer, size, bytes.length);
      size += bytes.length;
    }
  }

  private void drain() throws IOException {
    out.write(buffer, 0, size);
    size = 0;
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }
}
