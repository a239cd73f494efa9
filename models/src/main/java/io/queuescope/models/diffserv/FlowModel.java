package io.queuescope.models.diffserv;

import io.queuescope.models.Execution;
import io.queuescope.models.diffserv.DiffservLink.Marking;
import io.queuescope.models.diffserv.Group.Udp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The capacity goes to the levels from the best down; in a level to UDP, then to TCP; and there to
 * all flows alike, each up to its cap. Under per-flow marking the TCP groups choose their levels.
 */
final class FlowModel {
  private static final double LEAST_GAIN = 1e-9;
  private static final int MOST_ROUNDS = 1000;

  private record Claim(int group, double flows, double capBps) {}

  private final DiffservLink link;
  private final List<Group> groups;
  private final int[] levels;

  FlowModel(DiffservLink link) {
    this.link = link;
    groups = link.groups();
    levels =
        groups.stream()
            .mapToInt(
                group ->
                    group.source() instanceof Udp udp
                        ? link.meter(group).level(udp.rateBps())
                        : link.priorities())
            .toArray();
  }

  FlowShares solve() {
    boolean perFlow = link.marking() == Marking.PER_FLOW;
    boolean converged = !perFlow || play();
    double[] rates = allocate();
    double carried =
        IntStream.range(0, rates.length).mapToDouble(g -> rates[g] * groups.get(g).flows()).sum();
    return new FlowShares(
        Math.min(1, carried / link.capacityBps()),
        Arrays.stream(rates).boxed().toList(),
        perFlow ? Arrays.stream(levels).boxed().toList() : List.of(),
        converged);
  }

  private boolean play() {
    Set<String> seen = new HashSet<>();
    while (seen.add(Arrays.toString(levels)) && seen.size() <= MOST_ROUNDS) {
      boolean moved = false;
      for (int group = 0; group < levels.length; group++) {
        Execution.checkCancelled();
        if (!(groups.get(group).source() instanceof Udp)) {
          double rateBps = allocate()[group];
          moved |= move(group, 1, rateBps) || move(group, -1, rateBps);
        }
      }
      if (!moved) {
        return true;
      }
    }
    return false;
  }

  /** Moves a group by one level if that raises its rate. */
  private boolean move(int group, int step, double rateBps) {
    levels[group] += step;
    boolean gains =
        levels[group] >= 1
            && levels[group] <= link.priorities()
            && allocate()[group] > rateBps + LEAST_GAIN * link.capacityBps();
    levels[group] -= gains ? 0 : step;
    return gains;
  }

  private double[] allocate() {
    double[] rates = new double[groups.size()];
    double leftBps = link.capacityBps();
    for (int level = link.priorities(); level >= 1 && leftBps > 0; level--) {
      List<Claim> udp = new ArrayList<>();
      List<Claim> tcp = new ArrayList<>();
      for (int g = 0; g < rates.length; g++) {
        Group group = groups.get(g);
        if (link.marking() == Marking.PER_PACKET || levels[g] == level) {
          (group.source() instanceof Udp ? udp : tcp)
              .add(new Claim(g, group.flows(), capBps(group, level)));
        }
      }
      leftBps = fill(tcp, fill(udp, leftBps, rates), rates);
    }
    return rates;
  }

  private double capBps(Group group, int level) {
    Meter meter = link.meter(group);
    boolean perPacket = link.marking() == Marking.PER_PACKET;
    if (group.source() instanceof Udp udp) {
      return perPacket ? meter.partBps(udp.rateBps(), level) : udp.rateBps();
    }
    return perPacket
        ? meter.partBps(Double.POSITIVE_INFINITY, level)
        : meter.thresholdBps(level - 1);
  }

  /** Water-filling: adds each claim's share to its group's rate, and returns what is left. */
  private static double fill(List<Claim> claims, double availableBps, double[] rates) {
    claims.sort(Comparator.comparingDouble(Claim::capBps));
    double[] flowsFrom = new double[claims.size() + 1];
    for (int at = claims.size() - 1; at >= 0; at--) {
      flowsFrom[at] = flowsFrom[at + 1] + claims.get(at).flows;
    }
    double leftBps = availableBps;
    for (int at = 0; at < claims.size(); at++) {
      Claim claim = claims.get(at);
      if (flowsFrom[at] == 0) {
        // Nobody competes with a group without flows, but it cannot get more than is left.
        rates[claim.group] += Math.min(claim.capBps, leftBps);
      } else if (claim.capBps * flowsFrom[at] >= leftBps) {
        for (Claim capped : claims.subList(at, claims.size())) {
          rates[capped.group] += leftBps / flowsFrom[at];
        }
        return 0;
      } else {
        rates[claim.group] += claim.capBps;
        leftBps -= claim.capBps * claim.flows;
      }
    }
    return leftBps;
  }
}
