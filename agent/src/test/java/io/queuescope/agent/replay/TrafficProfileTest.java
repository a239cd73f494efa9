package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.SyntheticCapture.ACK;
import static io.queuescope.agent.replay.SyntheticCapture.FIN;
import static io.queuescope.agent.replay.SyntheticCapture.SYN;
import static io.queuescope.agent.replay.SyntheticCapture.ns;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.agent.replay.Packets.End;
import io.queuescope.collector.Estimate;
import io.queuescope.probe.traffic.TrafficProfile;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.Test;

class TrafficProfileTest {
  private static final End CLIENT = new End("192.0.2.9", 50_000);
  private static final End SERVER = new End("192.0.2.1", 80);

  private final SyntheticCapture capture = new SyntheticCapture();
  private final Random random = new Random(3);

  @Test
  void aFewFlowsKeepTheirExactSizes() {
    capture
        .spanning(10)
        .tcpFlow(1, 1, 30_000, 0.02)
        .tcpFlow(2, 1, 500, 0.04)
        .tcpFlow(3, 1, 7000, 0.06);

    TrafficProfile.Flows flows = profile().flows();

    assertThat(flows.sizesBytes()).containsExactly(500.0, 7000.0, 30_000.0);
    assertThat(flows.incomplete()).isZero();
    assertThat(flows.handshakeRttSeconds().value()).isCloseTo(0.04, within(1e-9));
    // The exact 95 % limits for a Poisson count of 3 are 0.619 and 8.767.
    assertThat(flows.arrivalRate().value()).isEqualTo(0.3);
    assertThat(flows.arrivalRate().low()).isCloseTo(0.0619, withinPercentage(3));
    assertThat(flows.arrivalRate().high()).isCloseTo(0.8767, withinPercentage(1));
  }

  @Test
  void manyHeavyTailedSizesKeepTheirMeanAndQuantiles() {
    long[] sizes = new long[5003];
    Arrays.setAll(sizes, i -> (long) Math.min(2e7, 300 / Math.pow(random.nextDouble(), 1 / 1.1)));
    for (int i = 0; i < sizes.length; i++) {
      capture.tcpFlow(0.01 * i, 0.5, sizes[i], 0.01);
    }
    Arrays.sort(sizes);

    List<Double> listed = profile().flows().sizesBytes();

    assertThat(listed).hasSize(1000).isSorted();
    assertThat(listed.stream().mapToDouble(size -> size).average().orElseThrow())
        .isCloseTo(Arrays.stream(sizes).average().orElseThrow(), within(0.01));
    assertThat(listed.get(500)).isCloseTo((double) sizes[2504], withinPercentage(2));
    assertThat(listed.get(900)).isCloseTo((double) sizes[4505], withinPercentage(2));
  }

  @Test
  void longFlowsAreCountedByTheTimeTheyLast() {
    for (int i = 0; i < 6; i++) {
      capture.tcpFlow(0, 10, 300_000, 0.06);
    }
    capture.tcpFlow(1, 5, 300_000, 0.06).tcpFlow(2, 8, 5000, 0.5);

    TrafficProfile.LongTcp flows = profile().longTcp();

    assertThat(flows.count()).isEqualTo(7);
    assertThat(flows.concurrent().value()).isCloseTo(6.5, within(1e-6));
    assertThat(flows.handshakeRttSeconds().value()).isCloseTo(0.06, within(1e-9));
    assertThat(flows.packetSizeBytes().value()).isCloseTo(300_000 / 201.0, within(1e-6));
  }

  @Test
  void reusedPortsStartAStreamButARepeatedSynDoesNotAndSpoilsTheHandshake() {
    segment(0, true, SYN, 100);
    segment(1, true, SYN, 100);
    segment(1.05, false, SYN | ACK, 7);
    segment(1.06, true, ACK, 101);
    segment(2, true, FIN | ACK, 101);
    segment(3, true, SYN, 9000);
    segment(3.02, false, SYN | ACK, 8);
    segment(3.03, true, ACK, 9001);

    TrafficProfile profile = profile();

    assertThat(profile.tcpStreams()).isEqualTo(2);
    assertThat(profile.flows().incomplete()).isOne();
    assertThat(profile.flows().handshakeRttSeconds().value()).isCloseTo(0.03, within(1e-9));
  }

  @Test
  void onOffSourcesAreFoundInTheirClassesAndSteadyOnesAreNot() {
    for (int i = 0; i < 4; i++) {
      capture.onOffFlow(30, 6e6, exponential(0.04), exponential(0.12));
    }
    capture.onOffFlow(30, 1e6, () -> 0.6, () -> 1.4);
    capture.onOffFlow(30, 1e6, () -> 30, () -> 0);
    // Poisson packets at 200/s.
    capture.onOffFlow(30, 1e12, () -> 0, exponential(0.005));

    TrafficProfile.OnOff onOff = profile().onOff();

    assertThat(onOff.count()).isEqualTo(5);
    assertThat(onOff.sources()).containsOnlyKeys("class-1", "class-2");
    TrafficProfile.Source cameras = onOff.sources().get("class-1");
    assertThat(cameras.count()).isEqualTo(4);
    assertThat(cameras.peakRate()).isCloseTo(6e6, withinPercentage(1));
    assertThat(cameras.meanOn()).isCloseTo(0.04, withinPercentage(10));
    assertThat(cameras.meanOff()).isCloseTo(0.12, withinPercentage(10));
    assertThat(onOff.sources().get("class-2").meanOn()).isCloseTo(0.6, withinPercentage(2));
    assertThat(onOff.sources().get("class-2").meanOff()).isCloseTo(1.4, withinPercentage(1));
  }

  @Test
  void groupsWithDataAndJoinsBecomeChannels() {
    capture.spanning(20).channel("239.1.1.1", 0, 20, 2_030_000).channel("239.1.1.9", 0, 20, 1e5);
    capture.channel("239.1.1.2", 2, 3, 5e5).channel("239.1.1.2", 12, 3, 5e5);
    capture.viewer("239.1.1.1", 1, 5).viewer("239.1.1.1", 2, 10).viewer("239.1.1.2", 2, 5);

    TrafficProfile profile = profile();

    assertThat(profile.multicast().channels())
        .containsOnlyKeys("239.1.1.1", "239.1.1.2")
        .containsEntry("239.1.1.1", new TrafficProfile.Channel(2_000_000, 2, 6))
        .containsEntry("239.1.1.2", new TrafficProfile.Channel(500_000, 1, 3));
    assertThat(profile.multicast().requestRate().value()).isEqualTo(0.15);
    assertThat(profile.multicast().groups().get(0).rateBps()).isCloseTo(2_030_000, within(1.0));
    assertThat(profile.flows().count()).isZero();
  }

  @Test
  void igmpV3AndMldGiveJoinAndLeaveTimesHoweverOftenRepeated() {
    for (double repeat : new double[] {0, 0.5}) {
      capture.igmp(1 + repeat, "10.0.0.1", "22000000 00000001 04000000", "239.0.0.1");
      capture.igmp(4 + repeat, "10.0.0.1", "22000000 00000001 03000000", "239.0.0.1");
      capture.igmp(6 + repeat, "10.0.0.2", "17000000", "239.0.0.1");
      mld(2 + repeat, "8f000000 00000001 04000000");
    }
    mld(9, "84000000 00000000");
    double start = SyntheticCapture.START_NS / 1e9;

    List<TrafficProfile.Group> groups = profile().multicast().groups();

    assertThat(groups)
        .extracting(TrafficProfile.Group::address)
        .containsExactly("239.0.0.1", "ff3e::1");
    assertThat(groups.get(0).memberships())
        .containsExactly(
            new TrafficProfile.Membership("10.0.0.1", start + 1, start + 4),
            new TrafficProfile.Membership("10.0.0.2", null, start + 6));
    assertThat(groups.get(1).memberships())
        .containsExactly(new TrafficProfile.Membership("fe80::1", start + 2, start + 9));
  }

  @Test
  void theRatesIntervalHoldsTheTruthOfPoissonTraffic() {
    int held = 0;
    for (int run = 0; run < 100; run++) {
      SyntheticCapture poisson = new SyntheticCapture();
      for (double time = 0; time < 4; time += exponential(0.01).getAsDouble()) {
        poisson.frame(ns(time), new byte[14], 100);
      }
      Estimate rate = Analysis.of(poisson).traffic.packetRatePps();
      held += rate.low() <= 100 && 100 <= rate.high() ? 1 : 0;
    }

    assertThat(held).isBetween(88, 99);
  }

  @Test
  void whatIsAbsentIsUnknownWithAReason() {
    TrafficProfile empty = profile();

    assertThat(empty.packetRatePps().reason()).isEqualTo("the capture has no packets");
    assertThat(empty.flows().sizesBytes()).isNull();
    assertThat(empty.flows().reason()).contains("no unicast");
    assertThat(empty.multicast().channels()).isNull();
    assertThat(empty.longTcp().concurrent().known()).isFalse();
  }

  private void mld(double seconds, String headerHex) {
    // Behind a hop-by-hop header with the router alert.
    byte[] message =
        Packets.join(Packets.hex("3a00 05020000 0100" + headerHex), Packets.address("ff3e::1"));
    capture.ip(ns(seconds), Packets.ip("fe80::1", "ff02::16", 0, 1, message, 0), 0);
  }

  private void segment(double seconds, boolean fromClient, int flags, int sequence) {
    capture.ip(
        ns(seconds),
        Packets.tcp(fromClient ? CLIENT : SERVER, fromClient ? SERVER : CLIENT, flags, sequence, 0),
        0);
  }

  private DoubleSupplier exponential(double mean) {
    return () -> -mean * Math.log(random.nextDouble());
  }

  private TrafficProfile profile() {
    return Analysis.of(capture).traffic;
  }
}
