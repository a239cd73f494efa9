package io.queuescope.models.red;

import io.queuescope.models.RefusedException;

/**
 * Random early detection, without its packet counter. Thresholds apply to the averaged queue.
 *
 * @param weight the share of each arrival's queue length in the average
 * @param gentle whether the drop probability rises linearly to 1 at twice the upper threshold,
 *     instead of jumping there
 */
public record RedSettings(
    double minThresholdPackets,
    double maxThresholdPackets,
    double maxProbability,
    double weight,
    boolean gentle) {

  /**
   * In time, the jump at the upper threshold is a ramp over this share of it. An average that
   * settles in the jump would otherwise cross it ever faster.
   */
  private static final double JUMP_WIDTH = 1e-5;

  public RedSettings {
    if (!(minThresholdPackets >= 0 && minThresholdPackets < maxThresholdPackets)) {
      throw new RefusedException("min_threshold must be at least 0 and below max_threshold");
    }
    Limits.require("max_threshold", maxThresholdPackets, 1e-6, 1e9);
    Limits.require("max_probability", maxProbability, Limits.LEAST_SHARE, 1);
    Limits.require("weight", weight, Limits.LEAST_SHARE, 1);
  }

  public RedSettings withWeight(double other) {
    return new RedSettings(minThresholdPackets, maxThresholdPackets, maxProbability, other, gentle);
  }

  public RedSettings withMaxProbability(double other) {
    return new RedSettings(minThresholdPackets, maxThresholdPackets, other, weight, gentle);
  }

  Region regionAt(double average) {
    if (average <= maxThresholdPackets) {
      return average <= minThresholdPackets ? Region.BELOW : Region.LINEAR;
    }
    return average < maxThresholdPackets + upperWidth() ? Region.GENTLE : Region.SATURATED;
  }

  double dropAt(double average) {
    Region region = regionAt(average);
    return switch (region) {
      case BELOW -> 0;
      case LINEAR -> slopeIn(region) * (average - minThresholdPackets);
      case GENTLE -> maxProbability + slopeIn(region) * (average - maxThresholdPackets);
      case SATURATED -> 1;
    };
  }

  /** The average at which a drop probability above 0 is reached. */
  double averageAt(double drop) {
    return drop <= maxProbability
        ? minThresholdPackets + drop / slopeIn(Region.LINEAR)
        : maxThresholdPackets + (drop - maxProbability) / slopeIn(Region.GENTLE);
  }

  double slopeIn(Region region) {
    return switch (region) {
      case BELOW, SATURATED -> 0;
      case LINEAR -> maxProbability / (maxThresholdPackets - minThresholdPackets);
      case GENTLE -> (1 - maxProbability) / upperWidth();
    };
  }

  private double upperWidth() {
    return maxThresholdPackets * (gentle ? 1 : JUMP_WIDTH);
  }
}
