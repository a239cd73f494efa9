package io.queuescope.agent;

import io.queuescope.probe.input.InputException;
import io.queuescope.probe.live.Dscp;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.Protocol;
import io.queuescope.probe.stamp.StampKey;
import io.queuescope.probe.stamp.StampPacket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how a path is probed. What is not given has its default. */
final class PathOptions {
  @Option(
      names = "--protocol",
      paramLabel = "NAME",
      description =
          "What the far end answers: stamp (the default, also for TWAMP-Light), twamp, or icmp (ping).")
  Protocol protocol = Protocol.STAMP;

  @Option(
      names = "--rate",
      paramLabel = "RATE",
      converter = Converters.PerSecond.class,
      description =
          "Probes a second on average, at random times (100/s; ICMP 10/s). Rates that are given hold; the defaults back off to 5%% of the capacity.")
  @Nullable Double rate;

  @Option(
      names = "--train-rate",
      paramLabel = "RATE",
      converter = Converters.PerSecond.class,
      description =
          "How many of those are trains of large packets, which measure the capacity (4%% of them; ICMP 10%%; at most 4/s).")
  @Nullable Double trainRate;

  @Option(
      names = "--probe-size",
      paramLabel = "SIZE",
      converter = Converters.Bytes.class,
      description = "The UDP payload of a single probe (64B).")
  @Nullable Double probeBytes;

  @Option(
      names = "--train-size",
      paramLabel = "SIZE",
      converter = Converters.Bytes.class,
      description = "The UDP payload of each probe of a train (1400B).")
  @Nullable Double trainBytes;

  @Option(names = "--train-length", paramLabel = "N", description = "The probes in a train (4).")
  @Nullable Integer trainLength;

  @Option(
      names = "--dscp",
      paramLabel = "DSCP",
      description = "The probes' DSCP: 0 to 63, or a name such as EF or AF41 (0).")
  @Nullable String dscp;

  @Option(names = "--ttl", paramLabel = "N", description = "Their TTL or hop limit (255).")
  @Nullable Integer ttl;

  @Option(
      names = "--fragment",
      description = "Let probes be fragmented. By default one that is too large is not sent.")
  boolean fragment;

  @Option(
      names = "--source",
      paramLabel = "ADDR:PORT",
      description = "Send from this address, this :PORT, or both.")
  @Nullable String source;

  @Option(
      names = "--interface",
      paramLabel = "NAME",
      description = "Send through this interface or VRF, even if the routes prefer another.")
  @Nullable String device;

  @Option(
      names = "--mark",
      paramLabel = "N",
      description = "Give the probes this firewall mark, for policy routing.")
  @Nullable String mark;

  @Option(
      names = {"-4", "--ipv4"},
      description = "Use the name's IPv4 address, as by default if it has one.")
  boolean ipv4;

  @Option(
      names = {"-6", "--ipv6"},
      description = "Use the name's IPv6 address.")
  boolean ipv6;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      converter = Converters.Seconds.class,
      description = "A probe without a reply after this long is lost (2s).")
  @Nullable Double timeoutSeconds;

  @Option(
      names = "--adapt",
      negatable = true,
      description =
          "Fit the trains to the link, and look for the hop that queues (on). Any --train option pins the trains, unless --adapt is given.")
  @Nullable Boolean adapt;

  /** The settings for the first of a target's addresses, and all of them in the order to try. */
  record Choice(PathSettings settings, List<InetSocketAddress> addresses) {}

  Choice choose(String target, @Nullable StampKey key) {
    InetSocketAddress from =
        source == null ? new InetSocketAddress(0) : WireOptions.resolve(source, 0).get(0);
    InetAddress sourceAddress = from.getAddress().isAnyLocalAddress() ? null : from.getAddress();
    List<InetSocketAddress> addresses = addresses(target, sourceAddress);
    PathSettings.Builder settings =
        PathSettings.to(addresses.get(0))
            .protocol(protocol)
            .device(device)
            .sourceAddress(sourceAddress)
            .sourcePort(from.getPort())
            .dontFragment(!fragment)
            .backOff(rate == null && trainRate == null)
            .key(key);
    ifGiven(adapt, settings::adapt);
    ifGiven(rate, settings::rate);
    ifGiven(trainRate, settings::trainRate);
    ifGiven(probeBytes, bytes -> settings.probeBytes(whole(bytes, "--probe-size")));
    ifGiven(trainBytes, bytes -> settings.trainBytes(whole(bytes, "--train-size")));
    ifGiven(trainLength, settings::trainLength);
    ifGiven(dscp, text -> settings.dscp(Dscp.parse(text)));
    ifGiven(mark, text -> settings.mark(PathSettings.parseMark(text)));
    ifGiven(ttl, settings::ttl);
    ifGiven(
        timeoutSeconds, seconds -> settings.timeout(Duration.ofNanos(Math.round(seconds * 1e9))));
    return new Choice(settings.build(), addresses);
  }

  private List<InetSocketAddress> addresses(String target, @Nullable InetAddress sourceAddress) {
    if (ipv4 && ipv6) {
      throw new InputException("--ipv4 and --ipv6 exclude each other");
    }
    boolean any = !ipv4 && !ipv6 && sourceAddress == null;
    boolean wantIpv6 = ipv6 || (!ipv4 && sourceAddress instanceof Inet6Address);
    List<InetSocketAddress> found =
        WireOptions.resolve(target, StampPacket.DEFAULT_PORT).stream()
            .filter(address -> any || wantIpv6 == address.getAddress() instanceof Inet6Address)
            .toList();
    if (found.isEmpty()) {
      throw new InputException(target + " has no IPv" + (wantIpv6 ? 6 : 4) + " address");
    }
    // Block lists answer with 0.0.0.0, which is no address to move on to.
    return Stream.concat(
            found.stream().limit(1),
            found.stream().skip(1).filter(address -> !address.getAddress().isAnyLocalAddress()))
        .toList();
  }

  private static <T> void ifGiven(@Nullable T value, Consumer<T> setter) {
    if (value != null) {
      setter.accept(value);
    }
  }

  private static int whole(double bytes, String option) {
    if (Math.abs(bytes - Math.rint(bytes)) > 1e-6) {
      throw new InputException(option + " must be a whole number of bytes");
    }
    return (int) Math.rint(bytes);
  }
}
