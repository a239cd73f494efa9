package io.queuescope.models.internal.flows;

import io.queuescope.models.RefusedException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;

/** The refusals that the flow-level models have in common. */
public final class FlowChecks {
  private FlowChecks() {}

  /** The range is far wider than any network needs, and keeps products of inputs finite. */
  public static void positive(double value, String what) {
    if (!(value > 0)) {
      throw new RefusedException(what + " must be above 0");
    }
    if (value < 1e-20 || value > 1e20) {
      throw new RefusedException(what + " must be between 1e-20 and 1e20");
    }
  }

  /** A copy of a list of 1 to {@code most} items with different names. */
  public static <T> List<T> named(List<T> items, Function<T, String> name, int most, String what) {
    if (items.isEmpty() || items.size() > most) {
      throw new RefusedException(what + ": give 1 to " + most + ", not " + items.size());
    }
    Set<String> seen = new HashSet<>();
    for (T item : items) {
      if (!seen.add(name.apply(item))) {
        throw new RefusedException(what + ": '" + name.apply(item) + "' is given twice");
      }
    }
    return List.copyOf(items);
  }

  /** The margin keeps rounding from letting in a traffic that equals the capacity. */
  public static void notOverloaded(double load, String what) {
    if (load >= 1 - 1e-12) {
      throw new RefusedException(
          String.format(
              Locale.ROOT,
              "overload: the traffic is %.1f %% of the capacity of %s, so flows pile up without end",
              100 * load,
              what));
    }
  }
}
