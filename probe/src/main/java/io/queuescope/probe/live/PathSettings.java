package io.queuescope.probe.live;

import io.queuescope.collector.PathSource;
import io.queuescope.collector.Quantities;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.stamp.SenderTlvs;
import io.queuescope.probe.stamp.StampKey;
import io.queuescope.probe.stamp.StampPacket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How one path is probed. Start with {@link #to}. A value out of range is an {@link
 * InputException}.
 *
 * @param rate Poisson instants a second
 * @param trainRate how many of them carry a train instead of a single probe
 * @param probeBytes the UDP payload of a single probe; likewise {@code trainBytes}
 * @param sourcePort 0 for any, which then changes if the path falls silent
 * @param timeout how long after its probe a reply still counts
 * @param key switches authenticated mode on
 * @param adaptation what reports may change
 */
public record PathSettings(
    InetSocketAddress address,
    double rate,
    double trainRate,
    int probeBytes,
    int trainBytes,
    int trainLength,
    int dscp,
    int ttl,
    boolean dontFragment,
    @Nullable InetAddress sourceAddress,
    int sourcePort,
    Duration timeout,
    @Nullable StampKey key,
    Adaptation adaptation) {
  public static final double DEFAULT_RATE = 100;

  private static final double DEFAULT_TRAIN_SHARE = 0.04;
  private static final double MOST_PACKETS_PER_SECOND = 100_000;
  private static final double MOST_IN_FLIGHT = 250_000;
  private static final int LONGEST_TRAIN = 32;
  private static final int UDP_AND_ETHERNET_BYTES = 8 + 14;

  public PathSettings {
    require(
        !address.isUnresolved() && address.getPort() != 0,
        "the target needs an address and a port above 0");
    InetAddress host = address.getAddress();
    require(
        !host.isMulticastAddress() && !host.isAnyLocalAddress(),
        "the target must be the address of one host");
    require(
        rate >= 0.001 && rate <= MOST_PACKETS_PER_SECOND,
        "the rate must be from 0.001/s to 100000/s");
    require(
        trainRate >= 0 && trainRate <= rate,
        "the train rate must be from 0 to the rate, of which it is a part");
    require(
        !(host instanceof Inet6Address scoped
            && host.isLinkLocalAddress()
            && scoped.getScopeId() == 0),
        "a link-local target needs its interface, as in [fe80::1%eth0]");
    int smallest = smallestBytes(key);
    requireWithin("the probe size in bytes", probeBytes, smallest, Transport.LARGEST_PROBE_BYTES);
    requireWithin(
        "the train probe size in bytes", trainBytes, smallest, Transport.LARGEST_PROBE_BYTES);
    requireWithin("the train length", trainLength, 2, LONGEST_TRAIN);
    requireWithin("the DSCP", dscp, 0, 63);
    requireWithin("the TTL", ttl, 1, 255);
    requireWithin("the source port", sourcePort, 0, 65_535);
    require(
        sourceAddress == null
            || sourceAddress instanceof Inet6Address == host instanceof Inet6Address,
        "the source address and the target must both be IPv4 or both IPv6");
    require(
        timeout.compareTo(Duration.ofMillis(1)) >= 0
            && timeout.compareTo(Duration.ofMinutes(1)) <= 0,
        "the timeout must be from 1ms to 60s");
    double packets = rate + trainRate * (trainLength - 1);
    require(
        packets <= MOST_PACKETS_PER_SECOND, "the rates come to more than 100000 packets a second");
    require(
        packets * timeout.toMillis() / 1000 <= MOST_IN_FLIGHT,
        "more than 250000 probes could be in flight: lower the rate or the timeout");
  }

  /** Settings whose trains are as given here, and only back off. */
  public PathSettings(
      InetSocketAddress address,
      double rate,
      double trainRate,
      int probeBytes,
      int trainBytes,
      int trainLength,
      int dscp,
      int ttl,
      boolean dontFragment,
      @Nullable InetAddress sourceAddress,
      int sourcePort,
      Duration timeout,
      @Nullable StampKey key) {
    this(
        address,
        rate,
        trainRate,
        probeBytes,
        trainBytes,
        trainLength,
        dscp,
        ttl,
        dontFragment,
        sourceAddress,
        sourcePort,
        timeout,
        key,
        new Adaptation(false, true, true));
  }

  public static Builder to(InetSocketAddress address) {
    return new Builder(address);
  }

  /** The mean load on the link toward the target, headers included, before any back-off. */
  public double bitsPerSecond() {
    return (rate - trainRate) * probeBits() + trainRate * trainBits();
  }

  double probeBits() {
    return 8.0 * linkBytes(probeBytes);
  }

  double trainBits() {
    return 8.0 * trainLength * linkBytes(trainBytes);
  }

  /** What so many bits add to the single probe that they replace, though at least half of them. */
  double extraBits(double bits) {
    return Math.max(bits - probeBits(), bits / 2);
  }

  int linkBytes(int payloadBytes) {
    return payloadBytes + headerBytes(address.getAddress() instanceof Inet6Address);
  }

  /** What an Ethernet link carries beside a payload. */
  static int headerBytes(boolean ipv6) {
    return UDP_AND_ETHERNET_BYTES + (ipv6 ? 40 : 20);
  }

  int smallestBytes() {
    return smallestBytes(key);
  }

  private static int smallestBytes(@Nullable StampKey key) {
    return key == null ? StampPacket.BASE_BYTES : StampPacket.AUTHENTICATED_BASE_BYTES;
  }

  /** The most outcomes a second that these settings give on average, whatever the plan. */
  public double outcomesPerSecond() {
    // A plan may double the trains, with 8 packets and a chaser each.
    return rate + trainRate * Math.max(trainLength, adaptation.trains() ? 18 : 0);
  }

  /** Whether probes with the other settings meet the same links and queues. */
  public boolean sameRoute(PathSettings other) {
    return HostPort.format(address).equals(HostPort.format(other.address))
        && dscp == other.dscp
        && Objects.equals(sourceAddress, other.sourceAddress)
        && sourcePort == other.sourcePort;
  }

  Transport.Flow flow() {
    return new Transport.Flow(address, sourceAddress, sourcePort, dscp, ttl, dontFragment);
  }

  /** The conditions of measurement that RFC 7679 3.8 asks to publish with the results. */
  PathSource describe(boolean kernel) {
    String unsettable = "system default";
    Map<String, String> details =
        Map.of(
            "address",
            HostPort.format(address),
            "mode",
            key == null ? "unauthenticated" : "authenticated",
            "rate",
            Quantities.number(rate) + "/s",
            "train_rate",
            Quantities.number(trainRate) + "/s",
            "probe",
            probeBytes + " B",
            "train",
            trainLength + " x " + trainBytes + " B",
            "dscp",
            String.valueOf(dscp),
            "ttl",
            kernel ? String.valueOf(ttl) : unsettable,
            "dont_fragment",
            kernel ? String.valueOf(dontFragment) : unsettable,
            "timeout",
            Quantities.seconds(timeout.toNanos() / 1e9));
    return new PathSource("stamp", kernel ? "kernel" : "user", true, details);
  }

  /** The same settings with another address and other rates. */
  public PathSettings with(InetSocketAddress newAddress, double newRate, double newTrainRate) {
    return new PathSettings(
        newAddress,
        newRate,
        newTrainRate,
        probeBytes,
        trainBytes,
        trainLength,
        dscp,
        ttl,
        dontFragment,
        sourceAddress,
        sourcePort,
        timeout,
        key,
        adaptation);
  }

  private static void requireWithin(String what, int value, int low, int high) {
    require(value >= low && value <= high, what + " must be from " + low + " to " + high);
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new InputException(otherwise);
    }
  }

  /** Collects settings; what is not set has its default. */
  public static final class Builder {
    private final InetSocketAddress address;
    private double rate = DEFAULT_RATE;
    private @Nullable Double trainRate;
    private @Nullable Integer probeBytes;
    private int trainBytes = 1400;
    private int trainLength = 4;
    private int dscp;
    private int ttl = 255;
    private boolean dontFragment = true;
    private @Nullable InetAddress sourceAddress;
    private int sourcePort;
    private Duration timeout = Duration.ofSeconds(2);
    private @Nullable StampKey key;
    private boolean trainsGiven;
    private @Nullable Boolean adapt;
    private boolean backOff = true;

    private Builder(InetSocketAddress address) {
      this.address = address;
    }

    public Builder rate(double rate) {
      this.rate = rate;
      return this;
    }

    public Builder trainRate(double trainRate) {
      this.trainRate = trainRate;
      trainsGiven = true;
      return this;
    }

    public Builder probeBytes(int probeBytes) {
      this.probeBytes = probeBytes;
      return this;
    }

    public Builder trainBytes(int trainBytes) {
      this.trainBytes = trainBytes;
      trainsGiven = true;
      return this;
    }

    public Builder trainLength(int trainLength) {
      this.trainLength = trainLength;
      trainsGiven = true;
      return this;
    }

    public Builder dscp(int dscp) {
      this.dscp = dscp;
      return this;
    }

    public Builder ttl(int ttl) {
      this.ttl = ttl;
      return this;
    }

    public Builder dontFragment(boolean dontFragment) {
      this.dontFragment = dontFragment;
      return this;
    }

    public Builder sourceAddress(@Nullable InetAddress sourceAddress) {
      this.sourceAddress = sourceAddress;
      return this;
    }

    public Builder sourcePort(int sourcePort) {
      this.sourcePort = sourcePort;
      return this;
    }

    public Builder timeout(Duration timeout) {
      this.timeout = timeout;
      return this;
    }

    public Builder key(@Nullable StampKey key) {
      this.key = key;
      return this;
    }

    /**
     * Whether reports may change the trains and start a search for the hop that queues. Unless this
     * is set, they may do both, but trains whose rate, size or length is given stay as they are.
     */
    public Builder adapt(boolean adapt) {
      this.adapt = adapt;
      return this;
    }

    /** Whether probing slows down to fit a small capacity, as by default. */
    public Builder backOff(boolean backOff) {
      this.backOff = backOff;
      return this;
    }

    public PathSettings build() {
      int smallProbe =
          key == null ? SenderTlvs.SMALLEST_WITH_FOLLOW_UP : StampPacket.AUTHENTICATED_BASE_BYTES;
      // Signed probes are larger, and fewer trains keep the whole within the same load.
      double trainShare = key == null ? DEFAULT_TRAIN_SHARE : 0.75 * DEFAULT_TRAIN_SHARE;
      return new PathSettings(
          address,
          rate,
          trainRate == null ? trainShare * Math.min(rate, DEFAULT_RATE) : trainRate,
          probeBytes == null ? smallProbe : probeBytes,
          trainBytes,
          trainLength,
          dscp,
          ttl,
          dontFragment,
          sourceAddress,
          sourcePort,
          timeout,
          key,
          new Adaptation(adapt == null ? !trainsGiven : adapt, backOff, adapt == null || adapt));
    }
  }
}
