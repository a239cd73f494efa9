package io.queuescope.models.insensitiverouting;

import java.util.Arrays;

/** A linear form that must not be negative, and what each unit of it costs. */
final class Constraint {
  final double price;
  int[] unknowns = {};
  double[] coefficients = {};

  Constraint(double price) {
    this.price = price;
  }

  /** Adds a term in an unknown that the form does not have yet. */
  Constraint plus(int unknown, double coefficient) {
    int terms = unknowns.length;
    unknowns = Arrays.copyOf(unknowns, terms + 1);
    coefficients = Arrays.copyOf(coefficients, terms + 1);
    unknowns[terms] = unknown;
    coefficients[terms] = coefficient;
    return this;
  }

  double at(double[] point) {
    double sum = 0;
    for (int term = 0; term < unknowns.length; term++) {
      sum += coefficients[term] * point[unknowns[term]];
    }
    return sum;
  }

  /** Adds a multiple of the coefficients to a vector over the unknowns. */
  void addTo(double[] vector, double factor) {
    for (int term = 0; term < unknowns.length; term++) {
      vector[unknowns[term]] += factor * coefficients[term];
    }
  }
}
