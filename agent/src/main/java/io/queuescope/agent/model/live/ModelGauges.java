package io.queuescope.agent.model.live;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.queuescope.agent.model.FigureRange;
import io.queuescope.agent.model.GaugeName;
import io.queuescope.agent.model.ModelReport;
import io.queuescope.agent.model.ModelReport.Status;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Publishes the reports of all kinds of model as {@code queuescope_model_} gauges. A figure that a
 * report no longer has loses its series. Any thread may call it.
 */
public final class ModelGauges {
  private static final String PREFIX = "queuescope.model.";
  private static final int MOST_FIGURES = 250;

  private record Series(String name, String help, Tags tags) {}

  private record Shown(Gauge gauge, AtomicReference<Double> value) {}

  private record Model(String path, Counter failures, Map<Series, Shown> gauges) {}

  private final MeterRegistry registry;
  private final Map<String, Model> models = new HashMap<>();

  public ModelGauges(MeterRegistry registry) {
    this.registry = registry;
  }

  /** Replaces the series of the report's model, and counts it if it was refused or failed. */
  public synchronized void publish(ModelReport report) {
    Tags tags = Tags.of("model", report.name(), "path", report.path());
    Model before = models.get(report.name());
    if (before != null && !before.path.equals(report.path())) {
      remove(report.name());
    }
    Model model =
        models.computeIfAbsent(
            report.name(), name -> new Model(report.path(), failures(tags), new HashMap<>()));
    if (report.status() == Status.REFUSED || report.status() == Status.FAILED) {
      model.failures.increment();
    }
    Map<Series, Double> samples = samples(report, tags);
    model.gauges.forEach(
        (series, shown) -> {
          if (!samples.containsKey(series)) {
            registry.remove(shown.gauge);
          }
        });
    model.gauges.keySet().retainAll(samples.keySet());
    samples.forEach(
        (series, value) ->
            model.gauges.computeIfAbsent(series, absent -> show(series, value)).value.set(value));
  }

  synchronized void remove(String name) {
    Model model = models.remove(name);
    if (model != null) {
      registry.remove(model.failures);
      model.gauges.values().forEach(shown -> registry.remove(shown.gauge));
    }
  }

  private Counter failures(Tags tags) {
    return Counter.builder(PREFIX + "failures")
        .description("Runs that the model refused, or that broke or passed the time limit.")
        .tags(tags)
        .register(registry);
  }

  private Shown show(Series series, double first) {
    AtomicReference<Double> value = new AtomicReference<>(first);
    Gauge gauge =
        Gauge.builder(PREFIX + series.name, value::get)
            .description(series.help)
            .tags(series.tags)
            .register(registry);
    return new Shown(gauge, value);
  }

  private static Map<Series, Double> samples(ModelReport report, Tags tags) {
    Samples samples = new Samples();
    boolean ok = report.status() == Status.OK;
    samples.add("up", "1 while the model has an answer, else 0.", tags, ok ? 1 : 0);
    samples.add(
        "status",
        "1 for the model's status: ok, waiting, refused or failed.",
        tags.and("kind", report.kind(), "status", report.status().toString()),
        1);
    if (ok) {
      List<FigureRange> figures = report.figures();
      int shown = Math.min(figures.size(), MOST_FIGURES);
      samples.add(
          "run_duration_seconds", "Time that the last run took.", tags, report.durationSeconds());
      samples.add(
          "refused_ends",
          "Ends of the measured intervals at which the model has no answer.",
          tags,
          report.refusedEnds().size());
      samples.add(
          "omitted_figures",
          "Figures past the limit on one model's series.",
          tags,
          figures.size() - shown);
      figures
          .subList(0, shown)
          .forEach(figure -> samples.add(figure, tags.and("class", figure.className())));
    }
    return samples.values;
  }

  private static final class Samples {
    final Map<Series, Double> values = new HashMap<>();

    void add(FigureRange figure, Tags tags) {
      GaugeName name = GaugeName.of(figure.name());
      String help = figure.help();
      add(figure.name(), help, tags, figure.value());
      if (figure.verdict()) {
        String doubt = "1 if the verdict does not hold over the measured intervals. Verdict: ";
        add(name.with("uncertain"), doubt + help, tags, figure.uncertain() ? 1 : 0);
      } else {
        add(name.with("low"), help + " Least over the measured intervals.", tags, figure.low());
        add(name.with("high"), help + " Most over the measured intervals.", tags, figure.high());
      }
    }

    void add(String name, String help, Tags tags, @Nullable Number value) {
      if (value != null) {
        values.put(new Series(name, help, tags), value.doubleValue());
      }
    }
  }
}
