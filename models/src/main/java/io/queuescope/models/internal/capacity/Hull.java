package io.queuescope.models.internal.capacity;

import io.queuescope.models.Execution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * All facets and corners of a polytope of few classes, after which no gauge needs a linear
 * programme. It starts from a shape that is too large and cuts off each corner that does not fit
 * (the double description method). Inside, a class's rate is a share of what it gets alone.
 */
public final class Hull {
  private static final int MOST_CLASSES = 12;
  private static final int MOST_CORNERS = 2500;
  private static final double MOST_NANOS = 2.5e9;
  private static final double TOLERANCE = 1e-9;

  private static final class Corner {
    final double[] shares;
    final double total;

    /** The planes through it: first those of a zero rate, then the first shape's, then facets. */
    final BitSet planes;

    boolean fits;

    Corner(double[] shares, BitSet planes) {
      this.shares = shares;
      this.total = Arrays.stream(shares).sum();
      this.planes = planes;
    }

    boolean isWithin(Corner other) {
      for (int k = 0; k < shares.length; k++) {
        if (shares[k] > other.shares[k] + TOLERANCE) {
          return false;
        }
      }
      return true;
    }
  }

  private final double[] aloneRates;
  private final List<Facet> facets = new ArrayList<>();
  private List<Corner> corners = new ArrayList<>();

  private Hull(double[] aloneRates) {
    this.aloneRates = aloneRates;
    int classes = aloneRates.length;
    for (int axis = 0; axis <= classes; axis++) {
      double[] shares = new double[classes];
      if (axis < classes) {
        shares[axis] = classes + 1;
      }
      BitSet planes = new BitSet();
      planes.set(0, classes + 1);
      planes.clear(axis);
      corners.add(new Corner(shares, planes));
    }
  }

  /** The hull, unless it is too large to find in a few seconds. */
  public static Optional<Hull> of(Polytope polytope, double[] aloneRates) {
    if (aloneRates.length > MOST_CLASSES) {
      return Optional.empty();
    }
    Hull hull = new Hull(aloneRates.clone());
    double nanos = 0;
    while (nanos < MOST_NANOS && hull.corners.size() <= MOST_CORNERS) {
      Execution.checkCancelled();
      Optional<Corner> doubtful =
          hull.corners.stream().filter(c -> !c.fits).max(Comparator.comparingDouble(c -> c.total));
      if (doubtful.isEmpty()) {
        return Optional.of(hull);
      }
      Corner corner = doubtful.get();
      corner.fits = hull.corners.stream().anyMatch(other -> other.fits && corner.isWithin(other));
      if (!corner.fits) {
        double[] rates = hull.rates(corner);
        Facet facet = polytope.tightest(rates);
        nanos += polytope.nanosPerGauge((int) Arrays.stream(rates).filter(r -> r > 0).count());
        corner.fits = facet.load(rates) <= 1 + 10 * TOLERANCE;
        nanos += corner.fits ? 0 : hull.cut(facet);
      }
    }
    return Optional.empty();
  }

  public Facets facets() {
    return Facets.of(facets, aloneRates.length);
  }

  /** The rates at the corners that no other corner exceeds in every class. */
  public List<double[]> bestCorners() {
    List<Corner> best = new ArrayList<>();
    corners.stream()
        .sorted(Comparator.comparingDouble(corner -> -corner.total))
        .forEachOrdered(
            corner -> {
              if (best.stream().noneMatch(corner::isWithin)) {
                best.add(corner);
              }
            });
    return best.stream().map(this::rates).toList();
  }

  private double[] rates(Corner corner) {
    double[] rates = new double[aloneRates.length];
    Arrays.setAll(rates, k -> corner.shares[k] * aloneRates[k]);
    return rates;
  }

  /** Replaces the corners beyond a facet by those where it crosses edges; returns the nanos. */
  private double cut(Facet facet) {
    facets.add(facet);
    int plane = aloneRates.length + facets.size();
    double[] excess = corners.stream().mapToDouble(c -> facet.load(rates(c)) - 1).toArray();
    List<Corner> kept = new ArrayList<>();
    double nanos = 0;
    for (int out = 0; out < excess.length; out++) {
      if (excess[out] <= TOLERANCE) {
        corners.get(out).planes.set(plane, excess[out] >= -TOLERANCE);
        kept.add(corners.get(out));
        continue;
      }
      Corner beyond = corners.get(out);
      for (int in = 0; in < excess.length; in++) {
        Corner inside = corners.get(in);
        BitSet shared = (BitSet) beyond.planes.clone();
        shared.and(inside.planes);
        nanos += 30;
        if (excess[in] >= -TOLERANCE || shared.cardinality() < aloneRates.length - 1) {
          continue;
        }
        nanos += 5.0 * excess.length;
        if (isEdge(shared)) {
          double part = excess[in] / (excess[in] - excess[out]);
          double[] shares = new double[aloneRates.length];
          Arrays.setAll(shares, k -> (1 - part) * inside.shares[k] + part * beyond.shares[k]);
          shared.set(plane);
          kept.add(new Corner(shares, shared));
        }
      }
    }
    corners = kept;
    return nanos;
  }

  /** Two corners span an edge if no third lies on all the planes that they share. */
  private boolean isEdge(BitSet shared) {
    int[] planes = shared.stream().toArray();
    int onAll = 0;
    for (int at = 0; at < corners.size() && onAll <= 2; at++) {
      int matched = planes.length;
      while (matched > 0 && corners.get(at).planes.get(planes[matched - 1])) {
        matched--;
      }
      onAll += matched == 0 ? 1 : 0;
    }
    return onAll == 2;
  }
}
