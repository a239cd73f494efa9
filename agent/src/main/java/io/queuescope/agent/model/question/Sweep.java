package io.queuescope.agent.model.question;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.queuescope.agent.model.ScenarioRun;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.question.Knob.Trial;
import io.queuescope.agent.output.Json;
import io.queuescope.models.Execution;
import io.queuescope.probe.input.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Solves a scenario as it stands, and at evenly spaced values of one of its numbers. */
public final class Sweep {
  private record Point(double value, @Nullable Object result, @Nullable String refused) {}

  private record Document(String key, List<Point> points) {}

  private final Knob knob;
  private final int threads;
  private final Consumer<String> progress;

  public Sweep(Knob knob, int threads, Consumer<String> progress) {
    this.knob = knob;
    this.threads = threads;
    this.progress = progress;
  }

  /**
   * Solves at {@code steps} values.
   *
   * @throws InputException if the model refuses all of them
   */
  public Reply run(int steps, boolean logarithmic) {
    double[] values = knob.values(steps, logarithmic);
    List<Trial> trials = new ArrayList<>();
    for (double value : values) {
      String line =
          "sweeping: %d of %d, %s = %s"
              .formatted(trials.size() + 1, values.length, knob.key(), knob.text(value));
      trials.add(knob.solve(value, execution(line)));
    }
    if (trials.stream().allMatch(trial -> trial.answer() == null)) {
      throw knob.error(
          "the model has no answer anywhere in the range; at "
              + knob.text(values[0])
              + ": "
              + trials.get(0).refused());
    }
    Optional<ScenarioRun> asItStands = asItStands();
    SweepView view = new SweepView(knob, trials, logarithmic);
    return new Reply(
        asItStands,
        () -> document(asItStands, trials),
        () -> asItStands.map(run -> run.text() + "\n").orElse("") + view.text(),
        view::charts);
  }

  /** The scenario need not have an answer, nor the key, outside the sweep. */
  private Optional<ScenarioRun> asItStands() {
    try {
      return Optional.of(
          knob.scenario().solve(knob.inputs(), execution("solving the scenario as it stands")));
    } catch (InputException refused) {
      return Optional.empty();
    }
  }

  private Execution execution(String line) {
    progress.accept(line);
    return new Execution(threads, done -> progress.accept(line));
  }

  private Object document(Optional<ScenarioRun> asItStands, List<Trial> trials) {
    List<Point> points = new ArrayList<>();
    for (Trial trial : trials) {
      Answer answer = trial.answer();
      points.add(
          new Point(trial.value(), answer == null ? null : answer.result(), trial.refused()));
    }
    ObjectNode document =
        asItStands
            .map(run -> (ObjectNode) Json.tree(run.result()))
            .orElseGet(JsonNodeFactory.instance::objectNode);
    return document.putPOJO("sweep", new Document(knob.key(), points));
  }
}
