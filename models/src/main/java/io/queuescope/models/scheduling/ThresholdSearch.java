package io.queuescope.models.scheduling;

import io.queuescope.models.Execution;
import io.queuescope.models.scheduling.Policy.Discipline;
import io.queuescope.models.sizes.SizeDistribution;
import io.queuescope.models.sizes.SizeDistribution.Atom;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/**
 * Finds the best threshold of two-level processor sharing. The mean can have several minima, and
 * drops at each size of a measured list, so a scan of the whole range precedes the narrowing.
 */
final class ThresholdSearch {
  private static final int SCAN_POINTS_PER_DECADE = 6;
  private static final int COMMON_SIZES = 40;
  private static final int ROUNDS = 7;
  private static final int LEADERS = 4;

  private final Workload workload;
  private final double[] measuredSizes;
  private final TreeMap<Double, Double> meanByThreshold = new TreeMap<>();

  ThresholdSearch(Workload workload) {
    this.workload = workload;
    measuredSizes = workload.sizes().atoms().stream().mapToDouble(Atom::bytes).toArray();
  }

  double best(Execution execution) {
    SizeDistribution sizes = workload.sizes();
    double small = sizes.smallBytes();
    double large = sizes.largeBytes();
    int points = (int) Math.ceil(SCAN_POINTS_PER_DECADE * Math.log10(large / small));
    DoubleStream.concat(Mesh.geometric(small, large, points), DoubleStream.of(large))
        .forEach(this::tryNear);
    sizes.atoms().stream()
        .filter(atom -> atom.bytes() > 0)
        .sorted(Comparator.comparingDouble(atom -> -atom.probability() * atom.bytes()))
        .limit(COMMON_SIZES)
        .forEach(atom -> tryNear(atom.bytes()));
    for (int round = 0; round < ROUNDS; round++) {
      execution.advance((round + 1.0) / (ROUNDS + 1));
      for (double leader : leaders()) {
        for (Double neighbour :
            Arrays.asList(meanByThreshold.lowerKey(leader), meanByThreshold.higherKey(leader))) {
          if (neighbour != null) {
            tryNear(Math.sqrt(leader * neighbour));
          }
        }
      }
    }
    return leaders().stream()
        .map(threshold -> Map.entry(threshold, mean(threshold, Mesh.FINE)))
        .min(Map.Entry.comparingByValue())
        .orElseThrow()
        .getKey();
  }

  private List<Double> leaders() {
    return meanByThreshold.entrySet().stream()
        .sorted(Map.Entry.comparingByValue())
        .limit(LEADERS)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Tries a threshold, and the measured size next below it, which ends the same flows sooner. */
  private void tryNear(double threshold) {
    meanByThreshold.computeIfAbsent(threshold, bytes -> mean(bytes, Mesh.COARSE));
    int below = -Arrays.binarySearch(measuredSizes, threshold) - 2;
    if (below >= 0 && measuredSizes[below] > 0) {
      meanByThreshold.computeIfAbsent(measuredSizes[below], bytes -> mean(bytes, Mesh.COARSE));
    }
  }

  private double mean(double threshold, Mesh mesh) {
    return workload.level(Discipline.PS, 0, threshold, 0).shareOfMean()
        + new LaterSharedLevel(workload, threshold, Double.POSITIVE_INFINITY, 0, mesh)
            .shareOfMean();
  }
}
