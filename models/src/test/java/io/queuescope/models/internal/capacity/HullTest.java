package io.queuescope.models.internal.capacity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class HullTest {
  private static final int NODES = 6;
  private static final int LINKS = 11;

  /** A one-way ring with chords. Equal capacities give the degenerate corners that are hardest. */
  private static RoutedPolytope network(SplittableRandom random, int classes, boolean radio) {
    Graph graph = new Graph(NODES);
    List<RadioLink> links = new ArrayList<>();
    double spread = random.nextBoolean() ? 0 : 2;
    for (int link = 0; link < LINKS; link++) {
      int from = link % NODES;
      int to = (from + (link < NODES ? 1 : random.nextInt(2, NODES))) % NODES;
      graph.addArc(from, to, link);
      links.add(
          new RadioLink(from, to, Set.of(), 1e8 * Math.pow(10, spread * random.nextDouble())));
    }
    List<Paths> paths = new ArrayList<>();
    for (int k = 0; k < classes; k++) {
      int from = random.nextInt(NODES);
      int to = (from + random.nextInt(1, NODES)) % NODES;
      paths.add(costs -> graph.cheapestPath(from, to, costs));
    }
    return new RoutedPolytope(
        paths,
        radio ? new ConflictFreeModes(links) : Modes.allOn(LINKS),
        links.stream().mapToDouble(RadioLink::capacityBps).toArray());
  }

  @Test
  void facetsAndCornersAgreeWithTheLinearProgramme() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 12; trial++) {
      int classes = 2 + trial / 2;
      RoutedPolytope network = network(random, classes, trial % 2 == 0);
      double[] alone = new double[classes];
      Arrays.setAll(alone, k -> 1 / network.newGauge().of(new int[] {k}, new double[] {1}, 1));
      Hull hull = Hull.of(network, alone).orElseThrow();
      Facets facets = hull.facets();
      for (int direction = 0; direction < 15; direction++) {
        double[] rates = random.doubles(classes).map(u -> Math.pow(u, 4)).toArray();
        assertThat(facets.load(rates)).isCloseTo(network.load(rates), withinPercentage(1e-5));
      }
      for (double[] corner : hull.bestCorners()) {
        assertThat(facets.load(corner)).isCloseTo(1, withinPercentage(1e-5));
      }
    }
  }
}
