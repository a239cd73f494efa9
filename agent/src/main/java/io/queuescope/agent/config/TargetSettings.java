package io.queuescope.agent.config;

import io.netty.util.NetUtil;
import io.queuescope.agent.config.Target.Family;
import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.collector.Hints;
import io.queuescope.collector.metrics.PathLabels;
import io.queuescope.probe.live.Dscp;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.Protocol;
import io.queuescope.probe.record.RecordingFiles;
import io.queuescope.probe.stamp.StampPacket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys that {@code defaults}, a {@code file_sd} entry and a target share, layer over layer. */
final class TargetSettings {
  private static final List<String> KEYS =
      List.of(
          "protocol",
          "rate",
          "train_rate",
          "window",
          "probe_size",
          "train_size",
          "train_length",
          "timeout",
          "dscp",
          "ttl",
          "dont_fragment",
          "back_off",
          "adapt",
          "source_address",
          "source_port",
          "interface",
          "mark",
          "key_file",
          "family",
          "dns_refresh",
          "all_addresses",
          "capacity",
          "packet_size",
          "base_delay",
          "labels");
  private static final Duration DEFAULT_WINDOW = Duration.ofSeconds(60);
  private static final Duration DEFAULT_DNS_REFRESH = Duration.ofSeconds(30);
  private static final double DAY_SECONDS = 86_400;
  private static final int MOST_LABELS = 32;
  private static final int LONGEST_LABEL = 1024;

  private final InputFiles files;

  /** The nearest first. */
  private final List<Node> layers;

  TargetSettings(InputFiles files) {
    this(files, List.of());
  }

  private TargetSettings(InputFiles files, List<Node> layers) {
    this.files = files;
    this.layers = layers;
  }

  /** These settings, overridden by those in {@code layer}, which may also have {@code ownKeys}. */
  TargetSettings with(Node layer, String... ownKeys) {
    layer.allowKeys(Stream.concat(Stream.of(ownKeys), KEYS.stream()).toArray(String[]::new));
    return new TargetSettings(files, Stream.concat(Stream.of(layer), layers.stream()).toList());
  }

  /** Refuses a wrong value now, and not only when a target comes to use it. */
  TargetSettings checked() {
    target(
        "unused", new HostPort("unused", StampPacket.DEFAULT_PORT), layers.get(0), Map.of(), null);
    return this;
  }

  /**
   * A target with these settings. What is wrong with them as a whole is refused at {@code place}.
   */
  Target target(
      String name,
      HostPort far,
      Node place,
      Map<String, String> moreLabels,
      @Nullable RecordingFiles recording) {
    InetAddress source = find("source_address").map(TargetSettings::sourceAddress).orElse(null);
    InetAddress literal =
        NetUtil.createInetAddressFromIpAddressString(far.host().replaceFirst("%.*", ""));
    Family family = family(literal, source);
    InetAddress loopback = family == Family.IPV4 ? NetUtil.LOCALHOST4 : NetUtil.LOCALHOST6;
    // A zone, like a name, is looked up later: its interface may not exist yet.
    InetAddress standIn = literal == null || far.host().contains("%") ? loopback : literal;
    PathSettings.Builder probing =
        probing(new InetSocketAddress(standIn, far.port())).sourceAddress(source);
    Map<String, String> labels = labels(moreLabels);
    if (labels.size() > MOST_LABELS) {
      throw place.error("a target may have " + MOST_LABELS + " labels at most");
    }
    return new Target(
        name,
        new Target.Address(
            far,
            family,
            find("dns_refresh")
                .map(node -> Values.duration(node, 1, DAY_SECONDS))
                .orElse(DEFAULT_DNS_REFRESH),
            find("all_addresses").map(Node::flag).orElse(false) && literal == null),
        Values.at(place, probing::build),
        find("back_off").map(Node::flag).orElse(true),
        new Hints(
            find("capacity").map(node -> node.positive(Unit.BITS_PER_SECOND)).orElse(null),
            find("packet_size").map(node -> node.positive(Unit.BYTES)).orElse(null),
            find("base_delay").map(node -> node.nonNegative(Unit.SECONDS)).orElse(null)),
        find("window").map(node -> Values.duration(node, 1, DAY_SECONDS)).orElse(DEFAULT_WINDOW),
        labels,
        recording);
  }

  static String labelValue(Node node) {
    if (node.text().length() > LONGEST_LABEL) {
      throw node.error("a label's value may have " + LONGEST_LABEL + " characters at most");
    }
    return node.text();
  }

  private PathSettings.Builder probing(InetSocketAddress standIn) {
    Protocol protocol =
        find("protocol").map(node -> node.choice(Protocol.class)).orElse(Protocol.STAMP);
    PathSettings.Builder probing = PathSettings.to(standIn).protocol(protocol);
    double rate =
        find("rate")
            .map(node -> node.positive(Unit.PER_SECOND))
            .orElse(PathSettings.defaultRate(protocol));
    probing.rate(rate);
    find("train_rate")
        .map(node -> node.nonNegative(Unit.PER_SECOND))
        // A slow target need not repeat a train rate that was meant for faster ones.
        .filter(trainRate -> trainRate < rate || layerOf("train_rate") <= layerOf("rate"))
        .ifPresent(probing::trainRate);
    find("probe_size").map(Values::wholeBytes).ifPresent(probing::probeBytes);
    find("train_size").map(Values::wholeBytes).ifPresent(probing::trainBytes);
    find("train_length").map(node -> node.integer(2, 1000)).ifPresent(probing::trainLength);
    find("timeout").map(node -> Values.duration(node, 0.001, 60)).ifPresent(probing::timeout);
    find("dscp").map(TargetSettings::dscp).ifPresent(probing::dscp);
    find("ttl").map(node -> node.integer(1, 255)).ifPresent(probing::ttl);
    find("dont_fragment").map(Node::flag).ifPresent(probing::dontFragment);
    find("back_off").map(Node::flag).ifPresent(probing::backOff);
    find("adapt").map(Node::flag).ifPresent(probing::adapt);
    find("interface").map(Node::text).ifPresent(probing::device);
    find("mark").map(node -> parsed(node, PathSettings::parseMark)).ifPresent(probing::mark);
    // A target of another protocol need not undo defaults that mean nothing to it.
    find("source_port")
        .filter(node -> protocol != Protocol.ICMP || layerOf("source_port") <= layerOf("protocol"))
        .map(node -> node.integer(0, 65_535))
        .ifPresent(probing::sourcePort);
    find("key_file")
        .filter(node -> protocol == Protocol.STAMP || layerOf("key_file") <= layerOf("protocol"))
        .map(files::key)
        .ifPresent(probing::key);
    return probing;
  }

  private static int dscp(Node node) {
    boolean named = node.isScalar() && node.text().strip().matches("(?i)[a-z].*|0x.*");
    return named ? parsed(node, Dscp::parse) : node.integer(0, 63);
  }

  private static int parsed(Node node, ToIntFunction<String> parser) {
    String text = node.text();
    return Values.at(node, () -> parser.applyAsInt(text));
  }

  /** A literal has its family whatever is inherited; a source address settles that of a name. */
  private Family family(@Nullable InetAddress literal, @Nullable InetAddress source) {
    Family asked = find("family").map(node -> node.choice(Family.class)).orElse(Family.AUTO);
    InetAddress known = literal != null ? literal : source;
    if (known == null) {
      return asked;
    }
    Family implied = known instanceof Inet6Address ? Family.IPV6 : Family.IPV4;
    boolean statedTogether =
        layerOf("family") == layerOf(literal != null ? "address" : "source_address");
    if (asked != Family.AUTO && asked != implied && statedTogether) {
      throw find("family")
          .orElseThrow()
          .error(NetUtil.toAddressString(known) + " is of the other family");
    }
    return implied;
  }

  private static InetAddress sourceAddress(Node node) {
    HostPort source = Values.hostPort(node, 0);
    if (!source.isLiteral() || source.port() != 0) {
      throw node.error("expected an IP address of this host; its port goes in source_port");
    }
    return Values.local(node, 0).getAddress();
  }

  private Map<String, String> labels(Map<String, String> nearest) {
    Map<String, String> labels = new TreeMap<>(nearest);
    for (Node layer : layers) {
      layer
          .find("labels")
          .map(Node::entries)
          .orElse(Map.of())
          .forEach(
              (name, value) -> {
                try {
                  PathLabels.check(name);
                } catch (IllegalArgumentException e) {
                  throw value.error(String.valueOf(e.getMessage()));
                }
                labels.putIfAbsent(name, labelValue(value));
              });
    }
    // To Prometheus an empty label is none, so "" takes an inherited one away.
    labels.values().removeIf(String::isEmpty);
    return Collections.unmodifiableMap(labels);
  }

  private Optional<Node> find(String key) {
    int layer = layerOf(key);
    return layer < layers.size() ? layers.get(layer).find(key) : Optional.empty();
  }

  /** The nearest layer that has the key; past the last if none. */
  private int layerOf(String key) {
    int layer = 0;
    while (layer < layers.size() && !layers.get(layer).has(key)) {
      layer++;
    }
    return layer;
  }
}
