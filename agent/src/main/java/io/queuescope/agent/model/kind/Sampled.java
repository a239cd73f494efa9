package io.queuescope.agent.model.kind;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.collector.Quantities;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import java.util.List;
import java.util.function.DoubleFunction;

/** The keys and the wording that the models which simulate rare events share. */
public final class Sampled {
  private static final double LARGEST_SEED = 0x1p53;

  private Sampled() {}

  /** Reads {@code seed}, {@code relative_error} and {@code effort}. */
  public static Precision precision(Node scenario) {
    Precision usual = Precision.DEFAULT;
    return new Precision(
        scenario.find("seed").map(Sampled::seed).orElse(usual.seed()),
        positive(scenario, "relative_error", usual.relativeError()),
        positive(scenario, "effort", usual.effort()));
  }

  private static double positive(Node scenario, String key, double usual) {
    return scenario.find(key).map(node -> node.positive(Unit.NUMBER)).orElse(usual);
  }

  private static long seed(Node node) {
    double seed = node.aCount().quantity(Unit.NUMBER);
    if (seed != Math.rint(seed) || Math.abs(seed) > LARGEST_SEED) {
      throw node.error("must be a whole number of at most 15 digits");
    }
    return (long) seed;
  }

  public static List<Double> ends(Interval interval) {
    return List.of(interval.low(), interval.high());
  }

  /** False if a simulation gave up before it could tell the value from 0. */
  public static boolean isKnown(Interval interval) {
    return interval.low() > 0 || interval.high() <= 2 * interval.value();
  }

  /** A probability for a table: a percentage, or an exponent if it is tiny. */
  public static String probability(Interval interval) {
    if (isKnown(interval)) {
      return probability(interval.value());
    }
    return interval.high() < 1 ? "below " + probability(interval.high()) : "unknown";
  }

  public static String probability(double value) {
    return value >= 1e-4 ? Quantities.percent(value) : Quantities.number(value);
  }

  /** The 95 % interval, for a table; empty if the value is exact or not known. */
  public static String range(Interval interval, DoubleFunction<String> format) {
    return interval.low() == interval.high() || !isKnown(interval)
        ? ""
        : format.apply(interval.low()) + " to " + format.apply(interval.high());
  }

  /** The range of an approximate probability, for a table. It is shown however wide it is. */
  public static String doubt(Interval interval) {
    return interval.low() == interval.high()
        ? ""
        : probability(interval.low()) + " to " + probability(interval.high());
  }

  /** What to say of a result of the reduced-load method. */
  public static String approximation(boolean converged, long samples) {
    return "The result is approximate: reduced-load treats the links as refusing independently"
        + (converged ? ". " : ", and they never came to agree. ")
        + (samples > 0
            ? "Each range also holds the 95 % interval of a short simulation; raise effort to narrow it."
            : "No simulation could check it, so its error is unknown; a higher effort may allow one.");
  }

  /** How a simulated result came about, and what to do if it fell short. */
  public static String provenance(String method, String work, boolean converged, String advice) {
    return converged
        ? "Simulated by " + method + " in " + work + "; intervals are 95 %."
        : "Not converged: "
            + method
            + " gave up after "
            + work
            + ", short of relative_error. "
            + advice;
  }
}
