package io.queuescope.agent.model.question;

import io.queuescope.agent.model.ScenarioRun;
import io.queuescope.agent.model.plot.Chart;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * What the {@code model} command shows. Each form is made only when asked for.
 *
 * @param run the one run that gauges are made of; a sweep may have none
 */
public record Reply(
    Optional<ScenarioRun> run,
    Supplier<Object> json,
    Supplier<String> text,
    Supplier<List<Chart>> charts) {
  /** The scenario as it stands. */
  public static Reply of(ScenarioRun run) {
    return new Reply(Optional.of(run), run::result, run::text, run::charts);
  }
}
