package io.queuescope.agent.demo;

import io.queuescope.agent.model.ModelReport;
import io.queuescope.agent.output.DirectionTable;
import io.queuescope.agent.output.PathSummary;
import io.queuescope.agent.output.Table;
import io.queuescope.agent.output.Terminal;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Figure;
import io.queuescope.collector.PathReport;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;

/** The demo's estimates beside the truth, for the terminal. */
public final class DemoView {
  private DemoView() {}

  /** The verdict and the truth come first. The short form gives each model's first sentence. */
  public static String render(
      PathReport report, Truth truth, List<ModelReport> models, boolean details) {
    StringBuilder text = new StringBuilder(PathSummary.answer(report)).append('\n');
    text.append(comparison(report.bottleneck(), truth));
    if (details) {
      text.append('\n').append(PathSummary.evidence(report, true));
      models.forEach(model -> text.append('\n').append(model.text()));
      return text.toString();
    }
    text.append('\n').append(DirectionTable.conditions(report)).append('\n');
    for (ModelReport model : models) {
      String first = model.words().isEmpty() ? "no answer: " + model.error() : model.words().get(0);
      text.append(Terminal.paragraph("  ", "Model " + model.name() + ": " + first));
    }
    return text.append("  --details prints every figure and the models' whole answers.\n")
        .toString();
  }

  private static String comparison(PathReport.Bottleneck found, Truth truth) {
    Table table = new Table("way out", "truth", "estimate", "error", "95 % interval");
    row(table, Figure.CAPACITY, found, truth.capacityBps());
    row(table, Figure.CROSS, found, truth.crossBps());
    row(table, Figure.LOAD, found, truth.load());
    row(table, Figure.BUFFER_SECONDS, found, truth.bufferSeconds());
    return table.render();
  }

  private static void row(Table table, Figure figure, PathReport.Bottleneck link, double truth) {
    String name = figure.label().toLowerCase(Locale.ROOT);
    Estimate found = figure.of(link);
    DoubleFunction<String> unit = figure.unit()::format;
    Double low = found.low();
    Double high = found.high();
    String interval =
        low == null || high == null
            ? String.valueOf(found.reason())
            : DirectionTable.interval(low, high, unit);
    table.row(name, unit.apply(truth), value(found, unit), error(found, truth), interval);
  }

  private static String value(Estimate found, DoubleFunction<String> unit) {
    Double value = found.value();
    return value == null ? "unknown" : (found.known() ? "" : "at least ") + unit.apply(value);
  }

  private static String error(Estimate found, double truth) {
    Double value = found.value();
    // Rounded first, so that no error reads -0.0.
    return value == null || !found.known()
        ? ""
        : String.format(Locale.ROOT, "%+.1f %%", Math.round(1000 * (value / truth - 1)) / 10.0);
  }
}
