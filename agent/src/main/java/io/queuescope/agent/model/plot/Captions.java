package io.queuescope.agent.model.plot;

import io.queuescope.agent.output.Terminal;
import java.awt.Font;
import java.awt.font.FontRenderContext;
import org.knowm.xchart.internal.chartpart.Chart;
import org.knowm.xchart.style.AxesChartStyler;

/**
 * Fits a panel's title and axis labels: by smaller type first, and then by dropping whole words.
 */
final class Captions {
  /** The title is centred over the plot, which the widest legend pushes to the left. */
  private static final int ACROSS_PIXELS = 700;

  private static final int UPRIGHT_PIXELS = 330;
  private static final int SMALLEST_POINTS = 10;
  private static final int MOST_CHARACTERS = 200;
  private static final FontRenderContext MEASURE = new FontRenderContext(null, true, true);

  private Captions() {}

  static void set(Chart<? extends AxesChartStyler, ?> chart, String title, String x, String y) {
    Font titleFont = fitted(title, Panel.FONT.deriveFont(Font.BOLD, 15), ACROSS_PIXELS);
    Font axisFont = fitted(y, fitted(x, Panel.FONT.deriveFont(13f), ACROSS_PIXELS), UPRIGHT_PIXELS);
    chart.getStyler().setChartTitleFont(titleFont);
    chart.getStyler().setAxisTitleFont(axisFont);
    chart.setTitle(cut(title, titleFont, ACROSS_PIXELS));
    chart.setXAxisTitle(cut(x, axisFont, ACROSS_PIXELS));
    chart.setYAxisTitle(cut(y, axisFont, UPRIGHT_PIXELS));
  }

  private static Font fitted(String text, Font largest, int pixels) {
    Font font = largest;
    while (font.getSize() > SMALLEST_POINTS && !fits(text, font, pixels)) {
      font = font.deriveFont(font.getSize() - 1f);
    }
    return font;
  }

  private static String cut(String text, Font font, int pixels) {
    String kept = Terminal.printable(text.isEmpty() ? " " : text);
    String ending = "";
    while (!fits(kept + ending, font, pixels)) {
      int space = kept.lastIndexOf(' ', MOST_CHARACTERS);
      int end =
          space > 0 ? space : kept.offsetByCodePoints(Math.min(kept.length(), MOST_CHARACTERS), -1);
      kept = kept.substring(0, end);
      ending = " \u2026";
    }
    return kept + ending;
  }

  private static boolean fits(String text, Font font, int pixels) {
    return text.length() <= MOST_CHARACTERS
        && font.getStringBounds(text, MEASURE).getWidth() <= pixels;
  }
}
