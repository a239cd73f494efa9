package io.queuescope.agent.model.plot;

import io.queuescope.agent.model.plot.Chart.Axis;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;

/**
 * An axis fitted to its values.
 *
 * @param logarithmic false also where the values span too little for decades to mark the axis
 */
record Scale(boolean logarithmic, double least, double most) {
  private static final double LEAST_LOGARITHMIC_SPAN = 15;
  private static final double MOST_LOGARITHMIC_SPAN = 1e18;
  private static final MathContext LABEL_DIGITS = new MathContext(6);
  private static final String[] MULTIPLES = {"", "k", "M", "G", "T"};

  static Scale fit(Axis axis, DoubleStream values) {
    DoubleSummaryStatistics range =
        values.filter(value -> fits(axis.logarithmic(), value)).summaryStatistics();
    if (range.getCount() == 0) {
      return new Scale(false, 1, 1);
    }
    boolean logarithmic =
        axis.logarithmic() && range.getMax() >= LEAST_LOGARITHMIC_SPAN * range.getMin();
    double least =
        logarithmic
            ? Math.max(range.getMin(), range.getMax() / MOST_LOGARITHMIC_SPAN)
            : range.getMin();
    return new Scale(logarithmic, least, range.getMax());
  }

  private static boolean fits(boolean logarithmic, double value) {
    return Math.abs(value) < 1e300 && (!logarithmic || value > 1e-300);
  }

  boolean shows(double value) {
    return value >= least && value <= most;
  }

  /** Where the axis starts: at a decade, or at 0 unless that would hide the differences. */
  double start(boolean fromZero) {
    if (logarithmic) {
      return Math.pow(10, Math.floor(Math.log10(least) - (fromZero ? 0.1 : 0)));
    }
    return least > 0 && (fromZero || least < most / 2 || flat()) ? 0 : least;
  }

  double end() {
    if (logarithmic) {
      return Math.pow(10, Math.ceil(Math.log10(most) - 1e-9));
    }
    return flat() ? Math.max(most + Math.abs(most) / 4, most == 0 ? 1 : 0) : most;
  }

  private boolean flat() {
    return most - least <= 1e-5 * Math.abs(most);
  }

  /** A linear tick's text: 0.25, 1500, 20k, 1e-6. */
  String label(double value) {
    if (value == 0 || Math.abs(value) < 1e-9 * (most - least)) {
      return "0";
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(LABEL_DIGITS).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    if (exponent < -3 || exponent >= 3 * MULTIPLES.length) {
      return rounded.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
    }
    int power = exponent < 4 ? 0 : exponent / 3;
    return rounded.scaleByPowerOfTen(-3 * power).toPlainString() + MULTIPLES[power];
  }
}
