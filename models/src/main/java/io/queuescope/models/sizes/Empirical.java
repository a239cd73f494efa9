package io.queuescope.models.sizes;

import io.queuescope.models.RefusedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Measured sizes, each entry equally likely. */
public final class Empirical implements SizeDistribution {
  private final double[] sorted;
  private final double[] sumBefore;
  private final double[] squaresBefore;
  private final List<Atom> atoms;

  /** Takes sizes in any order, with repeats. Some may be 0, as flows without payload are. */
  public Empirical(double... sizesBytes) {
    sorted = sizesBytes.clone();
    Arrays.sort(sorted);
    if (sorted.length == 0 || sorted[sorted.length - 1] == 0) {
      throw new RefusedException("sizes must hold a size above 0");
    }
    sumBefore = new double[sorted.length + 1];
    squaresBefore = new double[sorted.length + 1];
    List<Atom> distinct = new ArrayList<>();
    int firstEqual = 0;
    for (int i = 0; i < sorted.length; i++) {
      if (sorted[i] != 0) {
        Sizes.check(sorted[i], "each of sizes");
      }
      sumBefore[i + 1] = sumBefore[i] + sorted[i];
      squaresBefore[i + 1] = squaresBefore[i] + sorted[i] * sorted[i];
      if (i + 1 == sorted.length || sorted[i + 1] > sorted[i]) {
        distinct.add(new Atom(sorted[i], (i + 1.0 - firstEqual) / sorted.length));
        firstEqual = i + 1;
      }
    }
    atoms = List.copyOf(distinct);
  }

  private int countUpTo(double bytes) {
    int low = 0;
    int high = sorted.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] <= bytes) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  @Override
  public double survival(double bytes) {
    return (double) (sorted.length - countUpTo(bytes)) / sorted.length;
  }

  @Override
  public double truncatedMean(double bytes) {
    double cut = Math.min(bytes, largeBytes());
    int count = countUpTo(cut);
    return (sumBefore[count] + (sorted.length - count) * cut) / sorted.length;
  }

  @Override
  public double truncatedSecondMoment(double bytes) {
    double cut = Math.min(bytes, largeBytes());
    int count = countUpTo(cut);
    return (squaresBefore[count] + (sorted.length - count) * cut * cut) / sorted.length;
  }

  @Override
  public double expectation(DoubleUnaryOperator f, double aboveBytes, double upToBytes) {
    return Arrays.stream(sorted, countUpTo(aboveBytes), countUpTo(Math.max(aboveBytes, upToBytes)))
            .map(f)
            .sum()
        / sorted.length;
  }

  @Override
  public double smallBytes() {
    return sorted[countUpTo(0)];
  }

  @Override
  public double largeBytes() {
    return sorted[sorted.length - 1];
  }

  @Override
  public List<Atom> atoms() {
    return atoms;
  }
}
