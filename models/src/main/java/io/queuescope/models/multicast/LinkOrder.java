package io.queuescope.models.multicast;

import io.queuescope.models.RefusedException;
import io.queuescope.models.multicast.Multicast.Link;
import io.queuescope.models.multicast.Multicast.Population;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Checks that links form a tree, and lists those that serve anyone, each before its subtree. */
final class LinkOrder {
  private final Map<String, List<Link>> children = new HashMap<>();
  private final List<Link> ordered = new ArrayList<>();
  private final Set<String> listening;
  private final Set<String> unreached;

  private LinkOrder(Multicast scenario) {
    unreached = scenario.links().stream().map(Link::name).collect(Collectors.toSet());
    listening = scenario.populations().stream().map(Population::link).collect(Collectors.toSet());
    for (Link link : scenario.links()) {
      if (link.parent().isPresent()) {
        checkKnown("link '" + link.name() + "': unknown parent", link.parent().get());
        children.computeIfAbsent(link.parent().get(), key -> new ArrayList<>()).add(link);
      }
    }
    for (Population population : scenario.populations()) {
      checkKnown("population '" + population.name() + "': unknown link", population.link());
    }
  }

  static List<Link> of(Multicast scenario) {
    LinkOrder order = new LinkOrder(scenario);
    List<Link> roots = scenario.links().stream().filter(link -> link.parent().isEmpty()).toList();
    if (roots.size() != 1) {
      throw new RefusedException(
          "exactly one link, the root, must have no parent, but "
              + (roots.isEmpty()
                  ? "the parents form a cycle"
                  : "both '"
                      + roots.get(0).name()
                      + "' and '"
                      + roots.get(1).name()
                      + "' have none"));
    }
    order.visit(roots.get(0));
    for (Link link : scenario.links()) {
      if (order.unreached.contains(link.name())) {
        throw new RefusedException(
            "the parents of link '" + link.name() + "' form a cycle and never reach the root");
      }
    }
    return order.ordered;
  }

  private void checkKnown(String complaint, String link) {
    if (!unreached.contains(link)) {
      throw new RefusedException(complaint + " '" + link + "'");
    }
  }

  private void visit(Link link) {
    unreached.remove(link.name());
    ordered.add(link);
    int size = ordered.size();
    for (Link child : children.getOrDefault(link.name(), List.of())) {
      visit(child);
    }
    if (ordered.size() == size && !listening.contains(link.name())) {
      ordered.remove(size - 1);
    }
  }
}
