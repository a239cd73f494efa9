package io.queuescope.agent.model;

import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.Figure;
import io.queuescope.agent.model.measured.Input;
import io.queuescope.models.Execution;
import io.queuescope.probe.input.InputException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A scenario solved at the ends of its inputs' intervals: at every corner while those are few.
 * Otherwise each input moves alone, which shows the corners that push the figures furthest.
 */
final class IntervalEnds {
  private static final int MOST_INPUTS_FOR_ALL_CORNERS = 4;
  private static final int MOST_CORNERS = 1 << MOST_INPUTS_FOR_ALL_CORNERS;

  /**
   * One choice of ends, with the model's result or the reason why it has none.
   *
   * @param at {@code low} or {@code high} for each input that was moved
   */
  record End(Map<String, String> at, @Nullable Object result, @Nullable String refused) {}

  private record Key(Figure.Metric metric, String className) {
    static Key of(Figure figure) {
      return new Key(figure.metric(), figure.className());
    }
  }

  private final Scenario scenario;
  private final List<Input> inputs;
  private final List<Input> varying;
  private final Execution execution;

  /** Keyed by the side, -1, 0 or 1, of each varying input. */
  private final Map<List<Integer>, End> ends = new LinkedHashMap<>();

  private final Map<List<Integer>, Map<Key, Double>> values = new HashMap<>();
  private int runs;

  IntervalEnds(Scenario scenario, List<Input> inputs, Execution execution) {
    this.scenario = scenario;
    this.inputs = inputs;
    this.execution = execution;
    varying = inputs.stream().filter(Input::varies).toList();
  }

  /** The execution for the next run, whose progress is a part of that of all runs. */
  Execution nextRun() {
    int count = varying.size();
    int planned =
        count > MOST_INPUTS_FOR_ALL_CORNERS
            ? 1 + 2 * count + MOST_CORNERS
            : count == 0 ? 1 : 1 + (1 << count);
    int before = runs++;
    return new Execution(
        execution.threads(), done -> execution.progress().accept((before + done) / planned));
  }

  /** Solves the ends. Those that a cancellation cuts off count as refused. */
  void solve(List<Figure> figures) {
    int count = varying.size();
    if (count > MOST_INPUTS_FOR_ALL_CORNERS) {
      IntStream.range(0, count).forEach(input -> solveBoth(alone(input)));
      for (int i = 0; i < figures.size() && ends.size() < 2 * count + MOST_CORNERS; i++) {
        Figure figure = figures.get(i);
        solveBoth(IntStream.range(0, count).mapToObj(input -> raising(figure, input)).toList());
      }
    } else if (count > 0) {
      for (int corner = 0; corner < 1 << count; corner++) {
        int bits = corner;
        solveAt(IntStream.range(0, count).mapToObj(i -> 2 * ((bits >> i) & 1) - 1).toList());
      }
    }
  }

  Collection<End> all() {
    return ends.values();
  }

  FigureRange range(Figure figure) {
    double low = figure.value();
    double high = figure.value();
    boolean noLow = ends.isEmpty();
    boolean noHigh = ends.isEmpty();
    for (List<Integer> sides : ends.keySet()) {
      double value = valueAt(sides, figure);
      if (Double.isNaN(value)) {
        // The figure runs off in the direction away from its value at the opposite end.
        double opposite = valueAt(opposite(sides), figure);
        noLow |= !(opposite < figure.value());
        noHigh |= !(opposite > figure.value());
      } else {
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
    }
    Figure.Metric metric = figure.metric();
    return new FigureRange(
        metric.name(),
        metric.help(),
        figure.className(),
        figure.value(),
        noLow ? null : low,
        noHigh ? null : high,
        metric.verdict(),
        metric.verdict() && !ends.isEmpty() && (low < high || noLow || noHigh));
  }

  private List<Integer> alone(int input) {
    List<Integer> sides = new ArrayList<>(Collections.nCopies(varying.size(), 0));
    sides.set(input, 1);
    return sides;
  }

  /** The side of an input on which a figure is larger. */
  private int raising(Figure figure, int input) {
    double up = valueAt(alone(input), figure);
    double down = valueAt(opposite(alone(input)), figure);
    return up < figure.value() || down > figure.value() ? -1 : 1;
  }

  private static List<Integer> opposite(List<Integer> sides) {
    return sides.stream().map(side -> -side).toList();
  }

  private double valueAt(List<Integer> sides, Figure figure) {
    return values.getOrDefault(sides, Map.of()).getOrDefault(Key.of(figure), Double.NaN);
  }

  private void solveBoth(List<Integer> sides) {
    solveAt(opposite(sides));
    solveAt(sides);
  }

  private void solveAt(List<Integer> sides) {
    if (ends.containsKey(sides)) {
      return;
    }
    Map<String, String> at = new LinkedHashMap<>();
    List<Input> moved = new ArrayList<>(inputs);
    for (int i = 0; i < varying.size(); i++) {
      Input input = varying.get(i);
      if (sides.get(i) != 0) {
        at.put(input.name(), sides.get(i) < 0 ? "low" : "high");
        moved.set(inputs.indexOf(input), input.at(sides.get(i)));
      }
    }
    try {
      Execution.checkCancelled();
      Answer answer = scenario.answer(moved, nextRun());
      Map<Key, Double> found = new HashMap<>();
      answer.knownFigures().forEach(figure -> found.put(Key.of(figure), figure.value()));
      values.put(sides, found);
      ends.put(sides, new End(at, answer.result(), null));
    } catch (InputException e) {
      ends.put(sides, new End(at, null, scenario.causeOf(e)));
    } catch (CancellationException e) {
      Thread.currentThread().interrupt();
      ends.put(sides, new End(at, null, "not solved within the time limit"));
    }
  }
}
