package io.queuescope.models.internal.sampling;

import java.util.ArrayList;
import java.util.List;

/** A known constant plus weighted means of sampled outputs, built up term by term. */
public final class Sum {
  record Term(Stratum stratum, int output, double weight, double spread) {}

  private final List<Term> terms = new ArrayList<>();
  private double constant;

  public Sum plus(double known) {
    constant += known;
    return this;
  }

  /** Adds {@code weight} times the mean of an output whose range is not known. */
  public Sum plus(double weight, Stratum stratum, int output) {
    return plusBounded(weight, stratum, output, 0);
  }

  /**
   * Adds {@code weight} times the mean of an output whose values differ by at most {@code spread}.
   * The interval then allows for values too rare to have been seen yet, so that a run of equal
   * observations is not mistaken for certainty.
   */
  public Sum plusBounded(double weight, Stratum stratum, int output, double spread) {
    terms.add(new Term(stratum, output, weight, spread));
    return this;
  }

  /** Adds {@code weight} times all that {@code other} holds now. */
  public Sum plus(double weight, Sum other) {
    for (Term term : other.terms) {
      plusBounded(weight * term.weight(), term.stratum(), term.output(), term.spread());
    }
    return plus(weight * other.constant);
  }

  List<Term> terms() {
    return terms;
  }

  double value() {
    double value = constant;
    for (Term term : terms) {
      value += term.weight() * term.stratum().mean(term.output());
    }
    return value;
  }
}
