package io.queuescope.models.internal.flows;

import io.queuescope.models.Execution;
import java.util.Arrays;
import java.util.BitSet;

/** Which classes cross each link, and which links can limit them. */
public final class Bottlenecks {
  private Bottlenecks() {}

  /** The classes of each link, given the links of each class. */
  public static BitSet[] users(int[][] routes, int links) {
    BitSet[] users = new BitSet[links];
    Arrays.setAll(users, link -> new BitSet());
    for (int k = 0; k < routes.length; k++) {
      for (int link : routes[k]) {
        users[link].set(k);
      }
    }
    return users;
  }

  /** Leaves out a link that has no class, or whose classes all cross another that is no faster. */
  public static BitSet of(int[][] routes, double[] capacities) {
    BitSet[] users = users(routes, capacities.length);
    BitSet limiting = new BitSet();
    for (int link = 0; link < users.length; link++) {
      Execution.checkCancelled();
      int own = link;
      limiting.set(
          link,
          !users[link].isEmpty()
              && Arrays.stream(routes[users[link].nextSetBit(0)])
                  .noneMatch(other -> shields(other, own, users, capacities)));
    }
    return limiting;
  }

  private static boolean shields(int other, int link, BitSet[] users, double[] capacities) {
    if (capacities[other] == capacities[link] && users[other].equals(users[link])) {
      return other < link;
    }
    BitSet rest = (BitSet) users[link].clone();
    rest.andNot(users[other]);
    return capacities[other] <= capacities[link] && rest.isEmpty();
  }
}
