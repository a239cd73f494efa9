package io.queuescope.models.red;

import io.queuescope.models.queue.FiniteQueue;
import io.queuescope.models.queue.Service;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.apache.commons.math3.analysis.polynomials.PolynomialSplineFunction;

/**
 * How often a steady M/G/1 queue is busy, and how often it is full, as functions of its mean
 * length. A changing queue is taken to behave like the steady one of the same mean.
 */
record QueueLaw(
    DoubleUnaryOperator busy,
    DoubleUnaryOperator busySlope,
    DoubleUnaryOperator full,
    DoubleUnaryOperator fullSlope,
    double mostPackets) {

  private static final int KNOTS_ON_EACH_SIDE = 700;
  private static final double MOST_LOG_LOAD = 10;

  /** The inverse of the Pollaczek-Khintchine mean, in the form that also holds for M/M/1. */
  static QueueLaw unlimited(Service service) {
    double variation = service == Service.EXPONENTIAL ? 1 : 0;
    DoubleUnaryOperator root = q -> Math.sqrt(q * q + 2 * variation * q + 1);
    return new QueueLaw(
        q -> 2 * q / (q + 1 + root.applyAsDouble(q)),
        q -> {
          double r = root.applyAsDouble(q);
          return (1 + variation) / (r * (r + q + variation));
        },
        q -> 0,
        q -> 0,
        Double.POSITIVE_INFINITY);
  }

  /** Splines through exact queues, whose loads crowd near 1, where the length moves fastest. */
  static QueueLaw finite(Service service, int buffer) {
    double[] length = new double[2 * KNOTS_ON_EACH_SIDE + 3];
    double[] busy = new double[length.length];
    double[] full = new double[length.length];
    double reach = Math.log(2 * MOST_LOG_LOAD * buffer);
    int count = 1;
    for (int i = -KNOTS_ON_EACH_SIDE; i <= KNOTS_ON_EACH_SIDE; i++) {
      double load = Math.exp(Math.sinh(reach * i / KNOTS_ON_EACH_SIDE) / buffer);
      FiniteQueue.Metrics queue = new FiniteQueue(service, 1, load, 0, buffer).metrics();
      double mean = queue.utilization() * queue.responseTimeSeconds();
      // Knots that rounding could put out of order are left out.
      if (Math.min(mean - length[count - 1], buffer - mean) > 1e-11 * mean) {
        length[count] = mean;
        busy[count] = queue.utilization();
        full[count++] = queue.loss();
      }
    }
    length[count] = buffer;
    busy[count] = 1;
    full[count++] = 1;
    PolynomialSplineFunction busyAt = spline(length, busy, count);
    PolynomialSplineFunction fullAt = spline(length, full, count);
    return new QueueLaw(
        clamped(busyAt, buffer),
        clamped(busyAt.polynomialSplineDerivative(), buffer),
        clamped(fullAt, buffer),
        clamped(fullAt.polynomialSplineDerivative(), buffer),
        buffer);
  }

  private static PolynomialSplineFunction spline(double[] x, double[] y, int count) {
    return new SplineInterpolator().interpolate(Arrays.copyOf(x, count), Arrays.copyOf(y, count));
  }

  private static DoubleUnaryOperator clamped(PolynomialSplineFunction spline, int buffer) {
    return q -> Math.max(0, spline.value(q > 0 ? Math.min(q, buffer) : 0));
  }
}
