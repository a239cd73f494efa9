package io.queuescope.models.internal.capacity;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/** Numbered nodes and the links between them. Read-only once its arcs are added. */
public final class Graph {
  private record Arc(int from, int to, int link) {}

  private record Visit(int node, double cost, int hops) implements Comparable<Visit> {
    @Override
    public int compareTo(Visit other) {
      return cost == other.cost
          ? Integer.compare(hops, other.hops)
          : Double.compare(cost, other.cost);
    }
  }

  private final List<List<Arc>> leaving = new ArrayList<>();

  public Graph(int nodes) {
    IntStream.range(0, nodes).forEach(node -> leaving.add(new ArrayList<>()));
  }

  /** Lets {@code link} carry traffic in one direction. */
  public void addArc(int from, int to, int link) {
    leaving.get(from).add(new Arc(from, to, link));
  }

  /** Dijkstra's cheapest path, with the fewest hops among equals; empty if none has finite cost. */
  public int[] cheapestPath(int from, int to, double[] linkCosts) {
    Visit[] best = new Visit[leaving.size()];
    Arc[] arrivedBy = new Arc[leaving.size()];
    PriorityQueue<Visit> queue = new PriorityQueue<>();
    best[from] = new Visit(from, 0, 0);
    queue.add(best[from]);
    while (!queue.isEmpty()) {
      Visit visit = queue.remove();
      if (visit.node == to) {
        int[] path = new int[visit.hops];
        for (int hop = path.length - 1, node = to; hop >= 0; hop--, node = arrivedBy[node].from) {
          path[hop] = arrivedBy[node].link;
        }
        return path;
      }
      if (visit.compareTo(best[visit.node]) > 0) {
        continue;
      }
      for (Arc arc : leaving.get(visit.node)) {
        Visit next = new Visit(arc.to, visit.cost + linkCosts[arc.link], visit.hops + 1);
        if (Double.isFinite(next.cost)
            && (best[arc.to] == null || next.compareTo(best[arc.to]) < 0)) {
          best[arc.to] = next;
          arrivedBy[arc.to] = arc;
          queue.add(next);
        }
      }
    }
    return new int[0];
  }

  /** Whether {@code path} is the only one without loops between its ends. */
  public boolean isOnlyPath(int from, int to, int[] path, int links) {
    double[] costs = new double[links];
    for (int avoided : path) {
      Arrays.fill(costs, 1);
      costs[avoided] = Double.POSITIVE_INFINITY;
      if (cheapestPath(from, to, costs).length > 0) {
        return false;
      }
    }
    return true;
  }
}
