package io.queuescope.agent.model.plot;

import java.util.List;

/** One panel of a plot, described without a drawing library. */
public sealed interface Chart {
  /** An axis. Its label names the unit. */
  record Axis(String label, boolean logarithmic) {
    public static Axis linear(String label) {
      return new Axis(label, false);
    }

    public static Axis log(String label) {
      return new Axis(label, true);
    }
  }

  /** How a series is drawn. */
  enum Style {
    LINE,
    DASHED,
    POINTS
  }

  /** A point; one that an axis cannot show is left out, and breaks a line. */
  record Point(double x, double y) {}

  /** Points under one name in the legend. */
  record Series(String name, Style style, List<Point> points) {}

  /** Curves or points over two numeric axes. */
  record Curves(String title, Axis x, Axis y, List<Series> series) implements Chart {}

  /** One value for each category of a bar chart, under one name in the legend. */
  record Group(String name, List<Double> values) {}

  /** Bars side by side for each category. */
  record Bars(
      String title, String categoryLabel, List<String> categories, Axis y, List<Group> groups)
      implements Chart {}
}
