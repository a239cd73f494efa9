package io.queuescope.models.diffserv;

import io.queuescope.models.Execution;
import io.queuescope.models.diffserv.Queueing.Buffer;
import io.queuescope.models.diffserv.Queueing.Discarding;
import java.util.Arrays;
import java.util.List;

/**
 * The Markov chain of the buffers' contents, for Poisson packets of exponential length. It is
 * solved by the elimination of Grassmann, Taksar and Heyman within its band; that never subtracts,
 * so the tiny losses of the best levels keep all their digits. Not thread-safe.
 *
 * <p>A stream is the packets of one level into one buffer, numbered buffer × levels + level - 1.
 */
final class BufferChain {
  private static final double MOST_STATES = 250_000;
  private static final double MOST_MULTIPLICATIONS = 4e8;
  private static final int RESCALE_BITS = 500;

  /** For each stream the shares lost and admitted, of which either may be tiny. */
  static final class Outcome {
    final double[] lost;
    final double[] admitted;
    final double[] meanQueuePackets;

    Outcome(int buffers, int levels) {
      lost = new double[buffers * levels];
      admitted = new double[buffers * levels];
      meanQueuePackets = new double[buffers];
    }
  }

  private final List<Buffer> buffers;
  private final List<Contents> contents;
  private final int levels;
  private final int[] strides;
  private final int band;

  /** [buffer][state]: how many levels, from the worst, are turned away. */
  private final byte[][] barred;

  /** [state][band + d]: the rate from a state to the one d places on. */
  private final double[][] rates;

  BufferChain(Queueing queueing, List<Contents> contents, int levels) {
    buffers = queueing.buffers();
    this.contents = contents;
    this.levels = levels;
    int first = contents.get(0).count();
    int second = buffers.size() == 1 ? 1 : contents.get(1).count();
    band = Math.min(first, second);
    strides = first >= second ? new int[] {band, 1} : new int[] {1, band};
    rates = new double[first * second][2 * band + 1];
    barred = new byte[buffers.size()][rates.length];
    boolean dependent = buffers.size() == 2 && queueing.discarding() == Discarding.DEPENDENT;
    for (int own = 0; own < buffers.size(); own++) {
      long otherSize = dependent ? buffers.get(1 - own).size() : 1;
      for (int state = 0; state < rates.length; state++) {
        long other = dependent ? content(state, 1 - own) : 0;
        long filling = content(state, own) * otherSize + other * buffers.get(own).size();
        for (int limit : buffers.get(own).limits()) {
          if (filling >= limit * otherSize) {
            barred[own][state]++;
          }
        }
      }
    }
  }

  /** Whether the buffers can be followed packet by packet. */
  static boolean isAffordable(Queueing queueing) {
    List<Buffer> buffers = queueing.buffers();
    double first = buffers.get(0).size() + 1.0;
    double second = buffers.size() == 1 ? 1 : buffers.get(1).size() + 1.0;
    double narrow = Math.min(first, second);
    double states = first * second;
    return states <= MOST_STATES
        && states * narrow * narrow <= MOST_MULTIPLICATIONS
        && states * (16 * narrow + 50) <= Runtime.getRuntime().maxMemory() / 2.0;
  }

  /** About how long one solution takes on one core. */
  double nanos() {
    return rates.length * (60 + band * (8 + 0.5 * band));
  }

  private int content(int state, int buffer) {
    return contents.get(buffer).packets(place(state, buffer));
  }

  private int place(int state, int buffer) {
    return state / strides[buffer] % contents.get(buffer).count();
  }

  /** Solves for the streams' loads: their rates over the link's capacity. */
  Outcome solve(double[] loads) {
    setRates(loads);
    eliminate();
    double[] weights = substitute();
    double total = Arrays.stream(weights).sum();
    Outcome outcome = new Outcome(buffers.size(), levels);
    for (int buffer = 0; buffer < buffers.size(); buffer++) {
      double[] byBarred = new double[levels + 1];
      for (int state = 0; state < weights.length; state++) {
        byBarred[barred[buffer][state]] += weights[state] / total;
        outcome.meanQueuePackets[buffer] += content(state, buffer) * weights[state] / total;
      }
      for (int level = 1; level <= levels; level++) {
        int stream = buffer * levels + level - 1;
        outcome.admitted[stream] = Math.min(1, Arrays.stream(byBarred, 0, level).sum());
        outcome.lost[stream] = Math.min(1, Arrays.stream(byBarred, level, levels + 1).sum());
      }
    }
    return outcome;
  }

  private void setRates(double[] loads) {
    Arrays.stream(rates).forEach(row -> Arrays.fill(row, 0));
    double weights = buffers.stream().mapToDouble(Buffer::weight).sum();
    for (int buffer = 0; buffer < buffers.size(); buffer++) {
      double[] admittedLoad = new double[levels + 1];
      for (int worst = levels - 1; worst >= 0; worst--) {
        admittedLoad[worst] = admittedLoad[worst + 1] + loads[buffer * levels + worst];
      }
      for (int state = 0; state < rates.length; state++) {
        int place = place(state, buffer);
        boolean alone = buffers.size() == 1 || place(state, 1 - buffer) == 0;
        double arriving = admittedLoad[barred[buffer][state]];
        double leaving = place == 0 ? 0 : alone ? 1 : buffers.get(buffer).weight() / weights;
        Contents grid = contents.get(buffer);
        rates[state][band + strides[buffer]] += grid.rising(place, arriving, leaving);
        rates[state][band - strides[buffer]] += grid.falling(place, arriving, leaving);
      }
    }
  }

  /**
   * Removes the states from the last one down, leaving each one's rate of leaving at its centre.
   */
  private void eliminate() {
    double[] shifted = new double[2 * band + 1];
    for (int state = rates.length - 1; state > 0; state--) {
      if (state % 256 == 0) {
        Execution.checkCancelled();
      }
      double[] row = rates[state];
      double leaving = 0;
      for (int at = 0; at < band; at++) {
        // Subnormal numbers are slow, and nothing that small matters.
        row[at] = row[at] < 1e-150 ? 0 : row[at];
        leaving += row[at];
      }
      row[band] = leaving;
      for (int back = 1; back <= Math.min(band, state); back++) {
        double[] earlier = rates[state - back];
        double share = earlier[band + back] / leaving;
        if (share > 1e-150) {
          // The compiler vectorises the loop only if both arrays have the same index.
          System.arraycopy(row, 0, shifted, back, band);
          for (int at = back; at < back + band; at++) {
            earlier[at] += share * shifted[at];
          }
        }
      }
    }
  }

  /** The unnormalised probabilities. In overload they outgrow a double, so they are rescaled. */
  private double[] substitute() {
    double[] weights = new double[rates.length];
    int[] rescalings = new int[rates.length];
    int scale = 0;
    weights[0] = 1;
    for (int state = 1; state < rates.length; state++) {
      double entering = 0;
      for (int back = 1; back <= Math.min(band, state); back++) {
        entering += weights[state - back] * rates[state - back][band + back];
      }
      weights[state] = entering < 1e-300 ? 0 : entering / rates[state][band];
      rescalings[state] = scale;
      if (Math.getExponent(weights[state]) > RESCALE_BITS) {
        scale++;
        for (int recent = Math.max(0, state - band); recent <= state; recent++) {
          weights[recent] = Math.scalb(weights[recent], -RESCALE_BITS);
          rescalings[recent] = scale;
        }
      }
    }
    for (int state = 0; state < weights.length && rescalings[state] < scale; state++) {
      weights[state] = Math.scalb(weights[state], RESCALE_BITS * (rescalings[state] - scale));
    }
    return weights;
  }
}
