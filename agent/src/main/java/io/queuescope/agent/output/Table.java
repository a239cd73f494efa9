package io.queuescope.agent.output;

import java.util.ArrayList;
import java.util.List;

/** Rows of text under headings, printed in aligned columns. */
public final class Table {
  private final List<List<String>> rows = new ArrayList<>();

  public Table(String... headings) {
    row(headings);
  }

  public Table row(String... cells) {
    rows.add(List.of(cells).stream().map(Terminal::printable).toList());
    return this;
  }

  /**
   * The lines, each ending in a newline. A row's last cell may be long without widening its column.
   */
  public String render() {
    int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
    for (List<String> row : rows) {
      for (int column = 0; column < row.size() - 1; column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < row.size(); column++) {
        String cell = row.get(column);
        line.append("  ")
            .append(cell)
            .append(" ".repeat(Math.max(0, widths[column] - cell.length())));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
