package io.queuescope.agent;

import io.queuescope.agent.model.ModelReport;
import io.queuescope.agent.model.Scenario;
import io.queuescope.agent.model.ScenarioRun;
import io.queuescope.agent.model.live.ModelGauges;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.agent.model.measured.ReportFile;
import io.queuescope.agent.model.plot.PlotFile;
import io.queuescope.agent.model.question.Reply;
import io.queuescope.agent.output.Json;
import io.queuescope.agent.output.OpenMetricsTarget;
import io.queuescope.agent.output.ProgressLine;
import io.queuescope.agent.replay.Replay;
import io.queuescope.collector.metrics.Metrics;
import io.queuescope.collector.metrics.OpenMetricsFile;
import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "model",
    description = "Solves a planning model's scenario, on typed or measured figures.",
    footer = {
      "%nExamples:",
      "  queuescope model examples/models/red.yaml --plot red.svg",
      "  queuescope model examples/models/queue.yaml --sweep buffer=16..176",
      "  queuescope model examples/models/queue.yaml --find buffer=1..999 --until 'loss<=1e-3'",
      "  queuescope model examples/measured/growth.yaml --from report.json"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ModelCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "SCENARIO", description = "The scenario, a YAML file.")
  Path scenarioFile;

  @Option(
      names = "--from",
      paramLabel = "FILE",
      description =
          "Take the scenario's measured figures from a JSON report, or from anything that replay reads.")
  @Nullable Path from;

  @Option(
      names = "--path",
      paramLabel = "NAME",
      description = "The path to take them from, where the file has several.")
  @Nullable String pathName;

  @Mixin HintOptions hints;

  @Mixin QuestionOptions question;

  @Option(names = "--json", description = "Print the result as JSON.")
  boolean json;

  @Option(
      names = "--plot",
      paramLabel = "FILE",
      description = "Draw the result to a .svg or .png file.")
  @Nullable Path plot;

  @Option(
      names = "--openmetrics",
      paramLabel = "FILE",
      description = "Write the gauges that the agent would publish, for Prometheus to import.")
  @Nullable Path openMetrics;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "The gauges' model label. Default: the scenario file's name.")
  @Nullable String name;

  @Override
  public void run() {
    question.check();
    Scenario scenario = Scenario.readForAnyReport(scenarioFile);
    refuseToOverwriteInputs(plot);
    refuseToOverwriteInputs(openMetrics);
    if (openMetrics != null) {
      OpenMetricsTarget.check(openMetrics);
    }
    PlotFile picture = plot == null ? null : new PlotFile(plot);
    Measurements measurements = measurements();
    Reply reply;
    try (ProgressLine progress = new ProgressLine(spec.commandLine().getErr())) {
      reply = question.ask(scenario, measurements, line -> progress.update(() -> line));
      if (picture != null) {
        picture.write(reply.charts().get());
      }
    }
    if (openMetrics != null) {
      ScenarioRun run =
          reply
              .run()
              .orElseThrow(
                  () ->
                      new InputException("--openmetrics: the scenario as it stands has no answer"));
      String stem = String.valueOf(scenarioFile.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
      String path = scenario.usesPath() ? measurements.pathName() : "";
      write(
          openMetrics,
          run.report(name == null ? stem : name, scenario.kind(), path),
          measurements.endSeconds().orElseGet(() -> System.currentTimeMillis() / 1e3));
    }
    spec.commandLine()
        .getOut()
        .print(json ? Json.pretty(reply.json().get()) + "\n" : reply.text().get());
  }

  private Measurements measurements() {
    boolean[] replayed = {false};
    Measurements measurements =
        from == null
            ? Measurements.none("give a report or a capture with --from")
            : ReportFile.read(
                from,
                pathName,
                file -> {
                  replayed[0] = true;
                  return Replay.report(file, hints.hints(), spec.commandLine().getErr());
                });
    if (from == null && pathName != null) {
      throw new InputException("--path needs --from");
    }
    if (!replayed[0] && !hints.hints().equals(new HintOptions().hints())) {
      throw new InputException(
          "--capacity, --packet-size and --base-delay need a capture or a trace in --from");
    }
    return measurements;
  }

  private void refuseToOverwriteInputs(@Nullable Path output) {
    if (output == null || !Files.exists(output)) {
      return;
    }
    try {
      if (Files.isSameFile(output, scenarioFile)
          || (from != null && Files.exists(from) && Files.isSameFile(output, from))) {
        throw new InputException(output + ": is also an input, and would be overwritten");
      }
    } catch (IOException e) {
      throw InputException.ofFile(output, e);
    }
  }

  private static void write(Path file, ModelReport report, double timeSeconds) {
    Metrics metrics = new Metrics(List::of);
    new ModelGauges(metrics.registry()).publish(report);
    try (OpenMetricsFile out = new OpenMetricsFile(Files.newOutputStream(file))) {
      out.add(Math.round(timeSeconds * 1e3) * 1_000_000, metrics);
    } catch (IOException e) {
      throw InputException.ofFile(file, e);
    }
  }
}
