package io.queuescope.models.internal.flows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Follows every flow's remaining work, so it assumes nothing about the size distribution. */
public final class FlowSimulation {
  /** The simulated network. Flows are counted by place, such as a class at a server. */
  public interface Network {
    /** Where a new flow of class k goes, or -1 if it is lost. */
    int place(int k, int[] flows, SplittableRandom random);

    /** The rate of one flow in a place that has some. */
    double rate(int place, int[] flows);
  }

  /** Draws the size of a flow of class k. */
  public interface Sizes {
    double draw(int k, SplittableRandom random);
  }

  /** Time averages by place, and the share of all arrivals that was lost. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Averages(double[] flows, double[] squares, double blocking) {}

  private static final class Flow {
    int place;
    double work;
  }

  private FlowSimulation() {}

  public static double exponential(double mean, SplittableRandom random) {
    return -mean * Math.log(1 - random.nextDouble());
  }

  public static Averages run(
      Network network, int places, double[] arrivalRates, Sizes sizes, int arrivals) {
    SplittableRandom random = new SplittableRandom(1);
    double allRates = Arrays.stream(arrivalRates).sum();
    List<Flow> active = new ArrayList<>();
    int[] counts = new int[places];
    double[] rates = new double[places];
    double[] flows = new double[places];
    double[] squares = new double[places];
    double time = 0;
    int lost = 0;
    for (int arrived = 0; arrived < arrivals; ) {
      Arrays.setAll(rates, place -> counts[place] == 0 ? 0 : network.rate(place, counts));
      double gap = exponential(1 / allRates, random);
      Flow ending = null;
      for (Flow flow : active) {
        if (flow.work < gap * rates[flow.place]) {
          gap = flow.work / rates[flow.place];
          ending = flow;
        }
      }
      time += gap;
      for (Flow flow : active) {
        flow.work -= gap * rates[flow.place];
        flows[flow.place] += gap;
        squares[flow.place] += gap * counts[flow.place];
      }
      if (ending != null) {
        active.remove(ending);
        counts[ending.place]--;
        continue;
      }
      arrived++;
      int k = pick(arrivalRates, allRates, random);
      Flow flow = new Flow();
      flow.place = network.place(k, counts, random);
      flow.work = sizes.draw(k, random);
      if (flow.place < 0) {
        lost++;
      } else {
        active.add(flow);
        counts[flow.place]++;
      }
    }
    return new Averages(over(flows, time), over(squares, time), lost / (double) arrivals);
  }

  /** An index with probability its weight over {@code total}; -1 for what the weights leave. */
  public static int pick(double[] weights, double total, SplittableRandom random) {
    double left = total * random.nextDouble();
    for (int at = 0; at < weights.length; at++) {
      left -= weights[at];
      if (left < 0) {
        return at;
      }
    }
    return -1;
  }

  private static double[] over(double[] sums, double time) {
    return Arrays.stream(sums).map(sum -> sum / time).toArray();
  }
}
