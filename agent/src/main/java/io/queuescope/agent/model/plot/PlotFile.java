package io.queuescope.agent.model.plot;

import de.erichseifert.vectorgraphics2d.VectorGraphics2D;
import de.erichseifert.vectorgraphics2d.svg.SVGProcessor;
import de.erichseifert.vectorgraphics2d.util.PageSize;
import io.queuescope.probe.input.InputException;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.font.FontRenderContext;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** A picture of several charts, as SVG or PNG by the file's name. It needs no display. */
public final class PlotFile {
  private static final double PNG_SCALE = 1.5;
  private static final int MOST_IN_ONE_COLUMN = 3;
  private static final int MOST_PANELS = 12;

  private final Path file;
  private final boolean svg;

  /** Refuses a name, or a system, that cannot give a plot, before any time goes into solving. */
  public PlotFile(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    this.file = file;
    svg = name.endsWith(".svg");
    if (!svg && !name.endsWith(".png")) {
      throw new InputException(file + ": a plot's name must end in .svg or .png");
    }
    Path folder = file.toAbsolutePath().getParent();
    if (folder != null && !Files.isDirectory(folder)) {
      throw new InputException(file + ": no such directory");
    }
    requireFonts();
  }

  /** Draws the whole picture first, so that a failure leaves an existing file as it was. */
  public void write(List<Chart> charts) {
    if (charts.isEmpty()) {
      throw new InputException(file + ": this scenario gives nothing to plot");
    }
    List<Chart> shown = charts.subList(0, Math.min(charts.size(), MOST_PANELS));
    int columns = shown.size() > MOST_IN_ONE_COLUMN ? 2 : 1;
    int width = columns * Panel.WIDTH;
    int height = (shown.size() + columns - 1) / columns * Panel.HEIGHT;
    try {
      Files.write(
          file, svg ? svg(shown, columns, width, height) : png(shown, columns, width, height));
    } catch (IOException e) {
      throw InputException.ofFile(file, e);
    }
  }

  private static void requireFonts() {
    try {
      Panel.FONT.getStringBounds("0", new FontRenderContext(null, true, true));
    } catch (RuntimeException | LinkageError | InternalError e) {
      throw new IllegalStateException(
          "--plot needs fonts and a Java runtime that can draw them: on Debian, install"
              + " fontconfig, fonts-dejavu-core and libharfbuzz0b",
          e);
    }
  }

  private static byte[] png(List<Chart> charts, int columns, int width, int height)
      throws IOException {
    BufferedImage image =
        new BufferedImage(
            (int) (width * PNG_SCALE), (int) (height * PNG_SCALE), BufferedImage.TYPE_INT_RGB);
    Graphics2D graphics = image.createGraphics();
    graphics.scale(PNG_SCALE, PNG_SCALE);
    paint(graphics, charts, columns, width, height);
    graphics.dispose();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
      ImageIO.write(image, "png", out);
    }
    return bytes.toByteArray();
  }

  private static byte[] svg(List<Chart> charts, int columns, int width, int height)
      throws IOException {
    VectorGraphics2D graphics = new VectorGraphics2D();
    paint(graphics, charts, columns, width, height);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    new SVGProcessor()
        .getDocument(graphics.getCommands(), new PageSize(width, height))
        .writeTo(bytes);
    // The library takes the page's size for millimetres; the panels are laid out in pixels.
    return bytes
        .toString(StandardCharsets.UTF_8)
        .replaceFirst(" width=\"[^\"]*\"", " width=\"" + width + "\"")
        .replaceFirst(" height=\"[^\"]*\"", " height=\"" + height + "\"")
        .getBytes(StandardCharsets.UTF_8);
  }

  private static void paint(
      Graphics2D graphics, List<Chart> charts, int columns, int width, int height) {
    graphics.setColor(Color.WHITE);
    graphics.fillRect(0, 0, width, height);
    for (int i = 0; i < charts.size(); i++) {
      Graphics2D panel = (Graphics2D) graphics.create();
      panel.translate(i % columns * Panel.WIDTH, i / columns * Panel.HEIGHT);
      Panel.paint(charts.get(i), panel);
      panel.dispose();
    }
  }
}
