package io.queuescope.probe.internal.net;

import io.queuescope.collector.ProbePlan;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Opens sockets on one event loop. Only that loop's thread may use it and them. */
public interface Transport {
  /** Of a train that is sent in groups, this many packets leave alone first. */
  int UNGROUPED_PACKETS = ProbePlan.Train.FRONT_PACKETS;

  /** The most packets that one call sends. */
  int LONGEST_BURST = ProbePlan.Train.LONGEST;

  /** The largest payload sent, and the distance between packets in {@link #outbox}. */
  int LARGEST_PROBE_BYTES = 9000;

  /**
   * What a sending socket is like.
   *
   * @param sourceAddress null to let the route choose
   * @param sourcePort 0 for any
   * @param echo whether it carries ICMP echoes, headers included, instead of UDP
   * @param device the interface or VRF to send through; null to let the route choose
   * @param mark the firewall mark; 0 for none
   */
  record Flow(
      InetSocketAddress target,
      @Nullable InetAddress sourceAddress,
      int sourcePort,
      int dscp,
      int ttl,
      boolean dontFragment,
      boolean echo,
      @Nullable String device,
      int mark) {
    /** UDP, routed as usual. */
    public Flow(
        InetSocketAddress target,
        @Nullable InetAddress sourceAddress,
        int sourcePort,
        int dscp,
        int ttl,
        boolean dontFragment) {
      this(target, sourceAddress, sourcePort, dscp, ttl, dontFragment, false, null, 0);
    }

    public Flow withPorts(int from, int to) {
      return new Flow(
          new InetSocketAddress(target.getAddress(), to),
          sourceAddress,
          from,
          dscp,
          ttl,
          dontFragment,
          echo,
          device,
          mark);
    }
  }

  /** The interface that has a flow's source address, and the other one that its route takes. */
  record Detour(String owner, String used) {}

  /** Whether times are the kernel's, and TTL and fragmentation can be chosen. */
  boolean kernel();

  HostClock clock();

  /** The STAMP error estimate of the wall clock. Cheap. */
  int errorEstimate(long nowNs);

  /** Where packets are put for {@link ProbeSocket#send}. All sockets share it. */
  ByteBuffer outbox();

  ProbeSocket connect(Flow flow, ProbeSocket.Listener listener) throws IOException;

  /** Starts a TCP connection to the flow's target, the way that the flow goes. */
  ControlSocket control(Flow flow) throws IOException;

  /** Null unless the flow's source address is one uplink's, and its route takes another. */
  default @Nullable Detour detour(Flow flow) {
    return null;
  }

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

  /** How many packets of a size make a group. A message holds a little under 64 kB. */
  static int groupPackets(int packetBytes) {
    return Math.min(8, 65_000 / packetBytes);
  }
}
