package io.queuescope.collector.internal.stats;

/**
 * The line under a set of points that lies closest to them on average (Moon, Skelly and Towsley's
 * fit).
 */
public record Envelope(double intercept, double slope) {

  /**
   * Fits the points [from, to), whose {@code x} does not fall. It is the lower hull's edge over the
   * mean x.
   */
  public static Envelope under(double[] x, double[] y, int from, int to) {
    int[] hull = new int[to - from];
    int size = 0;
    double meanX = Stats.sum(x, from, to) / (to - from);
    for (int k = from; k < to; k++) {

      if (size > 0 && x[k] == x[hull[size - 1]]) {
        if (y[k] >= y[hull[size - 1]]) {
          continue;
        }
        size--;
      }
      while (size >= 2 && !below(x, y, hull[size - 2], hull[size - 1], k)) {
        size--;
      }
      hull[size++] = k;
    }
    if (size < 2) {
      return new Envelope(Stats.min(y, from, to), 0);
    }
    int edge = 0;
    while (edge + 2 < size && x[hull[edge + 1]] < meanX) {
      edge++;
    }
    int left = hull[edge];
    int right = hull[edge + 1];
    double slope = (y[right] - y[left]) / (x[right] - x[left]);
    return new Envelope(y[left] - slope * x[left], slope);
  }

  private static boolean below(double[] x, double[] y, int left, int middle, int right) {
    return (y[middle] - y[left]) * (x[right] - x[left])
        < (y[right] - y[left]) * (x[middle] - x[left]);
  }
}
