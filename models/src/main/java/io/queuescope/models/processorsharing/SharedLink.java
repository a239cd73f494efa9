package io.queuescope.models.processorsharing;

import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.flows.FlowChecks;
import java.util.List;

/** One bottleneck and the classes of flows that arrive at it as Poisson processes. */
public record SharedLink(double capacityBps, Discipline discipline, List<FlowClass> classes) {
  private static final int MOST_CLASSES = 10_000;

  /** How the flows in progress share the capacity. */
  public enum Discipline {
    /** Equally; weights are ignored. */
    PS,
    /** Each flow in proportion to its class's weight. */
    DPS,
    /** Each class that has flows in proportion to its weight, and equally inside a class. */
    GPS
  }

  /** An exponential part of a flow's size, after which the flow may go on to the next phase. */
  public record Phase(double meanBytes, double continueProbability) {}

  /** Flows whose sizes have a Cox distribution; one phase makes it exponential. */
  public record FlowClass(
      String name, double arrivalsPerSecond, List<Phase> phases, double weight) {
    public FlowClass {
      phases = List.copyOf(phases);
      for (Phase phase : phases) {
        FlowChecks.positive(phase.meanBytes, "the mean size of class '" + name + "'");
        if (!(phase.continueProbability >= 0 && phase.continueProbability <= 1)) {
          throw new RefusedException("class '" + name + "': continue must be between 0 and 1");
        }
      }
      if (phases.isEmpty() || phases.get(phases.size() - 1).continueProbability > 0) {
        throw new RefusedException(
            "class '" + name + "': its phases must end with one that does not continue");
      }
      FlowChecks.positive(arrivalsPerSecond, "the arrival rate of class '" + name + "'");
      FlowChecks.positive(weight, "the weight of class '" + name + "'");
    }

    /** Flows of exponential sizes. */
    public FlowClass(String name, double arrivalsPerSecond, double meanBytes, double weight) {
      this(name, arrivalsPerSecond, List.of(new Phase(meanBytes, 0)), weight);
    }

    /** The mean size of a flow that has these phases. */
    public static double meanBytes(List<Phase> phases) {
      double mean = 0;
      double reached = 1;
      for (Phase phase : phases) {
        mean += reached * phase.meanBytes;
        reached *= phase.continueProbability;
      }
      return mean;
    }

    public double meanBytes() {
      return meanBytes(phases);
    }

    public double trafficBps() {
      return 8 * arrivalsPerSecond * meanBytes();
    }

    boolean isExponential() {
      return phases.get(0).continueProbability == 0;
    }
  }

  public SharedLink {
    FlowChecks.positive(capacityBps, "the capacity");
    classes = FlowChecks.named(classes, FlowClass::name, MOST_CLASSES, "classes");
  }

  /** Traffic over capacity. */
  public double load() {
    return classes.stream().mapToDouble(FlowClass::trafficBps).sum() / capacityBps;
  }
}
