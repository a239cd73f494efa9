package io.queuescope.agent;

import io.queuescope.agent.model.Scenario;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.agent.model.question.Knob;
import io.queuescope.agent.model.question.Reply;
import io.queuescope.agent.model.question.Search;
import io.queuescope.agent.model.question.Sweep;
import io.queuescope.agent.model.question.Target;
import io.queuescope.models.Execution;
import io.queuescope.probe.input.InputException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that turn a scenario into a sweep, or into a search for a target. */
final class QuestionOptions {
  private static final int USUAL_STEPS = 11;
  private static final int MOST_STEPS = 1000;

  @Option(
      names = "--sweep",
      paramLabel = "KEY=FROM..TO",
      description = "Solve over a range of one of the scenario's numbers, such as buffer=10..100.")
  @Nullable String sweep;

  @Option(
      names = "--find",
      paramLabel = "KEY=FROM..TO",
      description = "Find the first value of the range that meets --until.")
  @Nullable String find;

  @Option(
      names = "--until",
      paramLabel = "TARGET",
      description = "A condition on the JSON result, such as 'classes.*.blocking<=1%%'.")
  @Nullable String until;

  @Option(
      names = "--steps",
      paramLabel = "N",
      description =
          "How many values a sweep takes, or a search tries before it bisects. Default: 11.")
  @Nullable Integer steps;

  @Option(names = "--log", description = "Space those values by equal ratios.")
  boolean logarithmic;

  /** Refuses options that do not go together, before any time goes into reading or solving. */
  void check() {
    if (sweep != null && find != null) {
      throw new InputException("give either --sweep or --find");
    }
    if ((find == null) != (until == null)) {
      throw new InputException("--find and --until go together");
    }
    if (sweep == null && find == null && (steps != null || logarithmic)) {
      throw new InputException("--steps and --log need --sweep or --find");
    }
    if (steps != null && (steps < 2 || steps > MOST_STEPS)) {
      throw new InputException("--steps must be from 2 to " + MOST_STEPS);
    }
  }

  Reply ask(Scenario scenario, Measurements measurements, Consumer<String> progress) {
    int threads = Runtime.getRuntime().availableProcessors();
    int count = steps == null ? USUAL_STEPS : steps;
    if (sweep != null) {
      return new Sweep(new Knob("--sweep", sweep, scenario, measurements), threads, progress)
          .run(count, logarithmic);
    }
    if (find != null && until != null) {
      Target target = new Target(until);
      return new Search(new Knob("--find", find, scenario, measurements), target, threads, progress)
          .run(count, logarithmic);
    }
    Execution execution =
        new Execution(
            threads, done -> progress.accept("solving: " + Math.round(100 * done) + " %"));
    return Reply.of(scenario.solve(scenario.inputs(measurements), execution));
  }
}
