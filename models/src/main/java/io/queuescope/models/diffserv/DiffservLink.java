package io.queuescope.models.diffserv;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import java.util.List;

/**
 * Groups of flows on one link. The edge marks packets with a priority that falls as a flow's rate
 * rises against its contract, and the link drops low priorities first (Nyberg-Oksanen, Performance
 * Evaluation of Multicast Networks and Service Differentiation Mechanisms in IP Networks, sections
 * 2.4 and 2.5).
 *
 * @param priorities the number of levels; 1 is the worst
 */
public record DiffservLink(
    double capacityBps, int priorities, Marking marking, List<Group> groups) {
  /** The most levels: as many as there are DiffServ code points. */
  public static final int MOST_PRIORITIES = 64;

  private static final int MOST_GROUPS = 256;

  /** What a flow's rate decides. */
  public enum Marking {
    /** The level of all its packets. */
    PER_FLOW,
    /** How many levels it uses: only the packets beyond a threshold fall to the next. */
    PER_PACKET
  }

  public DiffservLink {
    groups = List.copyOf(groups);
    if (!(capacityBps >= 1e-6 && capacityBps <= 1e18)) {
      throw new RefusedException("capacity must be from 1e-6 to 1e18 bit/s");
    }
    if (priorities < 1 || priorities > MOST_PRIORITIES) {
      throw new RefusedException("priorities must be from 1 to " + MOST_PRIORITIES);
    }
    if (groups.size() > MOST_GROUPS || groups.stream().noneMatch(group -> group.flows() > 0)) {
      throw new RefusedException(
          "groups must list from 1 to " + MOST_GROUPS + " groups, and one must have flows");
    }
  }

  /** Hands out the capacity by strict priority, without buffers. */
  public FlowShares solveFlows() {
    return new FlowModel(this).solve();
  }

  /** Finds the rates at which TCP and the buffers' losses are in balance. */
  public PacketShares solvePackets(Queueing queueing, Execution execution) {
    return new PacketSolver(this, queueing, execution).solve();
  }

  Meter meter(Group group) {
    return new Meter(group.contractedBps(), priorities, marking);
  }
}
