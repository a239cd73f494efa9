package io.queuescope.agent.model.kind.diffserv;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Spelling;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.model.kind.Refusals;
import io.queuescope.models.diffserv.DiffservLink;
import io.queuescope.models.diffserv.DiffservLink.Marking;
import io.queuescope.models.diffserv.Group;
import io.queuescope.models.diffserv.Queueing;
import io.queuescope.models.diffserv.Queueing.Buffer;
import io.queuescope.models.diffserv.Queueing.Discarding;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A {@code diffserv} scenario, read.
 *
 * @param queueing null for the flow method
 */
record DiffservScenario(DiffservLink link, @Nullable Queueing queueing) {
  static DiffservScenario read(Node scenario) {
    scenario.allowKeys(
        "model",
        "method",
        "capacity",
        "priorities",
        "marking",
        "packet_size",
        "discarding",
        "buffers",
        "groups");
    boolean packets =
        scenario
            .find("method")
            .map(method -> method.choice("packet", "flow").equals("packet"))
            .orElse(scenario.has("buffers"));
    DiffservLink link =
        new DiffservLink(
            scenario.get("capacity").positive(Unit.BITS_PER_SECOND),
            scenario.get("priorities").integer(1, DiffservLink.MOST_PRIORITIES),
            scenario
                .find("marking")
                .map(node -> node.choice(Marking.class))
                .orElse(Marking.PER_FLOW),
            scenario.get("groups").entries().entrySet().stream()
                .map(entry -> group(entry.getKey(), entry.getValue(), packets))
                .toList());
    return new DiffservScenario(link, packets ? queueing(scenario, link.priorities()) : null);
  }

  private static Group group(String name, Node node, boolean packets) {
    node.allowKeys("protocol", "flows", "contracted_rate", "rate", "rtt", "buffer");
    Group.Source source;
    if (node.get("protocol").choice("tcp", "udp").equals("udp")) {
      source = new Group.Udp(node.get("rate").nonNegative(Unit.BITS_PER_SECOND));
    } else if (node.has("rate")) {
      throw node.get("rate").error("only udp has a rate; tcp takes what it can get");
    } else {
      source = new Group.Tcp(packets ? node.get("rtt").positive(Unit.SECONDS) : 0);
    }
    double flows = node.get("flows").aCount().nonNegative(Unit.NUMBER);
    double contractedBps = node.get("contracted_rate").positive(Unit.BITS_PER_SECOND);
    return Refusals.at(node, () -> new Group(name, flows, contractedBps, source));
  }

  private static Queueing queueing(Node scenario, int priorities) {
    Node all = scenario.get("buffers");
    List<String> names = List.copyOf(all.entries().keySet());
    if (names.isEmpty() || names.size() > 2) {
      throw all.error("give one or two buffers");
    }
    return new Queueing(
        scenario.find("packet_size").map(size -> size.positive(Unit.BYTES)).orElse(1500.0),
        scenario
            .find("discarding")
            .map(node -> node.choice(Discarding.class))
            .orElse(Discarding.DEPENDENT),
        all.entries().entrySet().stream()
            .map(entry -> buffer(entry.getKey(), entry.getValue(), priorities))
            .toList(),
        scenario.get("groups").entries().values().stream()
            .map(group -> group.find("buffer").map(name -> place(name, names)).orElse(0))
            .toList());
  }

  private static Buffer buffer(String name, Node node, int priorities) {
    node.allowKeys("limits", "weight");
    Node given = node.get("limits");
    if (given.items().size() != priorities) {
      throw given.error(
          "give one limit for each of the "
              + priorities
              + " priorities, not "
              + given.items().size());
    }
    List<Integer> limits = given.items().stream().map(n -> n.integer(0, 1_000_000_000)).toList();
    double weight = node.find("weight").map(n -> n.positive(Unit.NUMBER)).orElse(1.0);
    return Refusals.at(node, () -> new Buffer(name, limits, weight));
  }

  private static int place(Node name, List<String> names) {
    if (!names.contains(name.text())) {
      throw name.error(
          "unknown buffer '" + name.text() + "'; " + Spelling.advice(name.text(), names));
    }
    return names.indexOf(name.text());
  }
}
