package io.queuescope.agent;

import io.queuescope.probe.input.InputException;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.stamp.StampKey;
import io.queuescope.probe.stamp.StampPacket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how a path is probed. What is not given has its default. */
final class PathOptions {
  @Option(
      names = "--rate",
      paramLabel = "RATE",
      converter = Converters.PerSecond.class,
      description =
          "Poisson instants (100/s). Rates that are given hold; the defaults back off to 5%% of the capacity.")
  @Nullable Double rate;

  @Option(
      names = "--train-rate",
      paramLabel = "RATE",
      converter = Converters.PerSecond.class,
      description = "How many of the instants carry a train (4%% of them, at most 4/s).")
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

  @Option(names = "--dscp", paramLabel = "N", description = "The probes' DSCP, 0 to 63 (0).")
  @Nullable Integer dscp;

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

  PathSettings settings(String target, @Nullable StampKey key) {
    InetSocketAddress from =
        source == null ? new InetSocketAddress(0) : WireOptions.resolve(source, 0).get(0);
    InetAddress sourceAddress = from.getAddress().isAnyLocalAddress() ? null : from.getAddress();
    PathSettings.Builder settings =
        PathSettings.to(choose(target, sourceAddress))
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
    ifGiven(dscp, settings::dscp);
    ifGiven(ttl, settings::ttl);
    ifGiven(
        timeoutSeconds, seconds -> settings.timeout(Duration.ofNanos(Math.round(seconds * 1e9))));
    return settings.build();
  }

  private InetSocketAddress choose(String target, @Nullable InetAddress sourceAddress) {
    if (ipv4 && ipv6) {
      throw new InputException("--ipv4 and --ipv6 exclude each other");
    }
    boolean any = !ipv4 && !ipv6 && sourceAddress == null;
    boolean wantIpv6 = ipv6 || (!ipv4 && sourceAddress instanceof Inet6Address);
    return WireOptions.resolve(target, StampPacket.DEFAULT_PORT).stream()
        .filter(address -> any || wantIpv6 == address.getAddress() instanceof Inet6Address)
        .findFirst()
        .orElseThrow(
            () -> new InputException(target + " has no IPv" + (wantIpv6 ? 6 : 4) + " address"));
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
