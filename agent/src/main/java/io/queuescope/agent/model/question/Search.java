package io.queuescope.agent.model.question;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.queuescope.agent.model.ScenarioRun;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.question.Knob.Trial;
import io.queuescope.agent.model.question.Target.Figure;
import io.queuescope.agent.output.Json;
import io.queuescope.agent.output.Terminal;
import io.queuescope.models.Execution;
import io.queuescope.probe.input.InputException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the first value of a range that meets a target. Results need not be monotone, so it walks
 * the range in steps, and then bisects the step in which the target is first met. A value that the
 * model refuses, such as an overloaded one, does not meet it.
 */
public final class Search {
  private static final double TOLERANCE = 1e-4;

  /** A range that spans this factor is walked in equal ratios. */
  private static final double LOGARITHMIC_SPAN = 20;

  /** Ends a search for a threshold at 0, which no relative tolerance would. */
  private static final int MOST_BISECTIONS = 60;

  /**
   * What the JSON gains.
   *
   * @param certain false if the target fails within the result's or the measured inputs' intervals
   */
  private record Found(String key, double value, String until, boolean certain, int runs) {}

  private record Miss(double value, Figure figure) {}

  private final Knob knob;
  private final Target target;
  private final int threads;
  private final Consumer<String> progress;
  private int runs;
  private @Nullable Miss nearest;
  private String absence = "";
  private String refusal = "";

  public Search(Knob knob, Target target, int threads, Consumer<String> progress) {
    this.knob = knob;
    this.target = target;
    this.threads = threads;
    this.progress = progress;
  }

  /**
   * Walks the range in {@code steps} values.
   *
   * @throws InputException if none meets the target
   */
  public Reply run(int steps, boolean logarithmic) {
    double least = Math.min(knob.from(), knob.to());
    boolean wide = least > 0 && Math.max(knob.from(), knob.to()) >= LOGARITHMIC_SPAN * least;
    double[] values = knob.values(steps, logarithmic || wide);
    for (int i = 0; i < values.length; i++) {
      if (meets(values[i])) {
        return reply(i == 0 ? values[0] : bisect(values[i - 1], values[i]));
      }
    }
    throw notMet(values.length);
  }

  private double bisect(double firstFailing, double firstMeeting) {
    double failing = firstFailing;
    double meeting = firstMeeting;
    for (int i = 0; i < MOST_BISECTIONS; i++) {
      if (Math.abs(meeting - failing) <= (knob.isWhole() ? 1 : TOLERANCE * Math.abs(meeting))) {
        break;
      }
      double middle =
          knob.isWhole() ? Math.floor((failing + meeting) / 2) : roundBetween(failing, meeting);
      if (meets(middle)) {
        meeting = middle;
      } else {
        failing = middle;
      }
    }
    return meeting;
  }

  /** The value of fewest digits near the middle, so that a threshold at 117 is found as 117. */
  private static double roundBetween(double one, double other) {
    double middle = (one + other) / 2;
    for (int digits = 1; digits < 16; digits++) {
      double round = BigDecimal.valueOf(middle).round(new MathContext(digits)).doubleValue();
      if (Math.abs(round - middle) < 0.4999 * Math.abs(one - other)) {
        return round;
      }
    }
    return middle;
  }

  private Execution execution(double value) {
    String line = "searching: run " + ++runs + ", " + knob.key() + " = " + knob.text(value);
    progress.accept(line);
    return new Execution(threads, done -> progress.accept(line));
  }

  private boolean meets(double value) {
    Trial trial = knob.solve(value, execution(value));
    Answer answer = trial.answer();
    if (answer == null) {
      refusal = "at " + knob.text(value) + ": " + trial.refused();
      return false;
    }
    Optional<Figure> worst = worst(answer.result());
    worst
        .filter(
            found ->
                nearest == null
                    || target.shortfall(found.value()) < target.shortfall(nearest.figure.value()))
        .ifPresent(found -> nearest = new Miss(value, found));
    return worst.filter(found -> target.isMetBy(found.value())).isPresent();
  }

  private Optional<Figure> worst(@Nullable Object result) {
    try {
      return result == null ? Optional.empty() : Optional.of(target.worst(Json.tree(result)));
    } catch (Target.Absent e) {
      absence = String.valueOf(e.getMessage());
      return Optional.empty();
    }
  }

  private InputException notMet(int tried) {
    Miss miss = nearest;
    if (miss == null) {
      return absence.isEmpty()
          ? knob.error("the model has no answer anywhere in the range; " + refusal)
          : new InputException("--until: " + absence);
    }
    return new InputException(
        "no %s from %s to %s meets %s: the nearest of %d values tried is %s, where %s is %s"
            .formatted(
                knob.key(),
                knob.text(knob.from()),
                knob.text(knob.to()),
                target,
                tried,
                knob.text(miss.value),
                miss.figure.path(),
                target.text(miss.figure.value())));
  }

  private Reply reply(double value) {
    ScenarioRun run = knob.at(value).solve(knob.inputs(), execution(value));
    ObjectNode document = (ObjectNode) Json.tree(run.result());
    Figure figure = worst(document).orElseThrow();
    List<Optional<Object>> ends = run.resultsAtEnds();
    long failingEnds =
        ends.stream()
            .filter(
                end -> end.flatMap(this::worst).filter(at -> target.isMetBy(at.value())).isEmpty())
            .count();
    StringBuilder text =
        new StringBuilder(
            "%s = %s is the first value that meets %s: there %s is %s."
                .formatted(
                    knob.key(),
                    knob.text(value),
                    target,
                    figure.path(),
                    target.text(figure.value())));
    if (value == knob.from()) {
      text.append(" It is the start of the range, so a value before it may do too.");
    }
    if (!target.isMetBy(figure.worst())) {
      text.append(" Its interval reaches " + target.text(figure.worst()) + ", so leave a margin.");
    }
    if (failingEnds > 0) {
      text.append(
          " The target is missed at %d of the %d ends of the measured inputs' intervals."
              .formatted(failingEnds, ends.size()));
    }
    boolean certain = failingEnds == 0 && target.isMetBy(figure.worst());
    document.set(
        "found", Json.tree(new Found(knob.key(), value, target.toString(), certain, runs)));
    return new Reply(
        Optional.of(run),
        () -> document,
        () -> Terminal.printable(text.toString()) + "\n\n" + run.text(),
        run::charts);
  }
}
