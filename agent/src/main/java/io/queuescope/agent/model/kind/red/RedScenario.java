package io.queuescope.agent.model.kind.red;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.model.kind.LinkKeys;
import io.queuescope.models.queue.Service;
import io.queuescope.models.red.Link;
import io.queuescope.models.red.OpenRed;
import io.queuescope.models.red.RedSettings;
import io.queuescope.models.red.RedSystem;
import io.queuescope.models.red.RedSystem.Sample;
import io.queuescope.models.red.StableRanges.Range;
import io.queuescope.models.red.TcpRed;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A {@code red} scenario, read.
 *
 * @param recommended whether the system's settings are the model's own
 * @param packetBits NaN if the packet size is not given
 * @param courseAsked whether it says where the course starts or ends
 */
record RedScenario(
    RedSystem system,
    boolean recommended,
    double packetBits,
    Map<RedParameter, Range> sweeps,
    Sample initial,
    List<Double> times,
    boolean courseAsked) {

  private static final int MOST_TIMES = 50_000;

  static RedScenario read(Node scenario) {
    scenario.allowKeys(
        "model",
        "capacity",
        "packet_size",
        "service_rate",
        "service",
        "flows",
        "rtt",
        "arrival_rate",
        "red",
        "recommend",
        "buffer",
        "sweep",
        "times",
        "initial");
    LinkKeys keys = LinkKeys.read(scenario);
    Link link =
        new Link(
            scenario
                .find("service")
                .map(s -> s.choice(Service.class))
                .orElse(Service.DETERMINISTIC),
            keys.serviceRatePps(),
            scenario
                .find("buffer")
                .filter(size -> !size.text().equalsIgnoreCase("unlimited"))
                .map(size -> size.integer(1, Link.MOST_BUFFER_PACKETS))
                .orElse(null));
    RedSystem system = scenario.has("arrival_rate") ? open(scenario, link) : tcp(scenario, link);
    return new RedScenario(
        system,
        scenario.has("recommend"),
        keys.packetBits() == null ? Double.NaN : keys.packetBits(),
        scenario.find("sweep").map(sweep -> sweeps(sweep, keys)).orElse(Map.of()),
        initial(scenario.find("initial"), system),
        scenario.find("times").map(RedScenario::times).orElse(List.of()),
        scenario.has("times") || scenario.has("initial"));
  }

  private static OpenRed open(Node scenario, Link link) {
    for (String key : List.of("flows", "rtt", "sweep", "recommend")) {
      if (scenario.has(key)) {
        throw scenario.get(key).error("is for TCP flows, and does not go with arrival_rate");
      }
    }
    return new OpenRed(
        link,
        settings(scenario.get("red")),
        scenario.get("arrival_rate").positive(Unit.PER_SECOND));
  }

  private static TcpRed tcp(Node scenario, Link link) {
    double flows = scenario.get("flows").aCount().positive(Unit.NUMBER);
    double rttSeconds = scenario.get("rtt").positive(Unit.SECONDS);
    if (!scenario.has("recommend")) {
      return new TcpRed(link, settings(scenario.get("red")), flows, rttSeconds);
    }
    Node recommend = scenario.get("recommend").allowKeys("queue_delay");
    if (scenario.has("red")) {
      throw recommend.error("replaces 'red': give one or the other");
    }
    return TcpRed.recommended(
        link, flows, rttSeconds, recommend.get("queue_delay").positive(Unit.SECONDS));
  }

  private static RedSettings settings(Node red) {
    red.allowKeys("min_threshold", "max_threshold", "max_probability", "weight", "gentle");
    double least = red.get("min_threshold").nonNegative(Unit.NUMBER);
    double most = red.get("max_threshold").quantity(Unit.NUMBER);
    if (most <= least) {
      throw red.get("max_threshold").error("must be above min_threshold");
    }
    return new RedSettings(
        least,
        most,
        share(red.get("max_probability")),
        share(red.get("weight")),
        red.find("gentle").map(Node::flag).orElse(false));
  }

  private static double share(Node node) {
    double value = node.quantity(Unit.NUMBER);
    if (value <= 0 || value > 1) {
      throw node.error("must be above 0 and at most 1");
    }
    return value;
  }

  private static Map<RedParameter, Range> sweeps(Node sweep, LinkKeys link) {
    sweep.allowKeys(
        Arrays.stream(RedParameter.values()).map(RedParameter::key).toArray(String[]::new));
    if (sweep.has("capacity") && link.packetBits() == null) {
      throw sweep.get("capacity").error("needs 'packet_size'");
    }
    Map<RedParameter, Range> sweeps = new EnumMap<>(RedParameter.class);
    for (RedParameter parameter : RedParameter.values()) {
      sweep.find(parameter.key()).ifPresent(ends -> sweeps.put(parameter, range(ends, parameter)));
    }
    return sweeps;
  }

  private static Range range(Node ends, RedParameter parameter) {
    boolean isShare = parameter == RedParameter.WEIGHT || parameter == RedParameter.MAX_PROBABILITY;
    List<Double> values =
        ends.items().stream()
            .map(end -> isShare ? share(end) : end.positive(parameter.unit))
            .toList();
    if (values.size() != 2 || values.get(0) >= values.get(1)) {
      throw ends.error("expected two rising values, [from, to]");
    }
    return new Range(values.get(0), values.get(1));
  }

  private static Sample initial(Optional<Node> initial, RedSystem system) {
    initial.ifPresent(state -> state.allowKeys("queue", "average_queue", "arrival_rate"));
    Optional<Node> rate = initial.flatMap(state -> state.find("arrival_rate"));
    double ratePps =
        system instanceof TcpRed tcp
            ? rate.map(r -> r.positive(Unit.PER_SECOND)).orElse(tcp.flows() / tcp.rttSeconds())
            : rate.map(r -> r.nonNegative(Unit.PER_SECOND)).orElse(0.0);
    return new Sample(0, packets(initial, "queue"), packets(initial, "average_queue"), ratePps);
  }

  private static double packets(Optional<Node> state, String key) {
    return state.flatMap(map -> map.find(key)).map(n -> n.nonNegative(Unit.NUMBER)).orElse(0.0);
  }

  private static List<Double> times(Node times) {
    List<Node> items = times.isScalar() ? List.of(times) : times.items();
    if (items.size() > MOST_TIMES) {
      throw times.error("past the limit of " + MOST_TIMES + " times");
    }
    return items.stream().map(time -> time.nonNegative(Unit.SECONDS)).toList();
  }
}
