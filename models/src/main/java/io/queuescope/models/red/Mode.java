package io.queuescope.models.red;

/**
 * The rightmost root z of a characteristic equation: a small disturbance goes as exp(z t) in the
 * end.
 *
 * @param imagPerSecond not negative
 */
public record Mode(double realPerSecond, double imagPerSecond) {
  public boolean stable() {
    return realPerSecond < 0;
  }

  public boolean oscillatory() {
    return imagPerSecond > 0;
  }

  /** Infinite if it does not oscillate. */
  public double periodSeconds() {
    return 2 * Math.PI / imagPerSecond;
  }
}
