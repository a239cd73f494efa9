package io.queuescope.agent.model;

import io.queuescope.collector.Quantities;
import java.util.function.DoubleFunction;

/** Writes figures for people, by their names, which end in their units. */
public final class FigureText {
  private FigureText() {}

  public static String label(String name, String className) {
    String stem = GaugeName.of(name).stem().replace('_', ' ');
    return className.isEmpty() ? stem : stem + " (" + className + ")";
  }

  /** The unit to follow an axis's label, for values multiplied by {@link #axisScale}. */
  public static String axisUnit(String name) {
    return switch (GaugeName.of(name).unit()) {
      case "_bytes_per_second" -> " (bit/s)";
      case "_seconds" -> " (s)";
      case "_bytes" -> " (bytes)";
      case "_packets" -> " (packets)";
      case "_per_second", "_packets_per_second" -> " (1/s)";
      case "_per_byte" -> " (1/byte)";
      default -> "";
    };
  }

  public static double axisScale(String name) {
    return GaugeName.of(name).unit().equals("_bytes_per_second") ? 8 : 1;
  }

  public static DoubleFunction<String> format(String name) {
    if (name.endsWith("_bps")) {
      return Quantities::bitRate;
    }
    if (name.endsWith("load_ratio")) {
      return Quantities::number;
    }
    return switch (GaugeName.of(name).unit()) {
      case "_bytes_per_second" -> value -> Quantities.bitRate(8 * value);
      case "_seconds" -> Quantities::seconds;
      case "_bytes" -> Quantities::bytes;
      case "_ratio" -> Quantities::percent;
      case "_packets" -> value -> Quantities.number(value) + " packets";
      case "_per_second", "_packets_per_second" -> value -> Quantities.number(value) + "/s";
      case "_per_byte" -> value -> Quantities.number(value) + "/B";
      default -> Quantities::number;
    };
  }
}
