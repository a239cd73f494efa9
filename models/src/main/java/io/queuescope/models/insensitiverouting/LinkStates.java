package io.queuescope.models.insensitiverouting;

import io.queuescope.models.insensitiverouting.ParallelLinks.FlowClass;
import io.queuescope.models.internal.markov.StateSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The states of flows that stay on one link: a coordinate for each link and kind of flow that may
 * use it. Classes that a policy cannot tell apart are of one kind, which saves states.
 */
final class LinkStates {
  private final ParallelLinks network;
  private final StateSpace space;
  private final List<Integer> linkOf = new ArrayList<>();
  private final List<FlowClass> exampleOf = new ArrayList<>();

  /** [class][choice]: the coordinate that counts its flows on that link. */
  private final int[][] axes;

  LinkStates(ParallelLinks network, Function<FlowClass, Object> kind) {
    this.network = network;
    List<FlowClass> classes = network.classes();
    axes = new int[classes.size()][];
    Arrays.setAll(axes, k -> new int[classes.get(k).links().size()]);
    int[] widths = new int[network.links().size()];
    for (int link = 0; link < widths.length; link++) {
      List<Object> kinds = new ArrayList<>();
      int first = linkOf.size();
      for (int k = 0; k < classes.size(); k++) {
        FlowClass flows = classes.get(k);
        int choice = flows.links().indexOf(network.links().get(link).name());
        if (choice >= 0) {
          if (!kinds.contains(kind.apply(flows))) {
            kinds.add(kind.apply(flows));
            linkOf.add(link);
            exampleOf.add(flows);
          }
          axes[k][choice] = first + kinds.indexOf(kind.apply(flows));
        }
      }
      widths[link] = kinds.size();
    }
    space =
        StateSpace.groups(widths, IntStream.range(0, widths.length).map(network::room).toArray());
  }

  StateSpace space() {
    return space;
  }

  /** The coordinates of a class, in the order in which it names its links. */
  int[] axes(int k) {
    return axes[k];
  }

  int link(int axis) {
    return linkOf.get(axis);
  }

  /** The capacity of a coordinate's link. */
  double capacityBps(int axis) {
    return network.links().get(link(axis)).capacityBps();
  }

  /** The mean size of the flows that a coordinate counts. */
  double meanBytes(int axis) {
    return exampleOf.get(axis).meanBytes();
  }

  int[] flowsByLink(int[] state) {
    int[] flows = new int[network.links().size()];
    for (int axis = 0; axis < state.length; axis++) {
      flows[link(axis)] += state[axis];
    }
    return flows;
  }
}
