package io.queuescope.probe.internal.net;

import io.queuescope.collector.ProbePlan;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Opens UDP sockets on one event loop. Only that loop's thread may use it and them. */
public interface Transport {
  /** The most packets that one call sends. */
  int LONGEST_BURST = ProbePlan.Train.LONGEST;

  /** The largest payload sent, and the distance between packets in {@link #outbox}. */
  int LARGEST_PROBE_BYTES = 9000;

  /**
   * What a sending socket is like.
   *
   * @param sourceAddress null to let the route choose
   * @param sourcePort 0 for any
   */
  record Flow(
      InetSocketAddress target,
      @Nullable InetAddress sourceAddress,
      int sourcePort,
      int dscp,
      int ttl,
      boolean dontFragment) {}

  /** Whether times are the kernel's, and TTL and fragmentation can be chosen. */
  boolean kernel();

  HostClock clock();

  /** The STAMP error estimate of the wall clock. Cheap. */
  int errorEstimate(long nowNs);

  /** Where packets are put for {@link ProbeSocket#send}. All sockets share it. */
  ByteBuffer outbox();

  ProbeSocket connect(Flow flow, ProbeSocket.Listener listener) throws IOException;

  ServiceSocket listen(InetSocketAddress address, ServiceSocket.Listener listener)
      throws IOException;

  /** Frees what the transport itself holds, once its sockets are closed. */
  void close();

  static ByteBuffer newOutbox() {
    return noise(LONGEST_BURST * LARGEST_PROBE_BYTES);
  }

  /** Padding that a compressing link cannot shrink. */
  static ByteBuffer noise(int bytes) {
    byte[] noise = new byte[bytes];
    new SplittableRandom().nextBytes(noise);
    return ByteBuffer.allocateDirect(bytes).put(0, noise);
  }
}
