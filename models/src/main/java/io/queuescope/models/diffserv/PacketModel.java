package io.queuescope.models.diffserv;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.diffserv.BufferChain.Outcome;
import io.queuescope.models.diffserv.Group.Tcp;
import io.queuescope.models.diffserv.Group.Udp;
import io.queuescope.models.diffserv.Meter.Sending;
import io.queuescope.models.diffserv.PacketShares.OfBuffer;
import io.queuescope.models.diffserv.PacketShares.OfGroup;
import io.queuescope.models.diffserv.Queueing.Buffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * TCP's law, rate = sqrt(2 (1 - q) / q) / rtt packets a second at loss q, coupled to the buffers.
 * The unknowns are the TCP groups' positions on their meters' paths.
 */
final class PacketModel implements Relaxation.Equations {
  private static final double MOST_NANOS = 10e9;
  private static final double TINY = 1e-250;
  private static final double NUDGE = 1e-7;

  private final DiffservLink link;
  private final Queueing queueing;
  private final BufferChain chain;
  private final int[] tcpGroups;
  private double nanos;

  /** The last solution of the chain, and its input. */
  private double[] solvedLoads = {};

  private Outcome solved = new Outcome(0, 0);

  PacketModel(DiffservLink link, Queueing queueing, BufferChain chain) {
    this.link = link;
    this.queueing = queueing;
    this.chain = chain;
    tcpGroups =
        IntStream.range(0, link.groups().size())
            .filter(g -> link.groups().get(g).source() instanceof Tcp)
            .toArray();
  }

  static void check(DiffservLink link, Queueing queueing) {
    for (Buffer buffer : queueing.buffers()) {
      if (buffer.limits().size() != link.priorities()) {
        throw new RefusedException(
            "buffer '"
                + buffer.name()
                + "' has "
                + buffer.limits().size()
                + " limits, and needs one for each of the "
                + link.priorities()
                + " priorities");
      }
    }
    List<Group> groups = link.groups();
    if (queueing.bufferOfGroup().size() != groups.size()) {
      throw new RefusedException("every group needs one buffer");
    }
    for (Group group : groups) {
      if (group.source() instanceof Tcp tcp) {
        double rtt = tcp.rttSeconds();
        Group.check(rtt >= 1e-9 && rtt <= 1e6, group.name(), "rtt must be from 1 ns to 1e6 s");
      }
    }
  }

  private double rttSeconds(int group) {
    return ((Tcp) link.groups().get(group).source()).rttSeconds();
  }

  /** The positions at which all flows send alike. */
  double[] evenStart() {
    double flows = Math.max(1, link.groups().stream().mapToDouble(Group::flows).sum());
    return Arrays.stream(tcpGroups)
        .mapToDouble(g -> link.meter(link.groups().get(g)).position(link.capacityBps() / flows))
        .toArray();
  }

  double[] settle(double[] start, Execution execution) {
    return Relaxation.settle(this, start, execution);
  }

  PacketShares shares(double[] positions) {
    Sending[] sendings = sendings(positions);
    Outcome outcome = outcome(loads(sendings));
    List<OfGroup> groups = new ArrayList<>();
    double carriedBps = 0;
    for (int g = 0; g < sendings.length; g++) {
      Sending sending = sendings[g];
      double throughputBps = sending.rateBps * mixed(g, sending, outcome.admitted);
      double loss = Math.min(1, mixed(g, sending, outcome.lost));
      groups.add(new OfGroup(throughputBps, sending.rateBps, loss, sending.meanLevel()));
      carriedBps += throughputBps * link.groups().get(g).flows();
    }
    List<OfBuffer> buffers = new ArrayList<>();
    for (int b = 0, levels = link.priorities(); b < queueing.buffers().size(); b++) {
      List<Double> losses =
          Arrays.stream(outcome.lost, b * levels, (b + 1) * levels).boxed().toList();
      buffers.add(new OfBuffer(outcome.meanQueuePackets[b], losses));
    }
    return new PacketShares(Math.min(1, carriedBps / link.capacityBps()), groups, buffers);
  }

  private Sending[] sendings(double[] positions) {
    Sending[] sendings = new Sending[link.groups().size()];
    for (int g = 0, tcp = 0; g < sendings.length; g++) {
      Group group = link.groups().get(g);
      Meter meter = link.meter(group);
      sendings[g] =
          group.source() instanceof Udp udp
              ? meter.at(udp.rateBps())
              : meter.along(positions[tcp++]);
    }
    return sendings;
  }

  private int firstStream(int group) {
    return queueing.bufferOfGroup().get(group) * link.priorities();
  }

  private double[] loads(Sending[] sendings) {
    double[] loads = new double[queueing.buffers().size() * link.priorities()];
    for (int g = 0; g < sendings.length; g++) {
      addLoad(loads, g, sendings[g], 1);
    }
    return loads;
  }

  private void addLoad(double[] loads, int group, Sending sending, double factor) {
    double load = factor * link.groups().get(group).flows() * sending.rateBps / link.capacityBps();
    for (int at = 0; at < sending.mix.length; at++) {
      loads[firstStream(group) + at] += load * sending.mix[at];
    }
  }

  private double mixed(int group, Sending sending, double[] byStream) {
    double sum = 0;
    for (int at = 0; at < sending.mix.length; at++) {
      sum += sending.mix[at] * byStream[firstStream(group) + at];
    }
    return sum;
  }

  private Outcome outcome(double[] loads) {
    if (!Arrays.equals(loads, solvedLoads)) {
      nanos += chain.nanos() + 50.0 * tcpGroups.length * (tcpGroups.length + link.priorities());
      if (nanos > MOST_NANOS) {
        throw new RefusedException(
            "the packet method found no balance within its work limit; use method: flow");
      }
      solved = chain.solve(loads);
      solvedLoads = loads;
    }
    return solved;
  }

  /** The logarithm of a group's odds of loss over those at which TCP would hold its rate. */
  private double excess(int group, Sending sending, Outcome outcome) {
    double window = sending.rateBps / (8 * queueing.packetBytes()) * rttSeconds(group);
    return Math.log(mixed(group, sending, outcome.lost) + TINY)
        - Math.log(mixed(group, sending, outcome.admitted) + TINY)
        + 2 * Math.log(window)
        - Math.log(2);
  }

  @Override
  public double[] residuals(double[] positions) {
    Sending[] sendings = sendings(positions);
    Outcome outcome = outcome(loads(sendings));
    return Arrays.stream(tcpGroups).mapToDouble(g -> excess(g, sendings[g], outcome)).toArray();
  }

  /**
   * A group acts on the others only through the streams' loads. So with many groups the chain is
   * solved once for each stream that they use, and not for each group.
   */
  @Override
  public double[][] jacobian(double[] positions) {
    Sending[] sendings = sendings(positions);
    Sending[] nudged = sendings(Arrays.stream(positions).map(x -> x + NUDGE).toArray());
    double[] loads = loads(sendings);
    Outcome base = outcome(loads);
    int count = tcpGroups.length;
    double[][] loadSlopes = new double[count][loads.length];
    for (int j = 0; j < count; j++) {
      addLoad(loadSlopes[j], tcpGroups[j], nudged[tcpGroups[j]], 1 / NUDGE);
      addLoad(loadSlopes[j], tcpGroups[j], sendings[tcpGroups[j]], -1 / NUDGE);
    }
    double[][] jacobian = new double[count][count];
    for (int stream = 0; stream < loads.length; stream++) {
      int moved = stream;
      if (Arrays.stream(loadSlopes).allMatch(slopes -> Math.abs(slopes[moved]) < 1e-8)) {
        continue;
      }
      double step = NUDGE * Math.max(0.1, loads[stream]);
      double[] raised = loads.clone();
      raised[stream] += step;
      Outcome after = outcome(raised);
      for (int i = 0; i < count; i++) {
        int g = tcpGroups[i];
        double slope = (excess(g, sendings[g], after) - excess(g, sendings[g], base)) / step;
        for (int j = 0; j < count; j++) {
          jacobian[i][j] += slope * loadSlopes[j][stream];
        }
      }
    }
    for (int i = 0; i < count; i++) {
      int g = tcpGroups[i];
      jacobian[i][i] += (excess(g, nudged[g], base) - excess(g, sendings[g], base)) / NUDGE;
    }
    return jacobian;
  }
}
