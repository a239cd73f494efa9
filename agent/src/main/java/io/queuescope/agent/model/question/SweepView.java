package io.queuescope.agent.model.question;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.model.FigureText;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.Figure;
import io.queuescope.agent.model.kind.Figure.Metric;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.model.plot.Chart.Axis;
import io.queuescope.agent.model.plot.Chart.Point;
import io.queuescope.agent.model.plot.Chart.Series;
import io.queuescope.agent.model.question.Knob.Trial;
import io.queuescope.agent.output.Json;
import io.queuescope.agent.output.Table;
import io.queuescope.agent.output.Terminal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The tables and charts of a sweep, made of any model's headline figures. */
final class SweepView {
  private static final int MOST_CLASSES = 6;
  private static final int MOST_CHARACTERS_ACROSS = 100;
  private static final int LEAST_COLUMN_CHARACTERS = 12;
  private static final Set<Metric> RARE = Set.of(Metric.LOSS, Metric.BLOCKING);
  private static final Set<String> APPROXIMATE =
      Set.of("asymptotic", "decomposition", "reduced-load");

  /** One figure at each value; NaN where there is none. */
  private record Column(Metric metric, String className, List<Double> values) {
    String heading() {
      return FigureText.label(metric.name(), className);
    }

    boolean varies() {
      return values.stream().filter(Double::isFinite).distinct().count() > 1;
    }

    double mean() {
      return values.stream().filter(Double::isFinite).mapToDouble(v -> v).average().orElse(0);
    }

    String cell(int row) {
      double value = values.get(row);
      if (Double.isNaN(value)) {
        return "-";
      }
      return metric.verdict()
          ? (value == 1 ? "yes" : "no")
          : FigureText.format(metric.name()).apply(value);
    }
  }

  private final Knob knob;
  private final List<Trial> trials;
  private final boolean logarithmic;
  private final Map<Metric, List<Column>> shown = new LinkedHashMap<>();
  private int hidden;

  SweepView(Knob knob, List<Trial> trials, boolean logarithmic) {
    this.knob = knob;
    this.trials = trials;
    this.logarithmic = logarithmic;
    List<Column> all = columns();
    boolean anyVaries = all.stream().anyMatch(Column::varies);
    all.stream()
        .collect(Collectors.groupingBy(Column::metric, LinkedHashMap::new, Collectors.toList()))
        .forEach(
            (metric, columns) -> {
              if (!anyVaries || metric.verdict() || columns.stream().anyMatch(Column::varies)) {
                shown.put(metric, spread(columns));
                hidden += Math.max(0, columns.size() - MOST_CLASSES);
              }
            });
  }

  private List<Column> columns() {
    Map<List<Object>, Column> columns = new LinkedHashMap<>();
    for (int row = 0; row < trials.size(); row++) {
      Answer answer = trials.get(row).answer();
      for (Figure figure : answer == null ? List.<Figure>of() : answer.knownFigures()) {
        columns
            .computeIfAbsent(
                List.of(figure.metric(), figure.className()),
                key ->
                    new Column(
                        figure.metric(),
                        figure.className(),
                        new ArrayList<>(Collections.nCopies(trials.size(), Double.NaN))))
            .values
            .set(row, figure.value());
      }
    }
    return List.copyOf(columns.values());
  }

  /** Of many classes, the highest, the lowest and some evenly between them. */
  private static List<Column> spread(List<Column> columns) {
    if (columns.size() <= MOST_CLASSES) {
      return columns;
    }
    List<Column> falling =
        columns.stream().sorted(Comparator.comparingDouble(Column::mean).reversed()).toList();
    return IntStream.range(0, MOST_CLASSES)
        .mapToObj(i -> falling.get(i * (falling.size() - 1) / (MOST_CLASSES - 1)))
        .toList();
  }

  String text() {
    StringBuilder text = new StringBuilder();
    words().forEach(line -> text.append(Terminal.printable(line)).append('\n'));
    List<Column> table = new ArrayList<>();
    int width = knob.key().length();
    for (Column column : shown.values().stream().flatMap(List::stream).toList()) {
      int own = 2 + Math.max(LEAST_COLUMN_CHARACTERS, column.heading().length());
      if (!table.isEmpty() && width + own > MOST_CHARACTERS_ACROSS) {
        text.append('\n').append(render(table));
        table.clear();
        width = knob.key().length();
      }
      table.add(column);
      width += own;
    }
    return text.append('\n').append(render(table)).toString();
  }

  private List<String> words() {
    List<String> words = new ArrayList<>();
    words.add(
        "As %s goes from %s to %s:"
            .formatted(knob.key(), knob.text(knob.from()), knob.text(knob.to())));
    List<Trial> refused = trials.stream().filter(trial -> trial.answer() == null).toList();
    if (!refused.isEmpty()) {
      words.add(
          "There is no answer at %d of the %d values. At %s: %s."
              .formatted(
                  refused.size(),
                  trials.size(),
                  knob.text(refused.get(0).value()),
                  refused.get(0).refused()));
    }
    long rough =
        trials.stream()
            .map(Trial::answer)
            .filter(answer -> answer != null && isRough(answer))
            .count();
    if (rough > 0) {
      words.add(
          "At %d of the values the result is approximate or did not converge; --json says how far off it can be."
              .formatted(rough));
    }
    if (hidden > 0) {
      words.add(
          "Of many classes, the highest, the lowest and four between are shown; --json has all.");
    }
    return words;
  }

  private static boolean isRough(Answer answer) {
    JsonNode result = Json.tree(answer.result());
    return !result.path("converged").asBoolean(true)
        || result.has("relative_error")
        || APPROXIMATE.contains(result.path("method").asText());
  }

  private String render(List<Column> columns) {
    List<String> headings = new ArrayList<>(List.of(knob.key()));
    columns.forEach(column -> headings.add(column.heading()));
    Table table = new Table(headings.toArray(String[]::new));
    for (int row = 0; row < trials.size(); row++) {
      List<String> cells = new ArrayList<>(List.of(knob.text(trials.get(row).value())));
      for (Column column : columns) {
        cells.add(column.cell(row));
      }
      table.row(cells.toArray(String[]::new));
    }
    return table.render();
  }

  List<Chart> charts() {
    Axis across = new Axis(knob.key() + Amounts.baseUnit(knob.unit()), logarithmic);
    List<Chart> charts = new ArrayList<>();
    shown.forEach(
        (metric, columns) -> {
          String name = FigureText.label(metric.name(), "");
          charts.add(
              new Chart.Curves(
                  name + " against " + knob.key(),
                  across,
                  new Axis(
                      name
                          + (metric.verdict() ? " (1 is yes)" : FigureText.axisUnit(metric.name())),
                      RARE.contains(metric)),
                  columns.stream().map(this::series).toList()));
        });
    return charts;
  }

  private Series series(Column column) {
    double scale = FigureText.axisScale(column.metric.name());
    return new Series(
        column.className.isEmpty() ? column.heading() : column.className,
        column.metric.verdict() ? Chart.Style.POINTS : Chart.Style.LINE,
        IntStream.range(0, trials.size())
            .mapToObj(row -> new Point(trials.get(row).value(), scale * column.values.get(row)))
            .toList());
  }
}
