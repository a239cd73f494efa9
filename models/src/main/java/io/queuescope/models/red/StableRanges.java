package io.queuescope.models.red;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoublePredicate;

/**
 * Where along one parameter the flows are stable. That is not monotone, so the parameter is scanned
 * on a logarithmic scale and each change is then bisected.
 */
public final class StableRanges {
  /** Ratios between neighbours in a scan: a range narrower than that may be missed. */
  static final double FINE = 1.02;

  static final double COARSE = 1.5;

  /** The values from {@code from} to {@code to}. */
  public record Range(double from, double to) {}

  private StableRanges() {}

  /** The rising ranges within a sweep over which the system for each value is stable. */
  public static List<Range> of(DoubleFunction<TcpRed> systems, Linearisation kind, Range sweep) {
    return where(value -> systems.apply(value).stable(kind), sweep);
  }

  /** The rising ranges within a sweep over which a verdict holds. */
  public static List<Range> where(DoublePredicate stable, Range sweep) {
    if (!(sweep.from > 0 && sweep.from < sweep.to)) {
      throw new RefusedException("a sweep must rise, from above 0");
    }
    List<Range> ranges = new ArrayList<>();
    boolean holds = stable.test(sweep.from);
    for (double from = sweep.from; from < sweep.to; holds = !holds) {
      double to = firstChange(stable, from, sweep.to, FINE);
      if (holds) {
        ranges.add(new Range(from, to));
      }
      from = to;
    }
    return ranges;
  }

  /** The first value with another verdict than {@code from}; {@code to} if there is none. */
  static double firstChange(DoublePredicate verdict, double from, double to, double step) {
    boolean first = verdict.test(from);
    double same = from;
    double next = Math.min(to, from * step);
    while (verdict.test(next) == first) {
      Execution.checkCancelled();
      if (next == to) {
        return to;
      }
      same = next;
      next = Math.min(to, next * step);
    }
    while (next - same > 1e-10 * same) {
      double middle = (same + next) / 2;
      if (verdict.test(middle) == first) {
        same = middle;
      } else {
        next = middle;
      }
    }
    return next;
  }
}
