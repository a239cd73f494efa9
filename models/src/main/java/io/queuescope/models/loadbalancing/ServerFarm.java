package io.queuescope.models.loadbalancing;

import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.flows.FlowChecks;
import java.util.List;
import java.util.Map;

/** Parallel servers or links, and the classes of flows that are spread over them. */
public record ServerFarm(List<Server> servers, List<FlowClass> classes) {
  private static final int MOST_SERVERS = 256;
  private static final int MOST_CLASSES = 32;

  /** Shares its capacity by DPS. {@code weights} are by class name; one not given is 1. */
  public record Server(String name, double capacityBps, Map<String, Double> weights) {
    public Server {
      FlowChecks.positive(capacityBps, "the capacity of server '" + name + "'");
      weights = Map.copyOf(weights);
      weights.forEach(
          (flows, weight) ->
              FlowChecks.positive(weight, "the weight of '" + flows + "' at '" + name + "'"));
    }

    double weight(FlowClass flows) {
      return weights.getOrDefault(flows.name, 1.0);
    }
  }

  /** Poisson arrivals of flows with exponential sizes. */
  public record FlowClass(String name, double arrivalsPerSecond, double meanBytes) {
    public FlowClass {
      FlowChecks.positive(meanBytes, "the mean size of class '" + name + "'");
      FlowChecks.positive(arrivalsPerSecond, "the arrival rate of class '" + name + "'");
    }

    public double trafficBps() {
      return 8 * arrivalsPerSecond * meanBytes;
    }
  }

  public ServerFarm {
    servers = FlowChecks.named(servers, Server::name, MOST_SERVERS, "servers");
    classes = FlowChecks.named(classes, FlowClass::name, MOST_CLASSES, "classes");
    List<String> names = classes.stream().map(FlowClass::name).toList();
    for (Server server : servers) {
      for (String name : server.weights.keySet()) {
        if (!names.contains(name)) {
          throw new RefusedException(
              "server '" + server.name + "' has a weight for the unknown class '" + name + "'");
        }
      }
    }
  }

  /** All traffic over all capacity. */
  public double load() {
    return classes.stream().mapToDouble(FlowClass::trafficBps).sum() / capacityBps();
  }

  double capacityBps() {
    return servers.stream().mapToDouble(Server::capacityBps).sum();
  }
}
