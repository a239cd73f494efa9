package io.queuescope.agent.output;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Figure;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Direction;
import io.queuescope.collector.Quantities;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A path's directions side by side, for the terminal. */
public final class DirectionTable {
  private static final List<Figure> MAIN_FIGURES =
      List.of(Figure.CAPACITY, Figure.AVAILABLE, Figure.LOAD, Figure.BUFFER_SECONDS);

  private final List<Direction> directions;
  private final Table table;

  /** Each reason is printed once, under the table, with its number. */
  private final Map<String, Integer> reasons = new LinkedHashMap<>();

  /** The figures that no direction knows, which get no row, by the reason for that. */
  private final Map<String, List<String>> unknowns = new LinkedHashMap<>();

  private boolean anyInterval;

  private DirectionTable(PathReport report) {
    List<Way> ways = Way.in(report);
    directions = ways.stream().map(way -> Objects.requireNonNull(way.of(report))).toList();
    table =
        new Table(
            Stream.concat(Stream.of(""), ways.stream().map(way -> heading(report, way)))
                .toArray(String[]::new));
    row("state", direction -> direction.state().toString());
    row("link", direction -> kind(direction.discipline()));
    row("queue is", DirectionTable::place);
    row("loss", direction -> format(direction.loss(), Quantities::percent));
    row("queueing", DirectionTable::queueing);
    row("jitter", direction -> format(direction.jitterSeconds(), Quantities::seconds));
  }

  /** What packets meet in each direction, without the bottleneck's figures. */
  public static String conditions(PathReport report) {
    return new DirectionTable(report).text();
  }

  static String render(PathReport report, boolean details) {
    DirectionTable view = new DirectionTable(report);
    for (Figure figure : details ? List.of(Figure.values()) : MAIN_FIGURES) {
      view.add(figure);
    }
    return view.text();
  }

  /** Such as "9.80 to 10.2 Mbit/s": a unit that both ends share is written once. */
  public static String interval(double low, double high, DoubleFunction<String> unit) {
    String from = unit.apply(low);
    String to = unit.apply(high);
    int space = from.indexOf(' ');
    boolean shared = space > 0 && (low == 0 || to.endsWith(from.substring(space)));
    return (shared ? from.substring(0, space) : from) + " to " + to;
  }

  private void add(Figure figure) {
    String name = figure.label().toLowerCase(Locale.ROOT);
    List<Estimate> found = directions.stream().map(each -> figure.of(each.bottleneck())).toList();
    Set<String> causes = new HashSet<>();
    found.forEach(each -> causes.add(String.valueOf(each.reason())));
    if (causes.size() == 1 && found.stream().allMatch(each -> each.value() == null)) {
      unknowns.computeIfAbsent(causes.iterator().next(), first -> new ArrayList<>()).add(name);
    } else {
      row(name, direction -> cell(figure.of(direction.bottleneck()), figure.unit()::format));
    }
  }

  /** A transfer's loss and link are those of its data, though its delays are round trips. */
  private static String heading(PathReport report, Way way) {
    return report.transfer() == null ? way.label() : "transfer";
  }

  private String text() {
    if (directions.isEmpty()) {
      return "";
    }
    StringBuilder text = new StringBuilder(table.render());
    text.append(anyInterval ? "  Ranges are 95 % intervals.\n" : "");
    reasons.forEach(
        (reason, number) -> text.append(Terminal.paragraph("  [" + number + "] ", reason)));
    unknowns.forEach(
        (reason, names) ->
            text.append(
                Terminal.paragraph(
                    "  Unknown: ", String.join(", ", names) + " (" + reason + ").")));
    return text.toString();
  }

  /** Left out if no direction has anything to say. */
  private void row(String name, Function<Direction, @Nullable String> cell) {
    List<String> cells = new ArrayList<>(List.of(name));
    boolean any = false;
    for (Direction direction : directions) {
      String text = cell.apply(direction);
      any |= text != null;
      cells.add(text == null ? "-" : text);
    }
    if (any) {
      table.row(cells.toArray(String[]::new));
    }
  }

  private String cell(Estimate estimate, DoubleFunction<String> unit) {
    Double value = estimate.value();
    Double low = estimate.low();
    Double high = estimate.high();
    String reason = estimate.reason();
    String shown =
        value == null ? "unknown" : (estimate.known() ? "" : "at least ") + unit.apply(value);
    if (reason != null) {
      return shown + " [" + reasons.computeIfAbsent(reason, unseen -> reasons.size() + 1) + "]";
    }
    if (low == null || high == null) {
      return shown + " (given)";
    }
    anyInterval = true;
    // The value has just named the unit.
    String ending = shown.substring(Math.max(0, shown.indexOf(' ')));
    String range = interval(low, high, unit);
    boolean oneUnit = range.endsWith(ending) && range.matches("\\S+ to \\S+ \\S+");
    return shown
        + " ("
        + range.substring(0, range.length() - (oneUnit ? ending.length() : 0))
        + ")";
  }

  private static @Nullable String place(Direction direction) {
    PathReport.Hop hop = direction.hop();
    return hop == null ? null : "before " + hop.address() + ", hop " + hop.ttl();
  }

  private static @Nullable String kind(Discipline discipline) {
    return switch (discipline) {
      case FIFO -> "one queue (FIFO)";
      case AQM -> "drops early (AQM)";
      case FAIR -> "a queue per flow (fair)";
      case POLICER -> "no queue (policer)";
      case RADIO -> "sends in batches (radio)";
      case UNKNOWN -> null;
    };
  }

  private static @Nullable String queueing(Direction direction) {
    Double median = direction.queueingP50Seconds();
    Double high = direction.queueingP99Seconds();
    return median == null || high == null ? null : PathSummary.percentiles(median, high);
  }

  private static @Nullable String format(@Nullable Double value, DoubleFunction<String> unit) {
    return value == null ? null : unit.apply(value);
  }
}
