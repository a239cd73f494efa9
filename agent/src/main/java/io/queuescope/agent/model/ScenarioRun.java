package io.queuescope.agent.model;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.queuescope.agent.model.IntervalEnds.End;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.measured.Input;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.output.Json;
import io.queuescope.agent.output.Table;
import io.queuescope.agent.output.Terminal;
import io.queuescope.models.Execution;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** A scenario, solved as measured and at the ends of its inputs' intervals. */
public final class ScenarioRun {
  private record Measured(List<Input> inputs, List<FigureRange> figures, Collection<End> ends) {}

  private final List<Input> inputs;
  private final Answer answer;
  private final Collection<End> ends;
  private final List<FigureRange> figures;
  private final double durationSeconds;

  ScenarioRun(Scenario scenario, List<Input> inputs, Execution execution) {
    long startNs = System.nanoTime();
    this.inputs = inputs;
    IntervalEnds intervals = new IntervalEnds(scenario, inputs, execution);
    answer = scenario.answer(inputs, intervals.nextRun());
    intervals.solve(answer.knownFigures());
    ends = intervals.all();
    figures = answer.knownFigures().stream().map(intervals::range).toList();
    durationSeconds = (System.nanoTime() - startNs) / 1e9;
  }

  /** The JSON document: the model's result, with a key {@code measured} if it has such inputs. */
  public Object result() {
    if (inputs.isEmpty()) {
      return answer.result();
    }
    ObjectNode document = (ObjectNode) Json.tree(answer.result());
    return document.set("measured", Json.tree(new Measured(inputs, figures, ends)));
  }

  /** The model's result at each end of the inputs' intervals; empty where it has none. */
  public List<Optional<Object>> resultsAtEnds() {
    return ends.stream().map(end -> Optional.ofNullable(end.result())).toList();
  }

  /** The model's natural pictures, which may take further solving. */
  public List<Chart> charts() {
    return answer.charts().get();
  }

  /** The answer in words, then its tables. */
  public String text() {
    List<Table> tables = new ArrayList<>(answer.tables());
    if (!inputs.isEmpty()) {
      tables.add(RangeView.inputs(inputs));
    }
    if (!ends.isEmpty() && !figures.isEmpty()) {
      tables.add(RangeView.figures(figures));
    }
    StringBuilder text = new StringBuilder();
    words().forEach(sentence -> text.append(Terminal.printable(sentence)).append('\n'));
    tables.forEach(table -> text.append('\n').append(table.render()));
    return text.toString();
  }

  /** What is published of it. */
  public ModelReport report(String name, String kind, String path) {
    return new ModelReport(
        name,
        kind,
        path,
        ModelReport.Status.OK,
        null,
        words(),
        figures,
        inputs,
        RangeView.refusals(ends),
        durationSeconds,
        answer.result());
  }

  private List<String> words() {
    return RangeView.qualified(answer.words(), figures, ends);
  }
}
