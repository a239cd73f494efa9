package io.queuescope.agent.model.plot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.abort;

import io.queuescope.agent.model.plot.Chart.Axis;
import io.queuescope.agent.model.plot.Chart.Bars;
import io.queuescope.agent.model.plot.Chart.Curves;
import io.queuescope.agent.model.plot.Chart.Group;
import io.queuescope.agent.model.plot.Chart.Point;
import io.queuescope.agent.model.plot.Chart.Series;
import io.queuescope.agent.model.plot.Chart.Style;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.knowm.xchart.XYChart;

class PlotFileTest {
  private static final int FIRST_COLOUR = 0xFF0072B2;

  @TempDir Path folder;

  private static PlotFile plotFile(Path file) {
    try {
      return new PlotFile(file);
    } catch (IllegalStateException noFonts) {
      return abort(noFonts.getMessage());
    }
  }

  private static Chart bars(int categories, int groups, Axis axis) {
    return new Bars(
        "Blocking",
        "channel",
        IntStream.range(0, categories).mapToObj(i -> "channel-" + i).toList(),
        axis,
        IntStream.range(0, groups)
            .mapToObj(
                g ->
                    new Group(
                        "<script>&town",
                        IntStream.range(0, categories)
                            .mapToObj(i -> i == 1 ? 0 : Math.exp(-g - 9.0 * i / categories))
                            .toList()))
            .toList());
  }

  private static Chart curves(int count, Axis axis, double... ys) {
    return new Curves(
        "Curves",
        axis,
        axis,
        IntStream.range(0, count)
            .mapToObj(
                s ->
                    new Series(
                        "a very long name that goes on and on, for series " + s,
                        Style.values()[s % 3],
                        IntStream.range(0, ys.length)
                            .mapToObj(i -> new Point(Math.pow(3, i), ys[i] * (s + 1)))
                            .toList()))
            .toList());
  }

  private static List<Chart> awkwardCharts() {
    return List.of(
        bars(5, 2, Axis.log("probability")),
        bars(25, 1, Axis.linear("probability")),
        bars(300, 2, Axis.log("probability")),
        curves(40, Axis.log("log"), 1e-9, 1e-7, 0, 1e-3, 0.01, Double.NaN, 0.1),
        curves(1, Axis.log("one point"), 5e6),
        curves(1, Axis.linear("flat"), 0, 0, Double.POSITIVE_INFINITY),
        curves(2, Axis.log("vast"), 1e-290, 1e-20, 1e-10, 1),
        curves(1, Axis.log("nothing"), 0, -1));
  }

  @Test
  void everyPanelWithAValueShowsItsFirstSeries() throws IOException {
    Path file = folder.resolve("plot.PNG");
    plotFile(file).write(awkwardCharts());

    BufferedImage image = ImageIO.read(file.toFile());
    int width = image.getWidth() / 2;
    int height = image.getHeight() / 4;
    for (int panel = 0; panel < 8; panel++) {
      // The left two thirds leave out the legend.
      int[] pixels =
          image.getRGB(
              panel % 2 * width, panel / 2 * height, width * 2 / 3, height, null, 0, width);
      assertThat(IntStream.of(pixels).anyMatch(pixel -> pixel == FIRST_COLOUR))
          .as("panel %d", panel)
          .isEqualTo(panel < 7);
    }
  }

  @Test
  void aLongTitleShrinksAndIsThenCutBetweenWords() {
    plotFile(folder.resolve("fonts.svg"));
    XYChart chart = new XYChart(Panel.WIDTH, Panel.HEIGHT);
    String title =
        "Flow throughput as all traffic grows (approximate), from the slowest class to the fastest";

    Captions.set(chart, title, "x", "y");
    assertThat(chart.getTitle()).isEqualTo(title);
    Captions.set(chart, "throughput ".repeat(100), "x".repeat(1000), "y");
    assertThat(chart.getTitle()).matches("(throughput )+\u2026");
  }

  @Test
  void svgHoldsNoMarkupFromNames() throws IOException {
    Path file = folder.resolve("plot.svg");
    plotFile(file).write(List.of(bars(5, 2, Axis.log("p")), curves(2, Axis.linear("x"), 1, 2)));

    assertThat(Files.readString(file))
        .contains("<svg", "width=\"900\"", "height=\"840\"", "rgb(0,114,178)")
        .doesNotContain("<script", "NaN");
  }

  @Test
  void refusesOtherFormatsAndMissingFolders() {
    assertThatThrownBy(() -> new PlotFile(folder.resolve("plot.pdf")))
        .hasMessageContaining(".svg or .png");
    assertThatThrownBy(() -> new PlotFile(folder.resolve("absent/plot.png")))
        .hasMessageContaining("no such directory");
  }

  @Test
  void ticksAreShort() {
    Scale scale = new Scale(false, 0, 1);
    assertThat(List.of(0.1 + 0.2, 1500.0, 2.5e7, 1e-6).stream().map(scale::label))
        .containsExactly("0.3", "1500", "25M", "1e-6");
  }
}
