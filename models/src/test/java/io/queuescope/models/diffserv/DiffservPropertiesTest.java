package io.queuescope.models.diffserv;

import static io.queuescope.models.Draws.between;
import static io.queuescope.models.Draws.trials;
import static org.assertj.core.api.Assertions.assertThat;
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
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** What must hold on any link, and the grid of contents against the whole chain. */
class DiffservPropertiesTest {
  private static final int LEVELS = 3;

  private static DiffservLink link(SplittableRandom random) {
    double capacityBps = between(random, 1e7, 1e11);
    List<Group> groups = new ArrayList<>();
    for (int g = 0; g < 4; g++) {
      double flows = Math.ceil(capacityBps / between(random, 4e6, 1e8));
      double shareBps = capacityBps / 4 / flows;
      groups.add(
          new Group(
              "g" + g,
              flows,
              shareBps * between(random, 0.2, 3),
              g < 2 && random.nextBoolean() || g == 0
                  ? new Udp(shareBps * between(random, 0.1, 3))
                  : new Tcp(between(random, 0.005, 0.2))));
    }
    return new DiffservLink(capacityBps, LEVELS, Marking.values()[random.nextInt(2)], groups);
  }

  private static Queueing queueing(SplittableRandom random, double least, double most) {
    List<Buffer> buffers = new ArrayList<>();
    for (int b = 0; b < 2; b++) {
      int size = (int) between(random, least, most);
      buffers.add(
          new Buffer("b" + b, List.of(size / 3, 2 * size / 3, size), between(random, 1, 4)));
    }
    return new Queueing(
        1500, Discarding.values()[random.nextInt(2)], buffers, List.of(0, 0, random.nextInt(2), 1));
  }

  @Test
  void buffersOfAnySizeConserveTrafficAndKeepTcpOnItsLaw() {
    trials(
        8,
        random -> {
          DiffservLink link = link(random);
          Queueing queueing =
              random.nextInt(3) == 0 ? queueing(random, 3, 30) : queueing(random, 300, 1e6);
          PacketShares shares = link.solvePackets(queueing, Execution.quiet());
          double carriedBps = 0;
          for (int g = 0; g < 4; g++) {
            OfGroup of = shares.groups().get(g);
            carriedBps += link.groups().get(g).flows() * of.throughputBps();
            if (link.groups().get(g).source() instanceof Tcp tcp) {
              double window = of.sendingRateBps() / 12_000 * tcp.rttSeconds();
              assertThat(of.loss()).isCloseTo(2 / (2 + window * window), withinPercentage(0.01));
            }
          }
          assertThat(carriedBps).isLessThan(1.000001 * link.capacityBps());
          for (int b = 0; b < 2; b++) {
            assertThat(shares.buffers().get(b).lossByPriority())
                .isSortedAccordingTo(Collections.reverseOrder());
            assertThat(shares.buffers().get(b).meanQueuePackets())
                .isBetween(0.0, 1.0 * queueing.buffers().get(b).size());
          }
        });
  }

  @Test
  void theGridKeepsThroughputsWithinTheErrorThatItStates() {
    trials(
        20,
        random -> {
          DiffservLink link = link(random);
          Queueing queueing = queueing(random, 60, 70);
          if (random.nextBoolean()) {
            List<Buffer> uneven =
                List.of(
                    queueing(random, 6, 15).buffers().get(0),
                    queueing(random, 500, 1500).buffers().get(1));
            queueing = new Queueing(1500, queueing.discarding(), uneven, queueing.bufferOfGroup());
          }
          PacketShares grid =
              new PacketSolver(link, queueing, Execution.quiet()).approximate().shares();
          PacketShares whole = link.solvePackets(queueing, Execution.quiet());

          assertThat(whole.relativeError()).isNull();
          double worst = 0;
          for (int g = 0; g < 4; g++) {
            OfGroup exact = whole.groups().get(g);
            double scaleBps = Math.max(exact.throughputBps(), 1e-3 * exact.sendingRateBps());
            worst =
                Math.max(
                    worst,
                    Math.abs(grid.groups().get(g).throughputBps() - exact.throughputBps())
                        / scaleBps);
          }
          assertThat(worst).isLessThan(1e-3 + grid.relativeError()).isLessThan(0.01);
        });
  }

  @Test
  void oneHugeBufferLosesWhatTheClosedFormSays() {
    trials(
        10,
        random -> {
          int size = (int) between(random, 3e5, 1e8);
          double load = 1 + random.nextDouble(-10, 10) / size;
          DiffservLink link =
              new DiffservLink(
                  1e9, 1, Marking.PER_FLOW, List.of(new Group("g", 1, 1e9, new Udp(load * 1e9))));
          Queueing queueing =
              new Queueing(
                  1500,
                  Discarding.DEPENDENT,
                  List.of(new Buffer("b", List.of(size), 1)),
                  List.of(0));

          assertThat(link.solvePackets(queueing, Execution.quiet()).groups().get(0).loss())
              .isCloseTo(
                  (1 - load) * Math.pow(load, size) / (1 - Math.pow(load, size + 1.0)),
                  withinPercentage(1));
        });
  }

  @Test
  void theFlowMethodGivesNoMoreThanIsSentOrThereIs() {
    trials(
        200,
        random -> {
          DiffservLink link = link(random);
          FlowShares shares = link.solveFlows();
          double carriedBps = 0;
          for (int g = 0; g < 4; g++) {
            Group group = link.groups().get(g);
            double mostBps = group.source() instanceof Udp udp ? udp.rateBps() : link.capacityBps();
            assertThat(shares.throughputsBps().get(g)).isBetween(0.0, 1.000001 * mostBps);
            carriedBps += group.flows() * shares.throughputsBps().get(g);
          }
          assertThat(carriedBps / link.capacityBps())
              .isCloseTo(shares.utilization(), within(1e-9))
              .isLessThan(1.000001);
        });
  }
}
