package io.queuescope.models.red;

import java.util.ArrayList;
import java.util.List;

/** The recent course of a state vector, as one parabola for each step. Constant up to time 0. */
final class History {
  /** Over {@code seconds} from {@code start}: value + u (linear + u square), with u from 0 to 1. */
  @SuppressWarnings("ArrayRecordComponent") // Made at every step, and never compared.
  record Piece(double start, double seconds, double[] value, double[] linear, double[] square) {
    double at(double time, int component) {
      double u = Math.min(1, (time - start) / seconds);
      return value[component] + u * (linear[component] + u * square[component]);
    }
  }

  /** Reads at times that move little from one call to the next, at constant cost. */
  final class Reader {
    private long position;

    double at(double time, int component) {
      if (time <= 0 || pieces.isEmpty()) {
        return initial[component];
      }
      int index = (int) Math.max(0, position - forgotten);
      while (index > 0 && pieces.get(index).start > time) {
        index--;
      }
      while (index + 1 < pieces.size() && pieces.get(index + 1).start <= time) {
        index++;
      }
      position = forgotten + index;
      return pieces.get(index).at(time, component);
    }
  }

  private final double[] initial;
  private final List<Piece> pieces = new ArrayList<>();
  private long forgotten;

  History(double[] initial) {
    this.initial = initial;
  }

  int size() {
    return pieces.size();
  }

  void add(Piece piece, double keptSeconds) {
    pieces.add(piece);
    int half = pieces.size() / 2;
    if (half >= 64 && pieces.get(half).start < piece.start - keptSeconds) {
      pieces.subList(0, half).clear();
      forgotten += half;
    }
  }
}
