package io.queuescope.models.diffserv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.diffserv.DiffservLink.Marking;
import io.queuescope.models.diffserv.Group.Tcp;
import io.queuescope.models.diffserv.Group.Udp;
import io.queuescope.models.diffserv.PacketShares.OfGroup;
import io.queuescope.models.diffserv.Queueing.Buffer;
import io.queuescope.models.diffserv.Queueing.Discarding;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class DiffservLinkTest {
  private static Buffer buffer(double weight, Integer... limits) {
    return new Buffer("b", List.of(limits), weight);
  }

  private static PacketShares solve(
      DiffservLink link, Discarding discarding, List<Integer> bufferOfGroup, Buffer... buffers) {
    return link.solvePackets(
        new Queueing(1000, discarding, List.of(buffers), bufferOfGroup), Execution.quiet());
  }

  @Test
  void oneLevelIsTheFiniteQueueEvenWhereItsWeightsWouldOverflow() {
    for (double load : new double[] {0.5, 1.01, 50}) {
      for (int size : new int[] {5, 600}) {
        DiffservLink link =
            new DiffservLink(1, 1, Marking.PER_FLOW, List.of(new Group("g", 1, 1, new Udp(load))));
        double loss = (1 - load) / (Math.pow(load, -size) - load);
        assertThat(
                solve(link, Discarding.DEPENDENT, List.of(0), buffer(1, size))
                    .groups()
                    .get(0)
                    .loss())
            .isCloseTo(loss, withinPercentage(1e-8));
      }
    }
  }

  @Test
  void twoBuffersMatchASimulationOfEachPacket() {
    // Two levels put the threshold at the contract over the root of 2.
    List<Group> groups =
        List.of(
            new Group("a", 1, 0.4 * Math.sqrt(2), new Udp(0.6)),
            new Group("b", 1, 0.2 * Math.sqrt(2), new Udp(0.7)));
    double[][] loads = {{0.2, 0.4}, {0.5, 0.2}};
    int[][] limits = {{2, 4}, {5, 9}};
    for (Discarding discarding : Discarding.values()) {
      PacketShares found =
          solve(
              new DiffservLink(1, 2, Marking.PER_PACKET, groups),
              discarding,
              List.of(0, 1),
              buffer(3, 2, 4),
              buffer(1, 5, 9));
      SplittableRandom random = new SplittableRandom(1);
      int[] held = new int[2];
      double[][] sent = new double[2][2];
      double[][] lost = new double[2][2];
      for (int event = 0; event < 3_000_000; event++) {
        int own = random.nextInt(2);
        int level = random.nextInt(3);
        double chance = random.nextDouble();
        if (level == 2) {
          double rate = held[1 - own] == 0 ? 1 : own == 0 ? 0.75 : 0.25;
          held[own] -= held[own] > 0 && chance < rate ? 1 : 0;
        } else if (chance < loads[own][level]) {
          double other = discarding == Discarding.DEPENDENT ? held[1 - own] : 0;
          boolean admitted =
              held[own] + other * limits[own][1] / limits[1 - own][1] < limits[own][level];
          held[own] += admitted ? 1 : 0;
          sent[own][level]++;
          lost[own][level] += admitted ? 0 : 1;
        }
      }
      for (int at = 0; at < 4; at++) {
        assertThat(found.buffers().get(at / 2).lossByPriority().get(at % 2))
            .isCloseTo(lost[at / 2][at % 2] / sent[at / 2][at % 2], within(0.008));
      }
    }
  }

  @Test
  void everyTcpGroupObeysItsLawInRandomScenarios() {
    SplittableRandom random = new SplittableRandom(1);
    int onThreshold = 0;
    for (int trial = 0; trial < 60; trial++) {
      List<Group> groups = new ArrayList<>();
      for (int g = 0; g <= trial % 10; g++) {
        double contract = Math.pow(10, random.nextDouble(5, 7));
        Group.Source source = g == 2 ? new Udp(contract) : new Tcp(random.nextDouble(0.005, 0.2));
        groups.add(new Group("g" + g, random.nextInt(1, 50), contract, source));
      }
      Marking marking = Marking.values()[random.nextInt(2)];
      PacketShares found =
          solve(
              new DiffservLink(1e8, 3, marking, groups),
              Discarding.values()[random.nextInt(2)],
              random.ints(groups.size(), 0, 2).boxed().toList(),
              buffer(1, 10, 20, 30),
              buffer(random.nextDouble(0.2, 5), 2, 4, 8));
      for (int g = 0; g < groups.size(); g++) {
        OfGroup of = found.groups().get(g);
        if (groups.get(g).source() instanceof Tcp tcp) {
          double passing = of.throughputBps() / of.sendingRateBps();
          assertThat(of.sendingRateBps())
              .isCloseTo(
                  8000 * Math.sqrt(2 * passing / of.loss()) / tcp.rttSeconds(),
                  withinPercentage(1e-3));
        }
        if (marking == Marking.PER_FLOW && of.priority() != Math.rint(of.priority())) {
          onThreshold++;
          assertThat(of.sendingRateBps() / groups.get(g).contractedBps())
              .isCloseTo(of.priority() < 2 ? 1 : 0.5, within(1e-12));
        }
      }
    }
    assertThat(onThreshold).isPositive();
  }

  @Test
  void aFlowThatKeepsItsContractKeepsTheMiddleLevel() {
    List<Group> groups =
        List.of(
            new Group("keeps", 1, 0.3, new Udp(0.1 * 3)), new Group("over", 1, 0.3, new Udp(0.31)));
    assertThat(new DiffservLink(1, 3, Marking.PER_FLOW, groups).solveFlows().levels())
        .containsExactly(2, 1);
  }

  @Test
  void theFlowMethodFillsLevelByLevel() {
    List<Group> groups =
        List.of(
            new Group("udp", 2, 8, new Udp(1)),
            new Group("gold", 2, 20, new Tcp(0)),
            new Group("bronze", 4, 4, new Tcp(0)),
            new Group("nobody", 0, 20, new Tcp(0)));
    // Level 3 takes 2 + 20 + 8. Of the 20 left, bronze is capped at 2 each and gold gets 6 each.
    FlowShares perPacket = new DiffservLink(50, 3, Marking.PER_PACKET, groups).solveFlows();
    assertThat(perPacket.throughputsBps()).containsExactly(1.0, 16.0, 4.0, 16.0);
    // Both gain by dropping to level 2, where bronze is capped at 4 and gold shares the rest.
    FlowShares perFlow =
        new DiffservLink(40, 3, Marking.PER_FLOW, groups.subList(0, 3)).solveFlows();
    assertThat(perFlow.converged()).isTrue();
    assertThat(perFlow.levels()).containsExactly(3, 2, 2);
    assertThat(perFlow.throughputsBps()).containsExactly(1.0, 11.0, 4.0);
  }

  @Test
  void refusesLimitsThatFallOrDoNotFit() {
    DiffservLink link =
        new DiffservLink(1, 2, Marking.PER_FLOW, List.of(new Group("g", 1, 1, new Udp(1))));
    assertThatThrownBy(() -> buffer(1, 5, 4)).hasMessageContaining("limits");
    assertThatThrownBy(() -> solve(link, Discarding.DEPENDENT, List.of(0), buffer(1, 5)))
        .hasMessageContaining("limits");
  }
}
