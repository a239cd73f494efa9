package io.queuescope.models.multicast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Finds the links, and the populations, that can change places without changing the tree. */
final class Symmetry {
  private final int[] firstLinks;
  private final int[] firstPopulations;

  Symmetry(Tree tree) {
    Map<Object, Integer> shapes = new HashMap<>();
    List<List<Integer>> parts = new ArrayList<>();
    IntStream.range(0, tree.links()).forEach(link -> parts.add(new ArrayList<>()));
    int[] populationShapes = new int[tree.populations()];
    for (int p = 0; p < populationShapes.length; p++) {
      populationShapes[p] = number(shapes, List.of(tree.requestRate(p), tree.users(p)));
      parts.get(tree.home(p)).add(populationShapes[p]);
    }
    int[] linkShapes = new int[tree.links()];
    for (int link = tree.links() - 1; link >= 0; link--) {
      List<Integer> below = parts.get(link).stream().sorted().toList();
      linkShapes[link] =
          number(shapes, List.of(tree.capacity(link), tree.background(link).calls(), below));
      if (link > 0) {
        parts.get(tree.parent(link)).add(linkShapes[link]);
      }
    }
    Map<List<Integer>, Integer> firsts = new HashMap<>();
    firstLinks = new int[tree.links()];
    for (int link = 1; link < firstLinks.length; link++) {
      firstLinks[link] = first(firsts, firstLinks[tree.parent(link)], linkShapes[link], link);
    }
    firstPopulations = new int[tree.populations()];
    Arrays.setAll(
        firstPopulations, p -> first(firsts, firstLinks[tree.home(p)], populationShapes[p], p));
  }

  private static int number(Map<Object, Integer> numbers, Object shape) {
    int next = numbers.size();
    return numbers.computeIfAbsent(shape, key -> next);
  }

  private static int first(Map<List<Integer>, Integer> firsts, int above, int shape, int own) {
    return firsts.computeIfAbsent(List.of(above, shape), key -> own);
  }

  /** The first link that is like this one. Its parent is the first of its own kind. */
  int link(int link) {
    return firstLinks[link];
  }

  /** The first population that is like this one. */
  int population(int population) {
    return firstPopulations[population];
  }

  int[] distinctLinks() {
    return Arrays.stream(firstLinks).distinct().toArray();
  }

  int[] distinctPopulations() {
    return Arrays.stream(firstPopulations).distinct().toArray();
  }
}
