package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Orders links so that each follows the one with which it shares the most classes. That restores
 * the order along a line, however the scenario lists its links.
 */
final class LinkChains {
  private LinkChains() {}

  /** The links in {@code wanted}, given each class's route and each link's classes. */
  static List<Integer> order(BitSet wanted, int[][] routes, BitSet[] users) {
    List<Integer> order = new ArrayList<>();
    BitSet left = (BitSet) wanted.clone();
    while (!left.isEmpty()) {
      // A chain from anywhere stops at an end, from which the whole line can be walked.
      List<Integer> trial = chain(left.nextSetBit(0), (BitSet) left.clone(), routes, users);
      order.addAll(chain(trial.get(trial.size() - 1), left, routes, users));
    }
    return order;
  }

  private static List<Integer> chain(int start, BitSet left, int[][] routes, BitSet[] users) {
    List<Integer> chain = new ArrayList<>();
    for (int link = start; link >= 0; link = closest(users[link], left, routes, users.length)) {
      Execution.checkCancelled();
      chain.add(link);
      left.clear(link);
    }
    return chain;
  }

  /** -1 if these classes cross none of the links that are left. */
  private static int closest(BitSet classes, BitSet left, int[][] routes, int links) {
    int[] shared = new int[links];
    int closest = -1;
    for (int k = classes.nextSetBit(0); k >= 0; k = classes.nextSetBit(k + 1)) {
      for (int link : routes[k]) {
        shared[link]++;
        if (left.get(link) && (closest < 0 || shared[link] > shared[closest])) {
          closest = link;
        }
      }
    }
    return closest;
  }
}
