package io.queuescope.agent.demo;

import io.queuescope.agent.output.Table;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.Quantities;
import java.util.Locale;
import java.util.function.DoubleFunction;

/** The demo's estimates beside the truth, for the terminal. */
public final class DemoView {
  private static final String COLUMNS = "  %-5s  %-22s  %-22s  %s";

  private DemoView() {}

  /** The line above those of {@link #progress}. */
  public static String heading() {
    return String.format(
        Locale.ROOT,
        COLUMNS,
        "after",
        "capacity (error)",
        "cross traffic (error)",
        "buffer (error)");
  }

  public static String progress(double seconds, PathReport.Bottleneck found, Truth truth) {
    return String.format(
        Locale.ROOT,
        COLUMNS,
        Math.round(seconds) + " s",
        cell(found.capacityBps(), truth.capacityBps(), Quantities::bitRate),
        cell(found.crossBps(), truth.crossBps(), Quantities::bitRate),
        cell(found.bufferSeconds(), truth.bufferSeconds(), Quantities::seconds));
  }

  /** A table whose lines each end in a newline. */
  public static String comparison(PathReport.Bottleneck found, Truth truth) {
    Table table = new Table("", "truth", "estimate", "error", "95 % interval");
    row(table, "capacity", found.capacityBps(), truth.capacityBps(), Quantities::bitRate);
    row(table, "cross traffic", found.crossBps(), truth.crossBps(), Quantities::bitRate);
    row(table, "load", found.load(), truth.load(), Quantities::percent);
    row(table, "buffer", found.bufferSeconds(), truth.bufferSeconds(), Quantities::seconds);
    return table.render();
  }

  private static void row(
      Table table, String name, Estimate found, double truth, DoubleFunction<String> unit) {
    Double low = found.low();
    Double high = found.high();
    String interval =
        low == null || high == null
            ? String.valueOf(found.reason())
            : unit.apply(low) + " to " + unit.apply(high);
    table.row(name, unit.apply(truth), value(found, unit), error(found, truth), interval);
  }

  private static String cell(Estimate found, double truth, DoubleFunction<String> unit) {
    return value(found, unit) + (found.known() ? " (" + error(found, truth) + ")" : "");
  }

  private static String value(Estimate found, DoubleFunction<String> unit) {
    Double value = found.value();
    return value == null ? "unknown" : (found.known() ? "" : "at least ") + unit.apply(value);
  }

  private static String error(Estimate found, double truth) {
    Double value = found.value();
    return value == null || !found.known()
        ? ""
        : String.format(Locale.ROOT, "%+.1f %%", 100 * (value / truth - 1));
  }
}
