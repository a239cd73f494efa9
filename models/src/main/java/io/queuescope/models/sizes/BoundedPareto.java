package io.queuescope.models.sizes;

import io.queuescope.models.RefusedException;
import java.util.function.DoubleUnaryOperator;

/** Sizes between two bounds, with a density proportional to size^-(shape + 1). */
public record BoundedPareto(double minBytes, double maxBytes, double shape)
    implements SizeDistribution {
  public BoundedPareto {
    Sizes.check(minBytes, "min");
    Sizes.check(maxBytes, "max");
    if (maxBytes <= minBytes) {
      throw new RefusedException("max must be above min");
    }
    if (!(shape > 0 && shape <= 100)) {
      throw new RefusedException("shape must be above 0 and at most 100");
    }
  }

  @Override
  public double survival(double bytes) {
    if (bytes <= minBytes) {
      return 1;
    }
    if (bytes >= maxBytes) {
      return 0;
    }
    return Math.pow(minBytes / bytes, shape)
        * -Math.expm1(shape * Math.log(bytes / maxBytes))
        / mass();
  }

  @Override
  public double truncatedMean(double bytes) {
    return truncatedMoment(1, bytes);
  }

  @Override
  public double truncatedSecondMoment(double bytes) {
    return truncatedMoment(2, bytes);
  }

  private double truncatedMoment(int order, double bytes) {
    if (bytes <= minBytes) {
      return Math.pow(bytes, order);
    }
    double cut = Math.min(bytes, maxBytes);
    double span = Math.log(cut / minBytes);
    double power = order - shape;
    // expm1 keeps this accurate as the shape nears the order, where it becomes the logarithm.
    double integral = power == 0 ? span : Math.expm1(power * span) / power;
    return Math.pow(minBytes, order) * shape * integral / mass()
        + Math.pow(cut, order) * survival(cut);
  }

  /** The share of an unbounded Pareto law that lies below the upper bound. */
  private double mass() {
    return -Math.expm1(shape * Math.log(minBytes / maxBytes));
  }

  @Override
  public double expectation(DoubleUnaryOperator f, double aboveBytes, double upToBytes) {
    return Sizes.integrateOverLog(
            x -> f.applyAsDouble(x) * Math.pow(minBytes / x, shape),
            Math.max(aboveBytes, minBytes),
            Math.min(upToBytes, maxBytes))
        * shape
        / mass();
  }

  @Override
  public double smallBytes() {
    return minBytes;
  }

  @Override
  public double largeBytes() {
    return maxBytes;
  }
}
