package io.queuescope.probe.capture.internal;

import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Who talks to whom. Mutable, so that a look-up allocates nothing; a map is given a {@link #copy}.
 */
public final class StreamKey {
  /** Unknown to whoever sent the packets, who could otherwise make every key collide. */
  private static final long SEED = ThreadLocalRandom.current().nextLong();

  public long sourceHigh;
  public long sourceLow;
  public long targetHigh;
  public long targetLow;
  public int sourcePort;
  public int targetPort;
  public int protocol;

  /** Tells apart what shares the rest: an SSID, an SSRC or a datagram's identification. */
  public int tag;

  /** Becomes {@code other}, with the two ends swapped if {@code reversed}. */
  public StreamKey set(StreamKey other, boolean reversed, int tag) {
    sourceHigh = reversed ? other.targetHigh : other.sourceHigh;
    sourceLow = reversed ? other.targetLow : other.sourceLow;
    sourcePort = reversed ? other.targetPort : other.sourcePort;
    targetHigh = reversed ? other.sourceHigh : other.targetHigh;
    targetLow = reversed ? other.sourceLow : other.targetLow;
    targetPort = reversed ? other.sourcePort : other.targetPort;
    protocol = other.protocol;
    this.tag = tag;
    return this;
  }

  /** Becomes the two hosts of {@code other}, whatever their ports. */
  public StreamKey setHosts(StreamKey other, boolean reversed) {
    set(other, reversed, 0);
    sourcePort = 0;
    targetPort = 0;
    return this;
  }

  public StreamKey copy() {
    return new StreamKey().set(this, false, tag);
  }

  /** True for exactly one of a stream's two directions. */
  public boolean descending() {
    if (sourceLow != targetLow) {
      return sourceLow > targetLow;
    }
    return sourceHigh != targetHigh ? sourceHigh > targetHigh : sourcePort > targetPort;
  }

  public boolean withinOneHost() {
    return (sourceHigh == targetHigh && sourceLow == targetLow)
        || Address.loopback(targetHigh, targetLow);
  }

  public String sourceHost() {
    return Address.text(sourceHigh, sourceLow);
  }

  public String targetHost() {
    return Address.text(targetHigh, targetLow);
  }

  public String source() {
    return Address.text(sourceHigh, sourceLow, sourcePort);
  }

  public String target() {
    return Address.text(targetHigh, targetLow, targetPort);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StreamKey key
        && sourceLow == key.sourceLow
        && targetLow == key.targetLow
        && sourcePort == key.sourcePort
        && targetPort == key.targetPort
        && sourceHigh == key.sourceHigh
        && targetHigh == key.targetHigh
        && protocol == key.protocol
        && tag == key.tag;
  }

  @Override
  public int hashCode() {
    long rest = ((long) tag << 32) + ((long) sourcePort << 16) + targetPort;
    return (int) mix(hashOfHosts(SEED) + protocol, rest);
  }

  /** Unlike {@link #hashCode}, the same in every run, since results depend on its collisions. */
  long hashOfHosts() {
    return hashOfHosts(0);
  }

  private long hashOfHosts(long seed) {
    return mix(mix(mix(mix(seed, sourceHigh), sourceLow), targetHigh), targetLow);
  }

  static long mix(long state, long word) {
    long product = (state ^ word) * 0x9E3779B97F4A7C15L;
    return product ^ (product >>> 32);
  }
}
