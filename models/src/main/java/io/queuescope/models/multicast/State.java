package io.queuescope.models.multicast;

import java.util.SplittableRandom;

/** A sampled state of the tree: where each channel is, and the room left. For one thread. */
final class State {
  private final Tree tree;
  private final long[] room;
  private final int[][] reached;
  private final int[] counts;
  private final boolean[] scratch;
  private long visits;

  State(Tree tree) {
    this.tree = tree;
    room = tree.emptyRoom();
    // The spare row is for trying a channel elsewhere.
    reached = new int[tree.channels() + 1][tree.links()];
    counts = new int[tree.channels()];
    scratch = new boolean[tree.links()];
  }

  /** The free units of each link; negative where it is overfilled. */
  long[] room() {
    return room;
  }

  /** The work spent so far. */
  long steps() {
    return visits;
  }

  /** Starts a new state with the unicast calls of every link. */
  void drawUnicast(Twist twist, SplittableRandom random) {
    for (int link = 0; link < room.length; link++) {
      room[link] = tree.capacity(link) - twist.background(link).draw(random);
      visits += 1 + 4L * twist.background(link).classes();
    }
  }

  /** Adds a channel, which must not be in the state yet. */
  void place(int channel, Spread spread, int lit, SplittableRandom random) {
    counts[channel] = spread.draw(random, lit, reached[channel], scratch);
    occupy(room, reached[channel], counts[channel], tree.width(channel));
  }

  void drawAll(Twist twist, SplittableRandom random) {
    drawUnicast(twist, random);
    for (int channel = 0; channel < counts.length; channel++) {
      place(channel, twist.spread(channel), -1, random);
    }
  }

  /** Sets {@code moved} to the room that there would be if one channel were drawn afresh. */
  void redraw(int channel, Spread spread, SplittableRandom random, long[] moved) {
    System.arraycopy(room, 0, moved, 0, room.length);
    occupy(moved, reached[channel], counts[channel], -tree.width(channel));
    int[] spare = reached[counts.length];
    occupy(moved, spare, spread.draw(random, -1, spare, scratch), tree.width(channel));
  }

  /** Sets, for each link, whether a request for the channel from just below it is refused. */
  void findRefusals(int channel, boolean[] refused) {
    int next = 0;
    for (int link = 0; link < room.length; link++) {
      boolean on = next < counts[channel] && reached[channel][next] == link;
      next += on ? 1 : 0;
      refused[link] =
          !on && (room[link] < tree.width(channel) || (link > 0 && refused[tree.parent(link)]));
    }
    visits += 1 + room.length / 2;
  }

  private void occupy(long[] changed, int[] links, int count, long width) {
    for (int i = 0; i < count; i++) {
      changed[links[i]] -= width;
    }
    visits += 1 + count + (count > 0 ? room.length / 2 : 0);
  }
}
