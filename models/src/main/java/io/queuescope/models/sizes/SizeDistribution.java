package io.queuescope.models.sizes;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** The law of a flow's size S, in bytes. Implementations are immutable. */
public sealed interface SizeDistribution permits BoundedPareto, Empirical, Hyperexponential {
  /** A size that occurs with a probability above 0. */
  record Atom(double bytes, double probability) {}

  /** E[S]. */
  default double meanBytes() {
    return truncatedMean(Double.POSITIVE_INFINITY);
  }

  /** P(S &gt; bytes). */
  double survival(double bytes);

  /** E[min(S, bytes)]. */
  double truncatedMean(double bytes);

  /** E[min(S, bytes)²]. */
  double truncatedSecondMoment(double bytes);

  /** E[f(S); aboveBytes &lt; S ≤ upToBytes], for an f that is smooth between the two. */
  double expectation(DoubleUnaryOperator f, double aboveBytes, double upToBytes);

  /** The least size, or one above 0 below which at most 1 % of the flows lie. */
  double smallBytes();

  /** The greatest size, or one beyond which the flows are lost in rounding. */
  double largeBytes();

  /** The sizes at which {@link #survival} jumps, rising. */
  default List<Atom> atoms() {
    return List.of();
  }
}
