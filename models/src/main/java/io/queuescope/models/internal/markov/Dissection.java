package io.queuescope.models.internal.markov;

import io.queuescope.models.Execution;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * An order of elimination that keeps sparse factors small, for unknowns that lie on a grid: cut the
 * grid in two, order each half likewise, and put the cut last. EJML has no such ordering.
 */
public final class Dissection {
  private static final int SMALLEST_CUT_PART = 8;

  private final int[][] neighbours;
  private final int[][] places;
  private final int[] position;
  private int placed;

  /** While a part is cut, its unknowns carry the number of the cut here. */
  private final int[] part;

  private int cuts;

  /**
   * Orders the unknowns.
   *
   * @param neighbours for each unknown those that share an entry with it, in either direction
   * @param places each unknown's coordinates
   */
  public Dissection(int[][] neighbours, int[][] places) {
    this.neighbours = neighbours;
    this.places = places;
    position = new int[places.length];
    part = new int[places.length];
    order(IntStream.range(0, places.length).toArray());
  }

  public int position(int unknown) {
    return position[unknown];
  }

  /** The multiplications of an LU factorisation without pivoting, or infinity if over a bound. */
  public double eliminationCost(double most) {
    int size = position.length;
    int[] unknownAt = new int[size];
    for (int unknown = 0; unknown < size; unknown++) {
      unknownAt[position[unknown]] = unknown;
    }
    // A row of the factor is the union of the paths from its entries up the elimination tree.
    int[] parent = new int[size];
    int[] seenIn = new int[size];
    int[] entries = new int[size];
    double cost = 0;
    for (int row = 0; row < size && cost <= most; row++) {
      for (int other : neighbours[unknownAt[row]]) {
        for (int at = position[other]; at < row && seenIn[at] != row; at = parent[at]) {
          seenIn[at] = row;
          parent[at] = entries[at] == 0 ? row : parent[at];
          cost += 2 * entries[at]++ + 1;
        }
      }
    }
    return cost <= most ? cost : Double.POSITIVE_INFINITY;
  }

  private void order(int[] unknowns) {
    Execution.checkCancelled();
    int[][] best = {{}, {}, unknowns};
    if (unknowns.length > SMALLEST_CUT_PART) {
      cuts++;
      Arrays.stream(unknowns).forEach(unknown -> part[unknown] = cuts);
      for (int axis = 0; axis < places[0].length; axis++) {
        int along = axis;
        int[] sorted = Arrays.stream(unknowns).map(at -> places[at][along]).sorted().toArray();
        int median = sorted[sorted.length / 2];
        for (int side = -1; side <= 1; side += 2) {
          for (int shift = 0; shift <= 1; shift++) {
            int[][] pieces = cut(unknowns, axis, side, side * median - shift);
            best = merit(pieces) > merit(best) ? pieces : best;
          }
        }
      }
    }
    if (best[2].length < unknowns.length) {
      order(best[0]);
      order(best[1]);
    }
    Arrays.stream(best[2]).forEach(unknown -> position[unknown] = placed++);
  }

  private static double merit(int[][] pieces) {
    return Math.sqrt((double) pieces[0].length * pieces[1].length) / (pieces[2].length + 1);
  }

  /** The unknowns up to a plane, those beyond it, and those of the first kind that join the two. */
  private int[][] cut(int[] unknowns, int axis, int side, int plane) {
    int[][] pieces = new int[3][unknowns.length];
    int[] counts = new int[3];
    for (int unknown : unknowns) {
      int piece = side * places[unknown][axis] > plane ? 1 : 0;
      for (int at = 0; piece == 0 && at < neighbours[unknown].length; at++) {
        int other = neighbours[unknown][at];
        piece = part[other] == cuts && side * places[other][axis] > plane ? 2 : 0;
      }
      pieces[piece][counts[piece]++] = unknown;
    }
    Arrays.setAll(pieces, piece -> Arrays.copyOf(pieces[piece], counts[piece]));
    return pieces;
  }
}
