package io.queuescope.models.lossnetwork;

import io.queuescope.models.internal.occupancy.Units;
import io.queuescope.models.lossnetwork.LossNetwork.CallClass;
import io.queuescope.models.lossnetwork.LossNetwork.Link;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Splits a scenario into networks that share no link, leaving out classes that never fit. */
final class Parts {
  private final List<CallClass> classes;
  private final Map<String, Long> capacities = new HashMap<>();
  private final Map<String, String> joinedTo = new HashMap<>();

  private Parts(LossNetwork scenario) {
    classes = scenario.classes();
    for (Link link : scenario.links()) {
      capacities.put(link.name(), Units.capacity(link.name(), link.capacityBps()));
    }
  }

  static List<Network> of(LossNetwork scenario) {
    return new Parts(scenario).split();
  }

  private List<Network> split() {
    List<Integer> fitting = new ArrayList<>();
    for (int k = 0; k < classes.size(); k++) {
      long bandwidth = bandwidth(k);
      List<String> route = classes.get(k).route();
      if (route.stream().allMatch(link -> capacity(link) >= bandwidth)) {
        fitting.add(k);
        String head = head(route.get(0));
        route.stream()
            .map(this::head)
            .filter(other -> !other.equals(head))
            .forEachOrdered(other -> joinedTo.put(other, head));
      }
    }
    Map<String, List<Integer>> groups = new LinkedHashMap<>();
    for (int k : fitting) {
      groups.computeIfAbsent(head(classes.get(k).route().get(0)), key -> new ArrayList<>()).add(k);
    }
    return groups.values().stream().map(this::network).toList();
  }

  private String head(String link) {
    String head = link;
    for (String next = link; next != null; next = joinedTo.get(next)) {
      head = next;
    }
    if (!head.equals(link)) {
      joinedTo.put(link, head);
    }
    return head;
  }

  private Network network(List<Integer> members) {
    int[] origins = members.stream().mapToInt(Integer::intValue).toArray();
    long unit = Units.divisor(Arrays.stream(origins).mapToLong(this::bandwidth));
    Map<String, Integer> links = new LinkedHashMap<>();
    int[][] routes = new int[origins.length][];
    for (int k = 0; k < origins.length; k++) {
      routes[k] =
          classes.get(origins[k]).route().stream()
              .mapToInt(link -> links.computeIfAbsent(link, key -> links.size()))
              .toArray();
    }
    return new Network(
        links.keySet().stream().mapToLong(link -> capacity(link) / unit).toArray(),
        Arrays.stream(origins).mapToLong(k -> bandwidth(k) / unit).toArray(),
        Arrays.stream(origins).mapToDouble(k -> classes.get(k).loadErlangs()).toArray(),
        routes,
        origins);
  }

  private long capacity(String link) {
    return capacities.getOrDefault(link, 0L);
  }

  private long bandwidth(int k) {
    return Units.bandwidth(classes.get(k).name(), classes.get(k).bandwidthBps());
  }
}
