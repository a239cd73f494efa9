package io.queuescope.agent.model;

import io.queuescope.agent.model.measured.Input;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.agent.output.Terminal;
import io.queuescope.models.Execution;
import io.queuescope.probe.input.InputException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * The state of one named model. The HTTP API, the page and the gauges are views of this.
 *
 * @param path the path whose figures it uses; empty if none
 * @param error why there is no answer; null if the status is {@code ok}
 * @param refusedEnds the ends of the inputs' intervals at which the model has no answer, and why
 * @param result the model's own JSON document
 */
public record ModelReport(
    String name,
    String kind,
    String path,
    Status status,
    @Nullable String error,
    List<String> words,
    List<FigureRange> figures,
    List<Input> inputs,
    List<String> refusedEnds,
    @Nullable Double durationSeconds,
    @Nullable Object result) {

  /** Whether there is an answer. Prints as in reports. */
  public enum Status {
    OK,
    /** An input is not measured yet, or is only a bound. */
    WAITING,
    /** The model declines the scenario with these inputs, as it does an overloaded link. */
    REFUSED,
    /** The run passed its time limit, or broke. */
    FAILED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Solves a scenario. Whatever goes wrong is reported, and nothing is thrown. */
  public static ModelReport solve(
      String name, String path, Scenario scenario, Measurements measurements, Execution execution) {
    ModelReport blank = waiting(name, path, scenario);
    List<Input> inputs;
    try {
      inputs = scenario.inputs(measurements);
    } catch (InputException e) {
      return blank.without(Status.WAITING, scenario.causeOf(e), List.of());
    }
    try {
      return scenario.solve(inputs, execution).report(name, scenario.kind(), path);
    } catch (InputException e) {
      return blank.without(Status.REFUSED, String.valueOf(e.getMessage()), inputs);
    } catch (CancellationException e) {
      return blank.failed("not solved within the time limit");
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
      return blank.failed(e.toString());
    }
  }

  /** A model before its first run. */
  public static ModelReport waiting(String name, String path, Scenario scenario) {
    return new ModelReport(
        name,
        scenario.kind(),
        path,
        Status.WAITING,
        "it has not run yet",
        List.of(),
        List.of(),
        List.of(),
        List.of(),
        null,
        null);
  }

  /** The same model after a run that failed. */
  public ModelReport failed(String why) {
    return without(Status.FAILED, why, List.of());
  }

  private ModelReport without(Status now, String why, List<Input> used) {
    return new ModelReport(
        name, kind, path, now, why, List.of(), List.of(), used, List.of(), null, null);
  }

  /** A heading, the answer in words, and the headline figures with their ranges. */
  public String text() {
    StringBuilder text = new StringBuilder(Terminal.printable("Model " + name + " (" + kind + ")"));
    text.append('\n');
    for (String line : error == null ? words : List.of("No answer: " + error)) {
      text.append("  ").append(Terminal.printable(line)).append('\n');
    }
    if (!figures.isEmpty() && inputs.stream().anyMatch(Input::varies)) {
      text.append('\n').append(RangeView.figures(figures).render());
    }
    return text.toString();
  }
}
