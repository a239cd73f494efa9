package io.queuescope.agent.model.measured;

import com.fasterxml.jackson.annotation.JsonIgnore;
import org.jspecify.annotations.Nullable;

/**
 * A measured figure that a scenario uses: a number, or else a list or map.
 *
 * @param name as in the scenario, such as {@code bottleneck.capacity_bps}
 * @param low the lower end of its 95 % interval, if it has one
 * @param entries how many entries the list or map has
 * @param content the list or map, with text for its numbers
 */
public record Input(
    String name,
    @Nullable Double value,
    @Nullable Double low,
    @Nullable Double high,
    @Nullable Integer entries,
    @JsonIgnore @Nullable Object content) {

  static Input number(String name, double value, @Nullable Double low, @Nullable Double high) {
    return new Input(name, value, low, high, null, null);
  }

  /** A number as a scenario's text. Three decimals get a fourth, lest they pass for thousands. */
  static String text(double number) {
    return Double.toString(number).replaceFirst("(?<=\\.\\d{3})(?!\\d)", "0");
  }

  /** Whether its interval has two different ends. */
  public boolean varies() {
    return low != null && high != null && low < high;
  }

  /** This figure at the low end of its interval (-1), as measured (0), or at the high end (1). */
  public Input at(int side) {
    Double end = side < 0 ? low : high;
    return side == 0 || end == null ? this : number(name, end, null, null);
  }
}
