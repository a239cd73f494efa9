package io.queuescope.probe.live;

import io.queuescope.probe.input.InputException;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.protocol.EchoCodec;
import io.queuescope.probe.internal.protocol.Sizes;
import io.queuescope.probe.stamp.SenderTlvs;
import io.queuescope.probe.stamp.StampKey;
import io.queuescope.probe.stamp.StampPacket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Locale;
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
 * @param protocol with ICMP the ports mean nothing, and sizes are those of an echo's data
 * @param device the interface or VRF to send through; null to let the routes choose
 * @param mark the firewall mark, unsigned; 0 for none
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
    Adaptation adaptation,
    Protocol protocol,
    @Nullable String device,
    int mark) {
  public static final double DEFAULT_RATE = 100;

  /** Hosts that are pinged did not ask for it, so they get a tenth of the instants. */
  private static final double DEFAULT_ECHO_RATE = 10;

  /** Still a train a second, without which the capacity would take minutes. */
  private static final double ECHO_TRAIN_SHARE = 0.1;

  /** As ping's. */
  private static final int DEFAULT_ECHO_BYTES = 56;

  private static final int LONGEST_DEVICE_NAME = 15;
  private static final double DEFAULT_TRAIN_SHARE = 0.04;
  private static final double MOST_PACKETS_PER_SECOND = 100_000;
  private static final double MOST_IN_FLIGHT = 250_000;
  private static final int LONGEST_TRAIN = 32;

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
    require(key == null || protocol == Protocol.STAMP, "a key works with the protocol stamp only");
    require(sourcePort == 0 || protocol != Protocol.ICMP, "ICMP has no source port");
    require(
        device == null || device.matches("[!-~&&[^/:]]{1," + LONGEST_DEVICE_NAME + "}"),
        "an interface's name has 1 to 15 characters, and no space, slash or colon");
    int smallest = Sizes.smallestBytes(protocol, key);
    int largest =
        Transport.LARGEST_PROBE_BYTES - (protocol == Protocol.ICMP ? EchoCodec.HEADER_BYTES : 0);
    requireWithin("the probe size in bytes", probeBytes, smallest, largest);
    requireWithin("the train probe size in bytes", trainBytes, smallest, largest);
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
        new Adaptation(false, true, true),
        Protocol.STAMP,
        null,
        0);
  }

  public static double defaultRate(Protocol protocol) {
    return protocol == Protocol.ICMP ? DEFAULT_ECHO_RATE : DEFAULT_RATE;
  }

  /**
   * Reads a firewall mark, in decimal or as {@code 0x1f}.
   *
   * @throws InputException if the text is no such number of 32 bits
   */
  public static int parseMark(String text) {
    String digits = text.strip().toLowerCase(Locale.ROOT);
    try {
      return digits.startsWith("0x")
          ? Integer.parseUnsignedInt(digits.substring(2), 16)
          : Integer.parseUnsignedInt(digits);
    } catch (NumberFormatException e) {
      throw new InputException(
          "a firewall mark is a number from 0 to 4294967295, such as 7 or 0x1f");
    }
  }

  public static Builder to(InetSocketAddress address) {
    return new Builder(address);
  }

  /** The mean load on the link toward the target, headers included, before any back-off. */
  public double bitsPerSecond() {
    return (rate - trainRate) * Sizes.probeBits(this) + trainRate * Sizes.trainBits(this);
  }

  /** The most outcomes a second that these settings give on average, whatever the plan. */
  public double outcomesPerSecond() {
    // A plan may double the trains, with 8 packets and a chaser each.
    return rate + trainRate * Math.max(trainLength, adaptation.trains() ? 18 : 0);
  }

  /** Whether probes with the other settings meet the same links and queues. */
  public boolean sameRoute(PathSettings other) {
    return route().equals(other.route());
  }

  /** All that decides which links and queues the probes meet, as text that can be stored. */
  public String route() {
    return String.join(
        " ",
        HostPort.format(address),
        protocol.name(),
        "device=" + Objects.requireNonNullElse(device, ""),
        "mark=" + mark,
        "dscp=" + dscp,
        "source=" + (sourceAddress == null ? "" : sourceAddress.getHostAddress()),
        "port=" + sourcePort);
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
        adaptation,
        protocol,
        device,
        mark);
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
    private @Nullable Double rate;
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
    private Protocol protocol = Protocol.STAMP;
    private @Nullable String device;
    private int mark;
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

    public Builder protocol(Protocol protocol) {
      this.protocol = protocol;
      return this;
    }

    public Builder device(@Nullable String device) {
      this.device = device;
      return this;
    }

    public Builder mark(int mark) {
      this.mark = mark;
      return this;
    }

    public PathSettings build() {
      boolean echoes = protocol == Protocol.ICMP;
      double instants = rate == null ? defaultRate(protocol) : rate;
      int smallProbe =
          key == null ? SenderTlvs.SMALLEST_WITH_FOLLOW_UP : StampPacket.AUTHENTICATED_BASE_BYTES;
      // Signed probes are larger, and fewer trains keep the whole within the same load.
      double trainShare = key == null ? DEFAULT_TRAIN_SHARE : 0.75 * DEFAULT_TRAIN_SHARE;
      double usualTrainRate =
          Math.min((echoes ? ECHO_TRAIN_SHARE : trainShare) * instants, trainShare * DEFAULT_RATE);
      int usualProbeBytes = echoes ? DEFAULT_ECHO_BYTES : smallProbe;
      return new PathSettings(
          address,
          instants,
          trainRate == null ? usualTrainRate : trainRate,
          probeBytes == null ? usualProbeBytes : probeBytes,
          trainBytes,
          trainLength,
          dscp,
          ttl,
          dontFragment,
          sourceAddress,
          sourcePort,
          timeout,
          key,
          new Adaptation(adapt == null ? !trainsGiven : adapt, backOff, adapt == null || adapt),
          protocol,
          device,
          mark);
    }
  }
}
