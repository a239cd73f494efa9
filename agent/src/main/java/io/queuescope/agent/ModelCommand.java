package io.queuescope.agent;

import io.queuescope.agent.input.YamlFile;
import io.queuescope.agent.model.ScenarioRun;
import io.queuescope.agent.model.plot.PlotFile;
import io.queuescope.agent.output.Json;
import io.queuescope.agent.output.ProgressLine;
import io.queuescope.models.Execution;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "model",
    description = "Solves a planning model's scenario.",
    footer = {"%nExample:", "  queuescope model examples/models/queue.yaml"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ModelCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "SCENARIO", description = "The scenario, a YAML file.")
  Path scenario;

  @Option(names = "--json", description = "Print the result as JSON.")
  boolean json;

  @Option(
      names = "--plot",
      paramLabel = "FILE",
      description = "Draw the result to a .svg or .png file.")
  @Nullable Path plot;

  @Override
  public void run() {
    PlotFile picture = plot == null ? null : new PlotFile(plot);
    ScenarioRun run;
    try (ProgressLine progress = new ProgressLine(spec.commandLine().getErr())) {
      Execution execution =
          new Execution(
              Runtime.getRuntime().availableProcessors(),
              done -> progress.update(() -> "solving: " + Math.round(100 * done) + " %"));
      run = new ScenarioRun(YamlFile.read(scenario), execution);
      if (picture != null) {
        picture.write(run.charts());
      }
    }
    spec.commandLine().getOut().print(json ? Json.pretty(run.result()) + "\n" : run.text());
  }
}
