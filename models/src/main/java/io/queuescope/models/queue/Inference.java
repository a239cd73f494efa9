package io.queuescope.models.queue;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a scheme makes of an observation.
 *
 * @param solutions every queue that fits, by rising load; empty if there is a reason
 * @param reason starts with {@code no solution} if nothing fits, or with {@code not identifiable}
 *     if the observation leaves the queue open
 */
public record Inference(List<Solution> solutions, @Nullable String reason) {
  /** The share of the load by which rounding may push the cross traffic below 0. */
  private static final double ROUNDING = 1e-6;

  /**
   * A queue that explains the observation.
   *
   * @param bufferRealPackets the buffer as solved for, at least 1, counting the packet in service
   * @param bufferPackets its nearest integer
   */
  public record Solution(
      double load,
      double crossRatePps,
      double serviceRatePps,
      double bufferRealPackets,
      long bufferPackets) {}

  /** A root of a scheme's equations, which may yet need negative cross traffic. */
  record Candidate(double load, double serviceRatePps, double buffer) {
    boolean carries(double probeRatePps) {
      return load * serviceRatePps * (1 + ROUNDING) >= probeRatePps;
    }
  }

  static Inference noSolution(String why) {
    return new Inference(List.of(), "no solution: " + why);
  }

  static Inference notIdentifiable(String why) {
    return new Inference(List.of(), "not identifiable: " + why);
  }

  static Inference of(List<Candidate> candidates, double probeRatePps) {
    List<Solution> solutions = new ArrayList<>();
    for (Candidate root : candidates) {
      double offeredPps = root.load * root.serviceRatePps;
      if (!(root.serviceRatePps > 0 && Double.isFinite(offeredPps))) {
        return noSolution("these metrics give no positive, finite service rate");
      }
      if (root.carries(probeRatePps)) {
        double buffer = Math.max(1, root.buffer);
        double crossPps = Math.max(0, offeredPps - probeRatePps);
        solutions.add(
            new Solution(root.load, crossPps, root.serviceRatePps, buffer, Math.round(buffer)));
      }
    }
    solutions.sort(Comparator.comparingDouble(Solution::load));
    return solutions.isEmpty()
        ? noSolution("these metrics need less traffic than the probes alone bring")
        : new Inference(List.copyOf(solutions), null);
  }
}
