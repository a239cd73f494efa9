package io.queuescope.models.internal.markov;

import io.queuescope.models.Execution;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;

/**
 * A finite set of flow counts, numbered from the empty state in lexicographic order. Consecutive
 * coordinates form groups, and each group has a limit on its total. Making one allocates nothing
 * per state, so {@link #count} can be asked of any size. Not thread-safe.
 */
public final class StateSpace {
  /** Bounds time; beyond this a solve takes many seconds even if it is well conditioned. */
  private static final int MOST_STATES = 600_000;

  private final int[] widths;
  private final int[] limits;
  private final int[] groupOf;
  private final double count;

  /** [i][n]: the ways to fill coordinate i and all later ones with n flows left for i's group. */
  private int[][] completions = {};

  private StateSpace(int[] widths, int[] limits) {
    this.widths = widths.clone();
    this.limits = limits.clone();
    groupOf = new int[Arrays.stream(widths).sum()];
    double states = 1;
    for (int group = 0, axis = 0; group < widths.length; group++) {
      for (int member = 1; member <= widths[group]; member++) {
        groupOf[axis++] = group;
        states = states * (limits[group] + (double) member) / member;
      }
    }
    count = Math.rint(states);
  }

  /** At most {@code limits[i]} flows in coordinate i. */
  public static StateSpace box(int... limits) {
    int[] widths = new int[limits.length];
    Arrays.fill(widths, 1);
    return new StateSpace(widths, limits);
  }

  /** At most {@code limit} flows in each coordinate. */
  public static StateSpace cube(int dimensions, int limit) {
    int[] limits = new int[dimensions];
    Arrays.fill(limits, limit);
    return box(limits);
  }

  /** At most {@code limit} flows in all coordinates together. */
  public static StateSpace simplex(int dimensions, int limit) {
    return new StateSpace(new int[] {dimensions}, new int[] {limit});
  }

  /** At most {@code limits[g]} flows in the {@code widths[g]} coordinates of group g together. */
  public static StateSpace groups(int[] widths, int[] limits) {
    return new StateSpace(widths, limits);
  }

  /** The flows in all coordinates of a state. */
  public static int flows(int[] state) {
    int flows = 0;
    for (int count : state) {
      flows += count;
    }
    return flows;
  }

  public int dimensions() {
    return groupOf.length;
  }

  int limit(int group) {
    return limits[group];
  }

  /** The number of states, however large. */
  public double count() {
    return count;
  }

  /** Whether Howard equations on these states may be solved, in half of the heap. */
  public boolean isAffordable() {
    double bytes = count * (200 + 100.0 * dimensions());
    return count <= MOST_STATES && bytes <= Runtime.getRuntime().maxMemory() / 2.0;
  }

  /** The number of states of a space small enough to be numbered. */
  public int size() {
    return Math.toIntExact((long) count);
  }

  /** Whether one more flow in {@code axis} stays inside. */
  public boolean hasRoom(int[] state, int axis) {
    int group = groupOf[axis];
    int flows = 0;
    for (int other = 0; other < state.length; other++) {
      flows += groupOf[other] == group ? state[other] : 0;
    }
    return flows < limits[group];
  }

  /** The fullest coordinate among those that share a limit with {@code axis}. */
  int fullestBeside(int[] state, int axis) {
    int fullest = axis;
    for (int other = 0; other < state.length; other++) {
      if (groupOf[other] == groupOf[axis] && state[other] > state[fullest]) {
        fullest = other;
      }
    }
    return fullest;
  }

  /** The number of a state that is inside. */
  public int index(int[] state) {
    if (completions.length == 0) {
      countCompletions();
    }
    int index = 0;
    int left = 0;
    for (int axis = 0; axis < state.length; axis++) {
      if (startsGroup(axis)) {
        left = limits[groupOf[axis]];
      }
      index += completions[axis][left] - completions[axis][left - state[axis]];
      left -= state[axis];
    }
    return index;
  }

  /** The number of the state that has {@code change} more flows in {@code axis}. */
  public int index(int[] state, int axis, int change) {
    state[axis] += change;
    int index = index(state);
    state[axis] -= change;
    return index;
  }

  /** Visits the states by rising number. The array is reused and must be left as it was. */
  public void forEach(ObjIntConsumer<int[]> visitor) {
    int[] state = new int[dimensions()];
    int[] flows = new int[widths.length];
    int size = size();
    for (int index = 0; index < size; index++) {
      if (index % 4096 == 0) {
        Execution.checkCancelled();
      }
      visitor.accept(state, index);
      for (int axis = state.length - 1; axis >= 0; axis--) {
        int group = groupOf[axis];
        if (flows[group] < limits[group]) {
          flows[group]++;
          state[axis]++;
          break;
        }
        flows[group] -= state[axis];
        state[axis] = 0;
      }
    }
  }

  private boolean startsGroup(int axis) {
    return axis == 0 || groupOf[axis] != groupOf[axis - 1];
  }

  private void countCompletions() {
    completions = new int[dimensions()][];
    for (int axis = dimensions() - 1; axis >= 0; axis--) {
      int[] ways = new int[limits[groupOf[axis]] + 1];
      int[] next = axis + 1 < dimensions() ? completions[axis + 1] : new int[] {1};
      boolean last = axis + 1 == dimensions() || startsGroup(axis + 1);
      for (int left = 0; left < ways.length; left++) {
        ways[left] = (left == 0 ? 0 : ways[left - 1]) + next[last ? next.length - 1 : left];
      }
      completions[axis] = ways;
    }
  }
}
