package io.queuescope.models.multicast;

import io.queuescope.models.Execution;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A Markov chain of viewers and unicast calls that come and go under the true admission rule. A
 * sweep lasts about one stay. For one thread at a time.
 */
final class ViewerChain {
  /** Poisson numbers this many standard deviations above their mean are left out. */
  private static final int DEVIATIONS = 7;

  private final Tree tree;

  /** Of a request rate of 1, the load of the channels up to each. */
  private final double[] loadsUpTo;

  /** By population, the channel of each viewer. */
  private final int[][] watching;

  private final int[] viewers;
  private final int[][] calls;
  private final long[] room;

  /** By link and channel, the branches and viewers that want it; empty while the chain rests. */
  private int[][] wanted = {};

  ViewerChain(Tree tree) {
    this.tree = tree;
    loadsUpTo = loadsUpTo(tree);
    watching = new int[tree.populations()][1];
    viewers = new int[tree.populations()];
    calls = new int[tree.links()][];
    Arrays.setAll(calls, link -> new int[tree.background(link).classes()]);
    room = tree.emptyRoom();
  }

  private static double[] loadsUpTo(Tree tree) {
    double[] sums =
        IntStream.range(0, tree.channels()).mapToDouble(tree::secondsPerRequest).toArray();
    for (int c = 1; c < sums.length; c++) {
      sums[c] += sums[c - 1];
    }
    return sums;
  }

  /** The moves that one sweep tries. */
  static double movesPerSweep(Tree tree) {
    double perRequest = loadsUpTo(tree)[tree.channels() - 1];
    double moves = 0;
    for (int p = 0; p < tree.populations(); p++) {
      double load = tree.requestRate(p) * perRequest;
      moves += tree.users(p) > 0 ? tree.users(p) : load + places(load);
    }
    for (int link = 0; link < tree.links(); link++) {
      for (int k = 0; k < tree.background(link).classes(); k++) {
        moves += tree.background(link).load(k) + places(tree.background(link).load(k));
      }
    }
    return moves;
  }

  private static double places(double load) {
    return Math.ceil(load + DEVIATIONS * (1 + Math.sqrt(load)));
  }

  /** Rebuilds the large table, which 64 resting chains could not all keep. */
  void wake() {
    wanted = new int[tree.links()][tree.channels()];
    for (int link = 0; link < room.length; link++) {
      room[link] = tree.capacity(link);
      for (int k = 0; k < calls[link].length; k++) {
        room[link] -= calls[link][k] * tree.background(link).width(k);
      }
    }
    for (int p = 0; p < viewers.length; p++) {
      for (int i = 0; i < viewers[p]; i++) {
        join(p, watching[p][i]);
      }
    }
  }

  void rest() {
    wanted = new int[0][];
  }

  void sweep(SplittableRandom random) {
    Execution.checkCancelled();
    for (int p = 0; p < viewers.length; p++) {
      double load = tree.requestRate(p) * loadsUpTo[loadsUpTo.length - 1];
      if (tree.users(p) > 0) {
        moveUsers(p, load, random);
      } else {
        moveViewers(p, load, random);
      }
    }
    for (int link = 0; link < calls.length; link++) {
      for (int k = 0; k < calls[link].length; k++) {
        moveCalls(link, k, random);
      }
    }
  }

  /** The share of a population's users that is idle; 1 if it is infinite. */
  double idleShare(int population) {
    return tree.users(population) == 0
        ? 1
        : 1 - (double) viewers[population] / tree.users(population);
  }

  long leastRoom(int population) {
    long least = Long.MAX_VALUE;
    for (int link = tree.home(population); link >= 0; link = tree.parent(link)) {
      least = Math.min(least, room[link]);
    }
    return least;
  }

  boolean admits(int population, int channel) {
    int link = tree.home(population);
    while (link >= 0 && wanted[link][channel] == 0) {
      if (room[link] < tree.width(channel)) {
        return false;
      }
      link = tree.parent(link);
    }
    return true;
  }

  /** A user draws a state afresh, and keeps the old one if that does not fit. */
  private void moveUsers(int p, double load, SplittableRandom random) {
    for (int move = 0; move < tree.users(p); move++) {
      int user = random.nextInt(tree.users(p));
      int old = user < viewers[p] ? remove(p, user) : -1;
      if (random.nextDouble() * (1 + load) < load) {
        int channel = drawChannel(random);
        if (admits(p, channel)) {
          add(p, channel);
        } else if (old >= 0) {
          add(p, old);
        }
      }
    }
  }

  private void moveViewers(int p, double load, SplittableRandom random) {
    double moves = load + places(load);
    for (int move = 0; move < moves; move++) {
      double place = random.nextDouble() * moves - load;
      if (place < 0) {
        int channel = drawChannel(random);
        if (admits(p, channel)) {
          add(p, channel);
        }
      } else if (place < viewers[p]) {
        remove(p, (int) place);
      }
    }
  }

  private void moveCalls(int link, int k, SplittableRandom random) {
    double load = tree.background(link).load(k);
    long width = tree.background(link).width(k);
    double moves = load + places(load);
    for (int move = 0; move < moves; move++) {
      double place = random.nextDouble() * moves - load;
      int change = place < 0 ? (room[link] >= width ? 1 : 0) : place < calls[link][k] ? -1 : 0;
      calls[link][k] += change;
      room[link] -= change * width;
    }
  }

  private int drawChannel(SplittableRandom random) {
    double at = random.nextDouble() * loadsUpTo[loadsUpTo.length - 1];
    int found = Arrays.binarySearch(loadsUpTo, at);
    return found < 0 ? -found - 1 : found;
  }

  private void add(int p, int channel) {
    if (viewers[p] == watching[p].length) {
      watching[p] = Arrays.copyOf(watching[p], 2 * viewers[p]);
    }
    watching[p][viewers[p]++] = channel;
    join(p, channel);
  }

  private void join(int p, int channel) {
    for (int link = tree.home(p);
        link >= 0 && wanted[link][channel]++ == 0;
        link = tree.parent(link)) {
      room[link] -= tree.width(channel);
    }
  }

  /** Returns the viewer's channel. */
  private int remove(int p, int viewer) {
    int channel = watching[p][viewer];
    watching[p][viewer] = watching[p][--viewers[p]];
    for (int link = tree.home(p);
        link >= 0 && --wanted[link][channel] == 0;
        link = tree.parent(link)) {
      room[link] += tree.width(channel);
    }
    return channel;
  }
}
