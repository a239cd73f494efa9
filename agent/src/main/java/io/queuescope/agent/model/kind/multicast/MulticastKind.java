package io.queuescope.agent.model.kind.multicast;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.CallDemand;
import io.queuescope.agent.model.kind.ModelKind;
import io.queuescope.agent.model.kind.References;
import io.queuescope.agent.model.kind.Sampled;
import io.queuescope.models.Execution;
import io.queuescope.models.Precision;
import io.queuescope.models.multicast.Multicast;
import io.queuescope.models.multicast.Multicast.Channel;
import io.queuescope.models.multicast.Multicast.Link;
import io.queuescope.models.multicast.Multicast.Method;
import io.queuescope.models.multicast.Multicast.Population;
import io.queuescope.models.multicast.Multicast.Result;
import io.queuescope.models.multicast.Multicast.Unicast;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;

/** How often can a viewer not get a channel? */
public final class MulticastKind implements ModelKind {
  @Override
  public Answer solve(Node scenario, Execution execution) {
    scenario.allowKeys(
        "model",
        "links",
        "channels",
        "populations",
        "report",
        "method",
        "relative_error",
        "seed",
        "effort");
    Map<String, Node> linkNodes = References.definitions(scenario, "links");
    Set<String> linkNames = linkNodes.keySet();
    List<Link> links = new ArrayList<>();
    linkNodes.forEach((name, link) -> links.add(link(name, link, linkNames)));
    List<Channel> channels = new ArrayList<>();
    References.definitions(scenario, "channels")
        .forEach((name, group) -> addChannels(name, group, channels));
    List<Population> populations = new ArrayList<>();
    References.definitions(scenario, "populations")
        .forEach((name, viewers) -> populations.add(population(name, viewers, linkNames)));
    Multicast tree = new Multicast(links, channels, populations);

    List<String> all = channels.stream().map(Channel::name).toList();
    List<String> reported =
        scenario.find("report").map(node -> References.several(node, "channel", all)).orElse(all);
    Precision precision = Sampled.precision(scenario);
    Result result =
        scenario
            .find("method")
            .map(method -> tree.solve(method.choice(Method.class), reported, precision, execution))
            .orElseGet(() -> tree.solve(reported, precision, execution));
    return new MulticastView(populations, reported, result).answer();
  }

  private static Link link(String name, Node link, Set<String> linkNames) {
    link.allowKeys("capacity", "parent", "unicast");
    List<Unicast> unicast = new ArrayList<>();
    for (Node calls : link.find("unicast").map(Node::entries).orElse(Map.of()).values()) {
      calls.allowKeys("bandwidth", "load", "arrival_rate", "holding_time");
      unicast.add(
          new Unicast(
              calls.get("bandwidth").positive(Unit.BITS_PER_SECOND), CallDemand.erlangs(calls)));
    }
    return new Link(
        name,
        link.get("capacity").nonNegative(Unit.BITS_PER_SECOND),
        link.find("parent").map(parent -> References.one(parent, "link", linkNames)),
        unicast);
  }

  private static void addChannels(String name, Node group, List<Channel> channels) {
    group.allowKeys("count", "bandwidth", "popularity", "zipf", "holding_time");
    double bandwidth = group.get("bandwidth").positive(Unit.BITS_PER_SECOND);
    double holding = group.get("holding_time").nonNegative(Unit.SECONDS);
    double popularity = group.find("popularity").map(n -> n.nonNegative(Unit.NUMBER)).orElse(1.0);
    double zipf = group.find("zipf").map(node -> node.nonNegative(Unit.NUMBER)).orElse(0.0);
    int count = group.find("count").map(n -> n.integer(1, Multicast.MOST_CHANNELS)).orElse(1);
    if (channels.size() + count > Multicast.MOST_CHANNELS) {
      throw group.error("there are more than " + Multicast.MOST_CHANNELS + " channels");
    }
    for (int k = 1; k <= count; k++) {
      String numbered = group.has("count") ? name + "-" + k : name;
      channels.add(new Channel(numbered, bandwidth, popularity / Math.pow(k, zipf), holding));
    }
  }

  private static Population population(String name, Node viewers, Set<String> linkNames) {
    viewers.allowKeys("link", "request_rate", "users");
    return new Population(
        name,
        References.one(viewers.get("link"), "link", linkNames),
        viewers.get("request_rate").nonNegative(Unit.PER_SECOND),
        viewers.has("users")
            ? OptionalInt.of(viewers.get("users").integer(1, Multicast.MOST_USERS))
            : OptionalInt.empty());
  }
}
