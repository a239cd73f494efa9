package io.queuescope.agent.model.plot;

import io.queuescope.agent.model.plot.Chart.Bars;
import io.queuescope.agent.model.plot.Chart.Curves;
import io.queuescope.agent.model.plot.Chart.Point;
import io.queuescope.agent.model.plot.Chart.Series;
import io.queuescope.agent.model.plot.Chart.Style;
import io.queuescope.agent.output.Terminal;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.knowm.xchart.CategoryChart;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.AxesChartStyler;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** Draws one chart with XChart. */
final class Panel {
  static final int WIDTH = 900;
  static final int HEIGHT = 420;
  static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);

  private static final int MOST_SERIES = 14;
  private static final int MOST_CATEGORIES = 32;
  private static final int MOST_BARS = 120;
  private static final int MOST_POINTS = 4000;
  private static final int LONGEST_NAME = 34;
  private static final int LONGEST_CATEGORY = 20;

  /** How many characters fit side by side under the plot. */
  private static final int CHARACTERS_ACROSS = 80;

  /** The first six stay apart for colour-blind readers. */
  private static final Color[] COLOURS =
      IntStream.of(
              0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x333333, 0x7B3294,
              0x8C6D31, 0x999999, 0xB2182B, 0x9BBB2F, 0x1B3A6B, 0x00B7B7)
          .mapToObj(Color::new)
          .toArray(Color[]::new);

  private static final List<Marker> MARKERS =
      List.of(
          SeriesMarkers.CIRCLE,
          SeriesMarkers.DIAMOND,
          SeriesMarkers.SQUARE,
          SeriesMarkers.TRIANGLE_UP);

  private Panel() {}

  static void paint(Chart chart, Graphics2D graphics) {
    var drawn = chart instanceof Bars bars ? bars(bars) : curves((Curves) chart);
    if (drawn.getSeriesMap().isEmpty()) {
      graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
      graphics.setColor(Color.DARK_GRAY);
      graphics.setFont(FONT);
      graphics.drawString(drawn.getTitle() + ": no value that the axes can show", 40, HEIGHT / 2);
    } else {
      drawn.paint(graphics, WIDTH, HEIGHT);
    }
  }

  private static XYChart curves(Curves curves) {
    List<Series> shown = curves.series().stream().limit(MOST_SERIES).toList();
    Scale y = Scale.fit(curves.y(), points(shown).mapToDouble(Point::y));
    Scale x = Scale.fit(curves.x(), points(shown).mapToDouble(Point::x));
    XYChart chart = new XYChart(WIDTH, HEIGHT);
    Captions.set(
        chart,
        curves.title() + omission(curves.series().size()),
        curves.x().label(),
        curves.y().label());
    style(chart.getStyler(), y, false);
    chart.getStyler().setXAxisLogarithmic(x.logarithmic());
    chart.getStyler().setXAxisMin(x.logarithmic() ? x.least() : x.start(false));
    chart.getStyler().setXAxisMax(x.logarithmic() ? x.most() : x.end());
    chart.getStyler().setxAxisTickLabelsFormattingFunction(x.logarithmic() ? null : x::label);
    chart.getStyler().setMarkerSize(9);
    List<String> names = distinct(shown.stream().map(Series::name).toList(), LONGEST_NAME);
    for (int i = 0; i < shown.size(); i++) {
      add(chart, names.get(i), shown.get(i), i, x, y);
    }
    return chart;
  }

  private static Stream<Point> points(List<Series> series) {
    return series.stream().flatMap(one -> one.points().stream());
  }

  private static void add(XYChart chart, String name, Series series, int index, Scale x, Scale y) {
    List<Point> all = series.points();
    int stride = 1 + all.size() / MOST_POINTS;
    List<Point> points =
        IntStream.range(0, all.size())
            .filter(i -> i % stride == 0 && x.shows(all.get(i).x()))
            .mapToObj(all::get)
            .toList();
    long visible = points.stream().filter(point -> y.shows(point.y())).count();
    if (visible == 0) {
      return;
    }
    XYSeries drawn =
        chart.addSeries(
            name,
            points.stream().mapToDouble(Point::x).toArray(),
            points.stream().mapToDouble(at -> y.shows(at.y()) ? at.y() : Double.NaN).toArray());
    drawn.setLineColor(COLOURS[index]);
    drawn.setMarkerColor(COLOURS[index]);
    if (series.style() == Style.POINTS || visible == 1) {
      drawn.setXYSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.Scatter);
      drawn.setMarker(MARKERS.get(index % MARKERS.size()));
    } else {
      float[] dashes = series.style() == Style.DASHED ? new float[] {7, 5} : null;
      drawn.setMarker(SeriesMarkers.NONE);
      drawn.setLineStyle(
          new BasicStroke(2, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 10, dashes, 0));
    }
  }

  private static org.knowm.xchart.internal.chartpart.Chart<?, ?> bars(Bars bars) {
    List<Chart.Group> shown = bars.groups().stream().limit(MOST_SERIES).toList();
    List<String> categories = distinct(bars.categories(), LONGEST_CATEGORY);
    if (categories.size() > MOST_CATEGORIES || categories.size() * shown.size() > MOST_BARS) {
      return dots(bars, categories);
    }
    Scale y =
        Scale.fit(
            bars.y(),
            shown.stream().flatMap(group -> group.values().stream()).mapToDouble(value -> value));
    CategoryChart chart = new CategoryChart(WIDTH, HEIGHT);
    Captions.set(
        chart,
        bars.title() + omission(bars.groups().size()),
        bars.categoryLabel(),
        bars.y().label());
    style(chart.getStyler(), y, true);
    chart.getStyler().setLegendVisible(shown.size() > 1);
    chart.getStyler().setPlotGridVerticalLinesVisible(false);
    chart
        .getStyler()
        .setAvailableSpaceFill(Math.min(0.8, 0.15 * (1 + categories.size() * shown.size())));
    int longest = categories.stream().mapToInt(String::length).max().orElse(0);
    if ((longest + 1) * categories.size() > CHARACTERS_ACROSS) {
      chart.getStyler().setXAxisLabelRotation(90);
      chart.getStyler().setXAxisLabelAlignmentVertical(AxesChartStyler.TextAlignment.Right);
    }
    List<String> names = distinct(shown.stream().map(Chart.Group::name).toList(), LONGEST_NAME);
    for (int i = 0; i < shown.size(); i++) {
      List<Double> values = shown.get(i).values();
      if (values.stream().anyMatch(y::shows)) {
        List<Double> heights =
            values.stream()
                .map(v -> y.shows(v) ? v : y.logarithmic() ? y.start(true) : 0.0)
                .toList();
        chart.addSeries(names.get(i), categories, heights).setFillColor(COLOURS[i]);
      }
    }
    return chart;
  }

  /** Too many bars to tell apart become points, with some of the categories named. */
  private static XYChart dots(Bars bars, List<String> categories) {
    List<Series> series = new ArrayList<>();
    for (Chart.Group group : bars.groups()) {
      List<Point> points =
          IntStream.range(0, group.values().size())
              .mapToObj(i -> new Point(i, group.values().get(i)))
              .toList();
      series.add(new Series(group.name(), Style.POINTS, points));
    }
    XYChart chart =
        curves(new Curves(bars.title(), Chart.Axis.linear(bars.categoryLabel()), bars.y(), series));
    chart.getStyler().setMarkerSize(6);
    chart.getStyler().setPlotGridVerticalLinesVisible(false);
    chart.getStyler().setLegendVisible(series.size() > 1);
    chart.getStyler().setXAxisLabelRotation(90);
    chart.getStyler().setXAxisLabelAlignmentVertical(AxesChartStyler.TextAlignment.Right);
    chart.getStyler().setXAxisTickMarkSpacingHint(30);
    chart
        .getStyler()
        .setxAxisTickLabelsFormattingFunction(
            at ->
                at == Math.rint(at) && at >= 0 && at < categories.size()
                    ? categories.get(at.intValue())
                    : " ");
    return chart;
  }

  private static void style(AxesChartStyler styler, Scale y, boolean fromZero) {
    Color rule = new Color(y.logarithmic() ? 0xEBEBEB : 0xDDDDDD);
    styler.setLocale(Locale.ROOT);
    styler.setChartBackgroundColor(Color.WHITE);
    styler.setChartPadding(14);
    styler.setChartTitlePadding(8);
    styler.setAxisTickLabelsFont(FONT);
    styler.setLegendFont(FONT);
    styler.setLegendPadding(7);
    styler.setLegendBorderColor(Color.WHITE);
    styler.setPlotBorderColor(Color.GRAY);
    styler.setPlotGridLinesColor(rule);
    styler.setPlotGridLinesStroke(new BasicStroke(0.7f));
    styler.setPlotTicksMarksVisible(false);
    styler.setAxisTicksLineVisible(false);
    styler.setPlotMargin(0);
    styler.setPlotContentSize(0.95);
    styler.setYAxisLogarithmic(y.logarithmic());
    styler.setYAxisMin(y.start(fromZero));
    styler.setYAxisMax(y.end());
    // Given a formatter, XChart would put linear ticks on a logarithmic axis.
    styler.setyAxisTickLabelsFormattingFunction(y.logarithmic() ? null : y::label);
  }

  private static String omission(int series) {
    return series > MOST_SERIES ? " (first " + MOST_SERIES + " of " + series + ")" : "";
  }

  /** XChart refuses empty and repeated names. */
  private static List<String> distinct(List<String> names, int longest) {
    Set<String> used = new HashSet<>();
    List<String> distinct = new ArrayList<>();
    for (String name : names) {
      String unused = shortened(name, longest);
      while (!used.add(unused)) {
        unused += " (" + (distinct.size() + 1) + ")";
      }
      distinct.add(unused);
    }
    return distinct;
  }

  /** Cuts out the middle, since names that belong together mostly differ at an end. */
  private static String shortened(String text, int longest) {
    int[] letters = Terminal.printable(text.isEmpty() ? " " : text).codePoints().toArray();
    int half = (longest - 1) / 2;
    return letters.length <= longest
        ? new String(letters, 0, letters.length)
        : new String(letters, 0, half)
            + "\u2026"
            + new String(letters, letters.length - half, half);
  }
}
