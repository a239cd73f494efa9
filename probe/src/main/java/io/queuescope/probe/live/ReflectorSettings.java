package io.queuescope.probe.live;

import io.queuescope.probe.input.InputException;
import io.queuescope.probe.stamp.StampKey;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whom a reflector answers, and how. Start with {@link #on}. A value out of range is an {@link
 * InputException}.
 *
 * @param allow the sources that are answered; all if empty
 * @param sourceRate the most packets a second answered for one IPv4 address or IPv6 /64
 * @param totalRate the most answered in all
 * @param answerShort whether a request under 41 bytes is answered, though the reply is longer
 * @param stateless whether replies copy the sender's sequence number instead of counting
 * @param key switches authenticated mode on
 */
public record ReflectorSettings(
    InetSocketAddress listen,
    List<AddressRange> allow,
    double sourceRate,
    double totalRate,
    boolean answerShort,
    boolean stateless,
    @Nullable StampKey key) {
  private static final int MOST_RANGES = 4096;

  public ReflectorSettings {
    allow = List.copyOf(allow);
    if (listen.isUnresolved() || listen.getAddress().isMulticastAddress()) {
      throw new InputException("a reflector listens on an address of this host");
    }
    if (allow.size() > MOST_RANGES) {
      throw new InputException("the allow-list may hold " + MOST_RANGES + " ranges at most");
    }
    if (!(sourceRate >= 1 && totalRate >= 1)) {
      throw new InputException("a reflector's rate limits must be 1/s or more");
    }
  }

  public static Builder on(InetSocketAddress listen) {
    return new Builder(listen);
  }

  /** Collects settings; what is not set has its default. */
  public static final class Builder {
    private final InetSocketAddress listen;
    private List<AddressRange> allow = List.of();
    private double sourceRate = 150_000;
    private double totalRate = 300_000;
    private boolean answerShort;
    private boolean stateless;
    private @Nullable StampKey key;

    private Builder(InetSocketAddress listen) {
      this.listen = listen;
    }

    public Builder allow(List<AddressRange> allow) {
      this.allow = allow;
      return this;
    }

    public Builder sourceRate(double sourceRate) {
      this.sourceRate = sourceRate;
      return this;
    }

    public Builder totalRate(double totalRate) {
      this.totalRate = totalRate;
      return this;
    }

    public Builder answerShort(boolean answerShort) {
      this.answerShort = answerShort;
      return this;
    }

    public Builder stateless(boolean stateless) {
      this.stateless = stateless;
      return this;
    }

    public Builder key(@Nullable StampKey key) {
      this.key = key;
      return this;
    }

    public ReflectorSettings build() {
      return new ReflectorSettings(
          listen, allow, sourceRate, totalRate, answerShort, stateless, key);
    }
  }
}
