package io.queuescope.models.bandwidth;

import static io.queuescope.models.bandwidth.Networks.line;
import static io.queuescope.models.bandwidth.Networks.over;
import static io.queuescope.models.bandwidth.Networks.radio;
import static io.queuescope.models.bandwidth.Networks.solve;
import static io.queuescope.models.bandwidth.Networks.throughputs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.models.Execution;
import io.queuescope.models.bandwidth.FlowClass.AnyPath;
import io.queuescope.models.bandwidth.Network.Ends;
import io.queuescope.models.bandwidth.Network.Link;
import io.queuescope.models.bandwidth.Network.Medium;
import io.queuescope.models.bandwidth.Throughputs.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class CapacitySetsTest {
  private static BandwidthSharing model(Medium medium, List<Link> links, FlowClass... classes) {
    return new BandwidthSharing(new Network.OfLinks(medium, links), List.of(classes));
  }

  private static FlowClass between(Object from, Object to, double traffic) {
    return new FlowClass(from + ">" + to, new AnyPath("" + from, "" + to), traffic, null);
  }

  private static Link wire(int from, int to, double capacity) {
    return new Link(from + "=" + to, capacity, new Ends("" + from, "" + to, true), List.of());
  }

  @Test
  void twoClassesOnAnyPathAreLimitedByTheTightestCut() {
    // For two commodities on two-way links, no other limit exists (Hu's theorem).
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 25; trial++) {
      List<Link> links = new ArrayList<>();
      double[] cuts = new double[64];
      for (int from = 0; from < 6; from++) {
        for (int to = from + 1; to < 6; to++) {
          if (to == from + 1 || random.nextBoolean()) {
            double capacity = Math.pow(10, random.nextDouble(6, 10));
            links.add(wire(from, to, capacity));
            for (int side = 0; side < 64; side++) {
              cuts[side] += crosses(side, from, to) * capacity;
            }
          }
        }
      }
      double load = 0;
      for (int side = 1; side < 63; side++) {
        load = Math.max(load, (2e5 * crosses(side, 0, 4) + 3e5 * crosses(side, 5, 2)) / cuts[side]);
      }
      assertThat(model(Medium.WIRED, links, between(0, 4, 2e5), between(5, 2, 3e5)).load() / load)
          .isCloseTo(1, within(1e-8));
    }
  }

  private static int crosses(int side, int from, int to) {
    return ((side >> from) ^ (side >> to)) & 1;
  }

  @Test
  void modesOfIndependentLinksActLikeTheWiredLine() {
    Network modes =
        new Network.OfModes(List.of(Map.of("long", 1.0), Map.of("left", 1.0, "right", 1.0)));
    BandwidthSharing model =
        new BandwidthSharing(
            modes, List.of(over(0.2, "long"), over(0.5, "left"), over(0.3, "right")));
    assertThat(throughputs(solve(model, Method.EXACT)))
        .containsExactly(Networks.lineThroughputs(0.2, 0.5, 0.3), within(1e-5));
    assertThat(solve(model, Method.ASYMPTOTIC).classes())
        .extracting(of -> of.cubic().saturated())
        .containsExactly(true, true, false);
  }

  @Test
  void sampledFacetsServeANetworkWithTooManyClassesForItsHull() {
    // Each hop is two parallel half links, so this is the line again, by linear programmes.
    List<Link> links = new ArrayList<>();
    List<FlowClass> classes = new ArrayList<>(List.of(between(0, 13, 0.1)));
    double[] cross = new double[13];
    for (int hop = 0; hop < cross.length; hop++) {
      links.addAll(List.of(wire(hop, hop + 1, 0.5), wire(hop + 1, hop, 0.5)));
      cross[hop] = 0.02 + 0.005 * hop;
      classes.add(between(hop, hop + 1, cross[hop]));
    }
    MonteCarloOptions options = new MonteCarloOptions(1, 0.01, 3);
    Throughputs found =
        new BandwidthSharing(new Network.OfLinks(Medium.WIRED, links), classes)
            .solve(Method.MONTE_CARLO, options, Execution.quiet());
    assertThat(found.capacitySetError()).isLessThan(1e-4);
    assertThat(throughputs(found))
        .containsExactly(
            throughputs(line(0.1, cross).solve(Method.MONTE_CARLO, options, Execution.quiet())),
            within(1e-6));
  }

  @Test
  void anOddStdmaRingCarriesLessThanItsNodesAllow() {
    for (int size : new int[] {5, 8, 21}) {
      List<Link> links = new ArrayList<>();
      FlowClass[] classes = new FlowClass[size];
      for (int at = 0; at < size; at++) {
        links.add(radio("n" + at, "n" + (at + 1) % size));
        classes[at] = over(0.1, links.get(at).name());
      }
      int onTogether = size / 2;
      assertThat(model(Medium.STDMA, links, classes).load())
          .isCloseTo(0.1 * size / onTogether, within(1e-9));
    }
  }

  @Test
  void stdmaFlowsUseASecondRelayWhileTheFirstForwards() {
    List<Link> diamond =
        List.of(radio("s", "a"), radio("a", "t"), radio("s", "b"), radio("b", "t"));
    assertThat(model(Medium.STDMA, diamond, between("s", "t", 0.4)).load())
        .isCloseTo(0.4, within(1e-9));
    assertThat(model(Medium.STDMA, diamond, over(0.4, "sa", "at")).load())
        .isCloseTo(0.8, within(1e-9));
  }

  @Test
  void twoAlohaStationsMatchTheirClosedForm() {
    List<Link> links = List.of(radio("a", "hub", "b"), radio("b", "hub", "a"));
    for (double[] traffic : new double[][] {{0.2, 0.1}, {0.6, 0.01}, {0.5, 0}}) {
      BandwidthSharing model =
          model(Medium.ALOHA, links, over(traffic[0], "ahub"), over(traffic[1], "bhub"));
      assertThat(Math.sqrt(model.load()))
          .isCloseTo(Math.sqrt(traffic[0]) + Math.sqrt(traffic[1]), within(1e-7));
      double lead = traffic[0] - traffic[1];
      double common = 1 - 2 * (traffic[0] + traffic[1]) + lead * lead;
      assertThat(throughputs(solve(model, Method.EXACT)))
          .containsExactly(new double[] {common / (1 - lead), common / (1 + lead)}, within(1e-5));
    }
  }

  @Test
  void alohaChainsReachTheirOptimaOnTheBoundary() {
    double[] carried = {1, 1.0 / 2, 1.0 / 3, 2 - Math.sqrt(3)};
    List<Link> links = new ArrayList<>();
    for (int hop = 0; hop < carried.length; hop++) {
      links.add(radio("" + hop, "" + (hop + 1), "" + (hop + 2)));
      assertThat(0.1 / model(Medium.ALOHA, links, between(0, hop + 1, 0.1)).load())
          .isCloseTo(carried[hop], within(1e-10));
    }
  }

  @Test
  void overloadNamesOnlyTheLinksAtFault() {
    assertThatThrownBy(() -> line(0.3, 0.2, 0.7, 0.1))
        .hasMessageContaining("overload")
        .hasMessageContaining("link 'h1'");
    List<Link> links = List.of(radio("a", "b"), radio("b", "c"), radio("x", "y"));
    for (Medium medium : List.of(Medium.STDMA, Medium.ALOHA)) {
      assertThatThrownBy(() -> model(medium, links, over(0.6, "ab", "bc"), over(0.9, "xy")))
          .hasMessageContaining("links 'ab', 'bc' can");
    }
  }

  @Test
  void refusesClassesWithoutAPath() {
    List<Link> links = List.of(radio("a", "b"));
    assertThatThrownBy(() -> model(Medium.WIRED, links, between("b", "a", 0.1)))
        .hasMessageContaining("no path");
    assertThatThrownBy(() -> model(Medium.WIRED, links, over(0.1, "ba")))
        .hasMessageContaining("unknown link 'ba'");
  }
}
