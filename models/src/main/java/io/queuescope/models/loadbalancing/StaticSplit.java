package io.queuescope.models.loadbalancing;

import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.flows.BestSplit;
import io.queuescope.models.loadbalancing.ServerFarm.FlowClass;
import io.queuescope.models.loadbalancing.ServerFarm.Server;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** The fixed random split with the fewest flows on average. The servers are then independent. */
final class StaticSplit {
  /** About three seconds' worth of the operations that {@link #evaluationCost} counts. */
  private static final double OPERATIONS = 2e9;

  private static final int FEWEST_EVALUATIONS = 2000;

  private final ServerFarm farm;
  private final double[] trafficBps;
  private final double[] capacityBps;
  private final double[][] split;
  private final List<FedServer> servers;

  StaticSplit(ServerFarm farm) {
    this.farm = farm;
    trafficBps = farm.classes().stream().mapToDouble(FlowClass::trafficBps).toArray();
    capacityBps = farm.servers().stream().mapToDouble(Server::capacityBps).toArray();
    long allowance = (long) (OPERATIONS / evaluationCost());
    if (allowance < FEWEST_EVALUATIONS) {
      throw new RefusedException(
          "too large: so many servers and classes cannot be split; merge similar classes");
    }
    double[][] byCapacity = new double[trafficBps.length][];
    Arrays.fill(byCapacity, shares(capacityBps));
    split = BestSplit.find(this::logFlows, shares(trafficBps), byCapacity, this::packed, allowance);
    servers = fed(split);
  }

  double probability(int k, int server) {
    return split[k][server];
  }

  FedServer server(int server) {
    return servers.get(server);
  }

  double[] meanFlowsByClass() {
    return IntStream.range(0, trafficBps.length)
        .mapToDouble(k -> servers.stream().mapToDouble(server -> server.meanFlows(k)).sum())
        .toArray();
  }

  private double evaluationCost() {
    double classes = trafficBps.length;
    return capacityBps.length * (classes * classes * (classes + 30) + 100 * classes + 300);
  }

  private static double[] shares(double[] amounts) {
    double total = Arrays.stream(amounts).sum();
    return Arrays.stream(amounts).map(amount -> amount / total).toArray();
  }

  private List<FedServer> fed(double[][] trial) {
    return IntStream.range(0, capacityBps.length)
        .mapToObj(server -> new FedServer(farm, trial, server))
        .toList();
  }

  private double logFlows(double[][] trial, double[][] gradient) {
    for (int server = 0; server < capacityBps.length; server++) {
      double offeredBps = 0;
      for (int k = 0; k < trafficBps.length; k++) {
        offeredBps += trafficBps[k] * trial[k][server];
      }
      if (offeredBps >= capacityBps[server] * (1 - 1e-13)) {
        return Double.POSITIVE_INFINITY;
      }
    }
    List<FedServer> fed = fed(trial);
    double flows = 0;
    for (FedServer server : fed) {
      for (int k = 0; k < trafficBps.length; k++) {
        flows += server.meanFlows(k);
      }
    }
    for (int k = 0; k < trafficBps.length; k++) {
      double arrivals = farm.classes().get(k).arrivalsPerSecond();
      for (int server = 0; server < capacityBps.length; server++) {
        gradient[k][server] = arrivals * fed.get(server).marginalFlows(k) / flows;
      }
    }
    return flows > 0 ? Math.log(flows) : Double.POSITIVE_INFINITY;
  }

  /**
   * Fills the servers, in a random order of (class, server) pairs, up to a common load. Weights pay
   * most when classes are kept apart like this, so the local optima lie near such splits.
   */
  private double[][] packed(Random random) {
    int places = capacityBps.length;
    double load = farm.load() + (1 - farm.load()) * 0.7 * random.nextDouble();
    double[] roomBps = Arrays.stream(capacityBps).map(capacity -> load * capacity).toArray();
    double[] leftBps = trafficBps.clone();
    double[][] packed = new double[leftBps.length][places];
    List<Integer> pairs =
        new ArrayList<>(IntStream.range(0, leftBps.length * places).boxed().toList());
    Collections.shuffle(pairs, random);
    for (int pair : pairs) {
      double placed = Math.min(leftBps[pair / places], roomBps[pair % places]);
      packed[pair / places][pair % places] = placed;
      leftBps[pair / places] -= placed;
      roomBps[pair % places] -= placed;
    }
    Arrays.setAll(packed, k -> shares(packed[k]));
    return packed;
  }
}
