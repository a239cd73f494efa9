package io.queuescope.agent.model;

import io.queuescope.agent.model.IntervalEnds.End;
import io.queuescope.agent.model.measured.Input;
import io.queuescope.agent.output.Table;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;

/** Measured inputs, and what their intervals do to an answer, for people to read. */
final class RangeView {
  private static final int MOST_ROWS = 30;

  private RangeView() {}

  static Table inputs(List<Input> inputs) {
    Table table = new Table("Measured input", "Value", "95 % interval");
    for (Input input : inputs) {
      DoubleFunction<String> format = FigureText.format(input.name());
      table.row(
          input.name(),
          input.value() == null ? input.entries() + " entries" : format.apply(input.value()),
          input.low() == null || input.high() == null
              ? ""
              : format.apply(input.low()) + " to " + format.apply(input.high()));
    }
    return table;
  }

  static Table figures(List<FigureRange> figures) {
    Table table = new Table("Result", "As measured", "At the ends of the intervals");
    for (FigureRange figure : figures.subList(0, Math.min(figures.size(), MOST_ROWS))) {
      if (figure.verdict()) {
        String verdict = figure.value() == 1 ? "yes" : "no";
        table.row(label(figure), verdict, figure.uncertain() ? "uncertain" : verdict);
      } else {
        DoubleFunction<String> format = FigureText.format(figure.name());
        table.row(label(figure), format.apply(figure.value()), range(figure, format));
      }
    }
    if (figures.size() > MOST_ROWS) {
      table.row("and " + (figures.size() - MOST_ROWS) + " more in the JSON", "");
    }
    return table;
  }

  /** One line for each end at which the model has no answer. */
  static List<String> refusals(Collection<End> ends) {
    return ends.stream()
        .filter(end -> end.refused() != null)
        .map(end -> "With " + place(end) + ": " + end.refused())
        .toList();
  }

  /** The answer's words, after any doubt of its verdicts and before any end without an answer. */
  static List<String> qualified(
      List<String> answer, List<FigureRange> figures, Collection<End> ends) {
    List<String> words = new ArrayList<>();
    String unsure =
        figures.stream()
            .filter(FigureRange::uncertain)
            .map(figure -> "'" + label(figure) + "'")
            .limit(MOST_ROWS)
            .collect(Collectors.joining(" and "));
    if (!unsure.isEmpty()) {
      words.add(
          "Uncertain: the verdict on "
              + unsure
              + " does not hold over the whole intervals of the measured inputs.");
    }
    words.addAll(answer);
    List<String> refusals = refusals(ends);
    if (!refusals.isEmpty()) {
      words.add(
          String.format(
              Locale.ROOT,
              "There is no answer at %d of the %d ends of the intervals. %s.",
              refusals.size(),
              ends.size(),
              refusals.get(0)));
    }
    return words;
  }

  private static String place(End end) {
    return end.at().entrySet().stream()
        .map(side -> side.getKey() + " " + side.getValue())
        .collect(Collectors.joining(" and "));
  }

  private static String range(FigureRange figure, DoubleFunction<String> format) {
    if (figure.low() == null) {
      return figure.high() == null
          ? "unknown: an end has no answer"
          : "at most " + format.apply(figure.high());
    }
    return figure.high() == null
        ? "at least " + format.apply(figure.low())
        : format.apply(figure.low()) + " to " + format.apply(figure.high());
  }

  private static String label(FigureRange figure) {
    return FigureText.label(figure.name(), figure.className());
  }
}
