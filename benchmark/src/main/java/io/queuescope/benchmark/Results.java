package io.queuescope.benchmark;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The tables that the parts fill, in the order of their first rows. */
final class Results {
  private static final Table TARGETS =
      new Table("Targets", "Work", "Queuescope", "Beside", "Ratio", "Target", "Met");

  private final Map<Table, StringBuilder> rows = new LinkedHashMap<>();

  record Table(String title, List<String> columns) {
    Table(String title, String... columns) {
      this(title, List.of(columns));
    }
  }

  /** A number and what follows it in a cell, such as its unit. */
  record Figure(double value, String suffix) {
    @Override
    public String toString() {
      return (number(value) + " " + suffix).strip();
    }
  }

  /** Adds a row. Doubles are rounded to three digits; counts are exact. */
  void add(Table table, Object... cells) {
    rows.computeIfAbsent(table, first -> new StringBuilder())
        .append(line(Arrays.stream(cells).map(Results::cell).toList()));
  }

  /** A target without a peer. */
  void target(String work, Object ours, String target, boolean met) {
    add(TARGETS, work, ours, "", "", target, met);
  }

  /** A target for the ratio of two figures. */
  void ratio(String work, Figure ours, Figure beside, double mostRatio) {
    double ratio = ours.value() / beside.value();
    compare(work, ours, beside, "ratio at most " + number(mostRatio), ratio <= mostRatio);
  }

  /** Two figures and their ratio, where the target is put in other terms. */
  void compare(String work, Figure ours, Figure beside, String target, Object met) {
    add(TARGETS, work, ours, beside, ours.value() / beside.value(), target, met);
  }

  String markdown() {
    StringBuilder text = new StringBuilder();
    rows.forEach(
        (table, body) ->
            text.append("\n### " + table.title() + "\n\n")
                .append(line(table.columns()))
                .append("|---".repeat(table.columns().size()) + "|\n")
                .append(body));
    return text.toString();
  }

  static String number(double value) {
    if (!Double.isFinite(value)) {
      return "none";
    }
    if (value != 0 && Math.abs(value) < 1e-3) {
      return String.format(Locale.ROOT, "%.2e", value);
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros();
    return String.format(Locale.ROOT, "%,." + Math.max(0, rounded.scale()) + "f", rounded);
  }

  /** How far an estimate is from the truth, with its sign. */
  static String error(double estimate, double truth) {
    return String.format(Locale.ROOT, "%+.2f %%", 100 * (estimate / truth - 1));
  }

  private static String cell(Object value) {
    if (value instanceof Double real) {
      return number(real);
    }
    if (value instanceof Boolean met) {
      return met ? "yes" : "**no**";
    }
    return value instanceof Number count ? "%,d".formatted(count.longValue()) : value.toString();
  }

  private static String line(List<String> cells) {
    return "| " + String.join(" | ", cells) + " |\n";
  }
}
