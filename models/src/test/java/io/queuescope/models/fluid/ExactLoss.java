package io.queuescope.models.fluid;

import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * The loss of one buffer without simulation. A thin layer of buffer passes or turns back a rising
 * or falling level; doubling the layer gives the whole buffer, and the boundaries close the chain.
 */
final class ExactLoss {
  private static final int DOUBLINGS = 30;

  private final RealMatrix perByte;
  private final int[] up;
  private final int[] down;
  private final double spare;
  private final double mean;

  /** No state's rate may equal the capacity. */
  private ExactLoss(double[][] transitions, double[] ratesBps, double meanBps, double capacityBps) {
    int size = ratesBps.length;
    perByte = new Array2DRowRealMatrix(size, size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        double rate = transitions[i][j] * 8 / Math.abs(ratesBps[i] - capacityBps);
        perByte.addToEntry(i, j, rate);
        perByte.addToEntry(i, i, -rate);
      }
    }
    up = IntStream.range(0, size).filter(i -> ratesBps[i] > capacityBps).toArray();
    down = IntStream.range(0, size).filter(i -> ratesBps[i] < capacityBps).toArray();
    spare = capacityBps - meanBps;
    mean = meanBps;
  }

  /** One source with any chain, or any number of two-state sources that are silent in state 0. */
  static ExactLoss of(Source source, double meanBps, double capacityBps) {
    int size = source.count() == 1 ? source.ratesBps().size() : source.count() + 1;
    double[][] transitions = new double[size][size];
    double[] rates = new double[size];
    for (int i = 0; i < size; i++) {
      if (source.count() == 1) {
        rates[i] = source.ratesBps().get(i);
        transitions[i] = source.transitions().get(i).stream().mapToDouble(rate -> rate).toArray();
      } else {
        rates[i] = i * source.ratesBps().get(1);
        transitions[i][Math.min(size - 1, i + 1)] +=
            (size - 1 - i) * source.transitions().get(0).get(1);
        transitions[i][Math.max(0, i - 1)] += i * source.transitions().get(1).get(0);
      }
    }
    return new ExactLoss(transitions, rates, meanBps, capacityBps);
  }

  double fraction(double bufferBytes) {
    RealMatrix thin = perByte.scalarMultiply(Math.scalb(bufferBytes, -DOUBLINGS));
    RealMatrix rises = identity(up).add(thin.getSubMatrix(up, up));
    RealMatrix falls = identity(down).add(thin.getSubMatrix(down, down));
    RealMatrix turnsDown = thin.getSubMatrix(up, down);
    RealMatrix turnsUp = thin.getSubMatrix(down, up);
    for (int i = 0; i < DOUBLINGS; i++) {
      RealMatrix midUp = rises.multiply(repeated(turnsDown.multiply(turnsUp)));
      RealMatrix midDown = falls.multiply(repeated(turnsUp.multiply(turnsDown)));
      RealMatrix nextTurnsDown = turnsDown.add(midUp.multiply(turnsDown).multiply(falls));
      turnsUp = turnsUp.add(midDown.multiply(turnsUp).multiply(rises));
      turnsDown = nextTurnsDown;
      rises = midUp.multiply(rises);
      falls = midDown.multiply(falls);
    }
    // The bytes lost at the top and left unused at the bottom, by the state in which each is
    // reached.
    RealMatrix lost = inverse(perByte.getSubMatrix(up, up).scalarMultiply(-1));
    RealMatrix unused = inverse(perByte.getSubMatrix(down, down).scalarMultiply(-1));
    RealMatrix leavesTop = lost.multiply(perByte.getSubMatrix(up, down));
    RealMatrix toTop =
        unused
            .multiply(perByte.getSubMatrix(down, up))
            .multiply(rises)
            .multiply(repeated(leavesTop.multiply(turnsUp)));
    RealMatrix cycle =
        unused
            .multiply(perByte.getSubMatrix(down, up))
            .multiply(turnsDown)
            .add(toTop.multiply(leavesTop).multiply(falls));
    for (int i = 0; i < 12; i++) {
      cycle = cycle.multiply(cycle);
    }
    RealMatrix atBottom = cycle.getRowMatrix(down.length - 1);
    double lostOverUnused =
        atBottom.multiply(toTop).multiply(lost).transpose().getNorm()
            / atBottom.multiply(unused).transpose().getNorm();
    // The unused capacity exceeds the loss by the spare capacity.
    return spare * lostOverUnused / (1 - lostOverUnused) / mean;
  }

  private static RealMatrix identity(int[] states) {
    return MatrixUtils.createRealIdentityMatrix(states.length);
  }

  private static RealMatrix repeated(RealMatrix loop) {
    return inverse(MatrixUtils.createRealIdentityMatrix(loop.getRowDimension()).subtract(loop));
  }

  private static RealMatrix inverse(RealMatrix matrix) {
    return new LUDecomposition(matrix, 0).getSolver().getInverse();
  }
}
