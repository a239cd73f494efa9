package io.queuescope.models.diffserv;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.diffserv.Queueing.Buffer;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Solves the packet method packet by packet if it can, and else on a grid of buffer contents. */
final class PacketSolver {
  private static final int CONTENTS_OF_TWO = 56;
  private static final int CONTENTS_OF_ONE = 4000;

  /** A buffer with a mean queue up to this passes {@link #CONTENTS_OF_LIGHT} only rarely. */
  private static final double LIGHT_PACKETS = 3;

  private static final double GOOD_ENOUGH = 0.002;
  private static final int CONTENTS_OF_LIGHT = 18;
  private static final int CONTENTS_BESIDE_LIGHT = 1000;

  /** A chain slower than this gets a start from the grid. */
  private static final double QUICK_NANOS = 5e6;

  /** A grid's error is given as this many times the change from one of half as many contents. */
  private static final int GRID_ERROR_MARGIN = 2;

  private final DiffservLink link;
  private final Queueing queueing;
  private final Execution execution;

  PacketSolver(DiffservLink link, Queueing queueing, Execution execution) {
    this.link = link;
    this.queueing = queueing;
    this.execution = execution;
  }

  PacketShares solve() {
    PacketModel.check(link, queueing);
    Optional<BufferChain> whole =
        BufferChain.isAffordable(queueing)
            ? Optional.of(chain(queueing.buffers().stream().map(Contents::all).toList()))
            : Optional.empty();
    if (whole.isPresent() && whole.get().nanos() < QUICK_NANOS) {
      PacketModel model = new PacketModel(link, queueing, whole.get());
      return model.shares(model.settle(model.evenStart(), execution));
    }
    Approximation rough = approximate();
    return whole
        .flatMap(chain -> exactly(new PacketModel(link, queueing, chain), rough.positions))
        .orElse(rough.shares);
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Approximation(PacketShares shares, double[] positions) {
    double error() {
      return Objects.requireNonNull(shares.relativeError());
    }
  }

  Approximation approximate() {
    if (queueing.buffers().size() == 1) {
      return onGrids(
          (buffer, halved) -> Contents.about(CONTENTS_OF_ONE / (halved ? 2 : 1), buffer));
    }
    Approximation best = evenly(CONTENTS_OF_TWO / 2);
    int shorter = queuePackets(best, 0) < queuePackets(best, 1) ? 0 : 1;
    Buffer light = queueing.buffers().get(shorter);
    try {
      if (queuePackets(best, shorter) <= LIGHT_PACKETS || light.size() <= CONTENTS_OF_LIGHT) {
        best = besideLight(light);
        if (best.error() < GOOD_ENOUGH) {
          return best;
        }
      }
      Approximation even = evenly(CONTENTS_OF_TWO);
      return even.error() < best.error() ? even : best;
    } catch (RefusedException pastWorkLimit) {
      return best;
    }
  }

  /**
   * The usual case is a nearly empty buffer for calls. What it saves buys the other a fine grid.
   */
  private Approximation besideLight(Buffer light) {
    return onGrids(
        (buffer, halved) ->
            buffer.equals(light)
                ? Contents.mostlyBelow(
                    halved ? 2 * CONTENTS_OF_LIGHT / 3 : CONTENTS_OF_LIGHT, buffer)
                : Contents.about(CONTENTS_BESIDE_LIGHT / (halved ? 2 : 1), buffer));
  }

  private static double queuePackets(Approximation found, int buffer) {
    return found.shares.buffers().get(buffer).meanQueuePackets();
  }

  private Approximation evenly(int contents) {
    return onGrids((buffer, halved) -> Contents.about(contents / (halved ? 2 : 1), buffer));
  }

  /** Solves on a grid and on one half as fine, whose difference tells the error. */
  private Approximation onGrids(BiFunction<Buffer, Boolean, Contents> grid) {
    PacketModel coarse = model(buffer -> grid.apply(buffer, true));
    double[] rough = coarse.settle(coarse.evenStart(), execution);
    PacketModel fine = model(buffer -> grid.apply(buffer, false));
    double[] positions = fine.settle(rough, execution);
    return new Approximation(withError(fine.shares(positions), coarse.shares(rough)), positions);
  }

  private Optional<PacketShares> exactly(PacketModel model, double[] start) {
    try {
      return Optional.of(model.shares(model.settle(start, execution)));
    } catch (RefusedException pastWorkLimit) {
      return Optional.empty();
    }
  }

  private PacketModel model(Function<Buffer, Contents> grid) {
    return new PacketModel(link, queueing, chain(queueing.buffers().stream().map(grid).toList()));
  }

  private BufferChain chain(List<Contents> contents) {
    return new BufferChain(queueing, contents, link.priorities());
  }

  /** A starved flow's change counts against a thousandth of its sending rate. */
  private static PacketShares withError(PacketShares fine, PacketShares coarse) {
    double change =
        IntStream.range(0, fine.groups().size())
            .mapToDouble(
                g -> {
                  PacketShares.OfGroup group = fine.groups().get(g);
                  double scaleBps = Math.max(group.throughputBps(), 1e-3 * group.sendingRateBps());
                  double offBps =
                      Math.abs(group.throughputBps() - coarse.groups().get(g).throughputBps());
                  return offBps == 0 ? 0 : offBps / scaleBps;
                })
            .max()
            .orElseThrow();
    return new PacketShares(
        fine.utilization(), fine.groups(), fine.buffers(), GRID_ERROR_MARGIN * change);
  }
}
