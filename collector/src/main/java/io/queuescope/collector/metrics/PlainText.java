package io.queuescope.collector.metrics;

import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes the paths' families in Prometheus's text format, with the same lines as its client. That
 * would sort and check every family's labels, and encode them anew on every line, which is most of
 * the cost of a large scrape.
 */
final class PlainText {
  private static final int PIECE_BYTES = 16_384;

  /** Below this, Java writes a whole number without an exponent. */
  private static final double LEAST_WITH_EXPONENT = 1e7;

  private static final byte[][] NO_PAIRS = {};

  private final List<Family.Labelled> paths;
  private final OutputStream out;

  // A path has one instance of its labels, while a series' own few may be made anew for each line.
  private final IdentityHashMap<Labels, byte[][]> pairsOfPath = new IdentityHashMap<>();
  private final Map<Labels, byte[][]> pairsOfSeries = new HashMap<>();

  private byte[] buffer = new byte[2 * PIECE_BYTES];
  private int size;

  PlainText(List<Family.Labelled> paths, OutputStream out) {
    this.paths = paths;
    this.out = out;
  }

  void write(Family family) throws IOException {
    if (family.numbers() != null) {
      write(family.name(), family.numbers());
    } else if (!paths.isEmpty()) {
      MetricSnapshot snapshot = family.collect().apply(paths);
      if (snapshot instanceof HistogramSnapshot histogram) {
        write(histogram);
      } else {
        PrometheusTextFormatWriter.create().write(out, MetricSnapshots.of(snapshot));
      }
    }
    drainFrom(1);
  }

  private void write(String family, Family.Numbers numbers) throws IOException {
    String fullName = numbers.counter() ? family + "_total" : family;
    head(fullName, numbers.help(), numbers.counter() ? "counter" : "gauge");
    int headBytes = size;
    boolean any = false;
    Lines lines = new Lines(bytes(fullName));
    for (Family.Labelled each : paths) {
      lines.labels = each.labels();
      numbers.read().accept(each.path(), lines);
      any |= size > headBytes;
      drainFrom(PIECE_BYTES);
    }
    // A family without samples is left out.
    size = any ? size : 0;
  }

  private void write(HistogramSnapshot family) throws IOException {
    String name = family.getMetadata().getPrometheusName();
    head(name, String.valueOf(family.getMetadata().getHelp()), "histogram");
    byte[] bucketName = bytes(name + "_bucket");
    byte[] countName = bytes(name + "_count");
    byte[] sumName = bytes(name + "_sum");
    Map<Double, byte[]> bounds = new HashMap<>();
    for (HistogramSnapshot.HistogramDataPointSnapshot point : family.getDataPoints()) {
      ClassicHistogramBuckets buckets = point.getClassicBuckets();
      long count = 0;
      for (int k = 0; k < buckets.size(); k++) {
        count += buckets.getCount(k);
        open(bucketName, point.getLabels(), Labels.EMPTY);
        put(bounds.computeIfAbsent(buckets.getUpperBound(k), PlainText::boundLabel));
        close(Long.toString(count));
      }
      open(countName, point.getLabels(), Labels.EMPTY);
      close(Long.toString(count));
      open(sumName, point.getLabels(), Labels.EMPTY);
      close(point.getSum());
      drainFrom(PIECE_BYTES);
    }
  }

  private static byte[] boundLabel(double bound) {
    return bytes(",le=\"" + (Double.isInfinite(bound) ? "+Inf" : Double.toString(bound)) + '"');
  }

  private void head(String name, String help, String type) {
    put(bytes("# HELP " + name + " " + help + "\n# TYPE " + name + " " + type + "\n"));
  }

  /** Starts a line with a path's labels, of which there is at least one, and a series' own. */
  private void open(byte[] name, Labels path, Labels own) {
    byte[][] pathPairs = pairsOfPath.computeIfAbsent(path, PlainText::pairs);
    byte[][] ownPairs =
        own.isEmpty() ? NO_PAIRS : pairsOfSeries.computeIfAbsent(own, PlainText::pairs);
    int start = size;
    put(name);
    int next = 0;
    for (int k = 0; k < pathPairs.length; k++) {
      for (; next < ownPairs.length; next++) {
        int order = own.getPrometheusName(next).compareTo(path.getPrometheusName(k));
        if (order == 0) {
          // The user's label of that name must make way.
          size = start;
          open(name, PathLabels.with(path, own), Labels.EMPTY);
          return;
        } else if (order > 0) {
          break;
        }
        put(ownPairs[next]);
      }
      put(pathPairs[k]);
    }
    for (; next < ownPairs.length; next++) {
      put(ownPairs[next]);
    }
    buffer[start + name.length] = '{';
  }

  /** Each label as it is written, after a comma. */
  private static byte[][] pairs(Labels labels) {
    byte[][] pairs = new byte[labels.size()][];
    for (int k = 0; k < pairs.length; k++) {
      pairs[k] =
          bytes("," + labels.getPrometheusName(k) + "=\"" + escaped(labels.getValue(k)) + '"');
    }
    return pairs;
  }

  private void close(double value) {
    boolean whole =
        Double.compare(value, (int) value) == 0 && Math.abs(value) < LEAST_WITH_EXPONENT;
    close(
        !whole
            ? Double.toString(value)
            : value == 0 ? "0.0" : value == 1 ? "1.0" : (int) value + ".0");
  }

  private void close(String number) {
    makeRoom(number.length() + 3);
    buffer[size++] = '}';
    buffer[size++] = ' ';
    for (int k = 0; k < number.length(); k++) {
      buffer[size++] = (byte) number.charAt(k);
    }
    buffer[size++] = '\n';
  }

  private static String escaped(String text) {
    return text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
  }

  private void put(byte[] bytes) {
    makeRoom(bytes.length);
    System.arraycopy(bytes, 0, buffer, size, bytes.length);
    size += bytes.length;
  }

  /** The buffer holds a piece and one path's lines. */
  private void makeRoom(int bytes) {
    if (bytes > buffer.length - size) {
      buffer = Arrays.copyOf(buffer, 2 * (size + bytes));
    }
  }

  private void drainFrom(int leastBytes) throws IOException {
    if (size >= leastBytes) {
      out.write(buffer, 0, size);
      size = 0;
    }
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  /** Takes one family's samples, path after path. */
  private final class Lines implements Family.Samples {
    private final byte[] name;
    private Labels labels = Labels.EMPTY;

    Lines(byte[] name) {
      this.name = name;
    }

    @Override
    public void add(Labels further, @Nullable Number value) {
      if (value != null && Double.isFinite(value.doubleValue())) {
        open(name, labels, further);
        close(value.doubleValue());
      }
    }
  }
}
