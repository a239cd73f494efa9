package io.queuescope.collector.metrics;

import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.expositionformats.ExpositionFormatWriter;
import io.prometheus.metrics.expositionformats.PrometheusProtobufWriter;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Everything that a process publishes: a Micrometer registry that also holds the series of the
 * paths. Those are made from snapshots at each scrape, so a path costs no meters, and one that is
 * gone leaves nothing behind. Any thread may call it.
 */
public final class Metrics {
  /** The forms that a scrape can take. */
  public enum Format {
    TEXT(PrometheusTextFormatWriter.CONTENT_TYPE),
    /** The only one that carries native histograms. */
    PROTOBUF(PrometheusProtobufWriter.CONTENT_TYPE);

    private final String contentType;

    Format(String contentType) {
      this.contentType = contentType;
    }

    public String contentType() {
      return contentType;
    }
  }

  private static final List<Family> FAMILIES =
      Stream.of(
              CountFamilies.ALL,
              List.of(RttFamily.FAMILY),
              DirectionFamilies.all(),
              WindowFamilies.all())
          .flatMap(List::stream)
          .toList();
  private static final Set<String> PATH_NAMES =
      FAMILIES.stream().map(Family::name).collect(Collectors.toUnmodifiableSet());

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Supplier<List<PathSnapshot>> paths;

  /** Publishes what {@code paths} gives at each scrape: paths with different names. */
  public Metrics(Supplier<List<PathSnapshot>> paths) {
    this.paths = paths;
    registry.getPrometheusRegistry().register(new PathSeries());
  }

  /** The place for further meters. A gauge that reads NaN has no sample. */
  public PrometheusMeterRegistry registry() {
    return registry;
  }

  public List<PathSnapshot> paths() {
    return paths.get();
  }

  /** Writes a scrape, holding only one metric name's series in memory at a time. */
  public void scrape(Format format, OutputStream out) throws IOException {
    ExpositionFormatWriter writer =
        format == Format.TEXT
            ? PrometheusTextFormatWriter.create()
            : new PrometheusProtobufWriter();
    FamilyWriter client = family -> writer.write(out, MetricSnapshots.of(family));
    forEachMeter(client);
    if (format == Format.TEXT) {
      writeText(paths(), out);
    } else {
      forEachFamily(paths(), client);
    }
    out.flush();
  }

  static void writeText(List<PathSnapshot> paths, OutputStream out) throws IOException {
    PlainText text = new PlainText(labelled(paths), out);
    for (Family family : FAMILIES) {
      text.write(family);
    }
  }

  interface FamilyWriter {
    void write(MetricSnapshot family) throws IOException;
  }

  void forEachFamily(FamilyWriter writer) throws IOException {
    forEachMeter(writer);
    forEachFamily(paths(), writer);
  }

  private void forEachMeter(FamilyWriter writer) throws IOException {
    Predicate<String> meters = name -> !PATH_NAMES.contains(name);
    for (MetricSnapshot family : registry.getPrometheusRegistry().scrape(meters)) {
      writeUnlessEmpty(writer, withoutUnknowns(family));
    }
  }

  static void forEachFamily(List<PathSnapshot> paths, FamilyWriter writer) throws IOException {
    List<Family.Labelled> labelled = labelled(paths);
    for (Family family : FAMILIES) {
      writeUnlessEmpty(writer, family.collect().apply(labelled));
    }
  }

  private static void writeUnlessEmpty(FamilyWriter writer, MetricSnapshot family)
      throws IOException {
    if (!family.getDataPoints().isEmpty()) {
      writer.write(family);
    }
  }

  private static MetricSnapshot withoutUnknowns(MetricSnapshot family) {
    if (family instanceof GaugeSnapshot gauge) {
      return new GaugeSnapshot(
          gauge.getMetadata(),
          gauge.getDataPoints().stream().filter(point -> !Double.isNaN(point.getValue())).toList());
    }
    return family;
  }

  /** Sorted once here, the sort that the client runs on each family has little left to do. */
  private static List<Family.Labelled> labelled(List<PathSnapshot> paths) {
    return paths.stream()
        .map(path -> new Family.Labelled(path, PathLabels.of(path.name(), path.labels())))
        .sorted(Comparator.comparing(Family.Labelled::labels))
        .toList();
  }

  /** Gives the paths' series to whoever scrapes the registry itself. */
  private final class PathSeries implements MultiCollector {
    @Override
    public MetricSnapshots collect() {
      return collect((String name) -> true);
    }

    @Override
    public MetricSnapshots collect(Predicate<String> names) {
      List<Family> wanted = FAMILIES.stream().filter(family -> names.test(family.name())).toList();
      List<Family.Labelled> labelled = wanted.isEmpty() ? List.of() : labelled(paths());
      return new MetricSnapshots(
          wanted.stream().map(family -> family.collect().apply(labelled)).toList());
    }
  }
}
