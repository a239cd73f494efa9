package io.queuescope.agent.demo;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.probe.internal.net.Network;
import io.queuescope.probe.live.LivePath;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.ProbeEngine;
import io.queuescope.probe.live.Reflector;
import io.queuescope.probe.live.ReflectorSettings;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** A real reflector on loopback behind a bottleneck whose figures are known. */
public final class DemoPath implements AutoCloseable {
  /** About the slowest link on which default probing need not back off. */
  private static final double CAPACITY_BPS = 6e6;

  /** With the probes this fills the link, so that the queue both overflows and runs empty. */
  private static final double CROSS_BPS = 5.8e6;

  private static final int CROSS_BYTES = 1500;
  private static final int BUFFER_PACKETS = 20;

  private final FiniteQueue queue =
      new FiniteQueue(CAPACITY_BPS, BUFFER_PACKETS, CROSS_BPS, CROSS_BYTES, new SplittableRandom());
  private final ProbeEngine engine;
  private final Reflector reflector;
  private final Network network;
  private final Relay relay;
  private final PathSettings sender;

  public DemoPath(ProbeEngine engine) throws IOException {
    this.engine = engine;
    InetSocketAddress anyPort =
        new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0);
    reflector = engine.reflect(ReflectorSettings.on(anyPort).build());
    Consumer<RuntimeException> onFailure =
        failure -> {
          throw failure;
        };
    network =
        engine.health().fallbackReason() == null
            ? Network.kernel(onFailure)
            : Network.plain(onFailure);
    InetSocketAddress from;
    InetSocketAddress to;
    // Each end is connected to the other, so both ports must be known beforehand.
    try (DatagramSocket one = new DatagramSocket(anyPort);
        DatagramSocket other = new DatagramSocket(anyPort)) {
      from = (InetSocketAddress) one.getLocalSocketAddress();
      to = (InetSocketAddress) other.getLocalSocketAddress();
    }
    sender =
        PathSettings.to(to).sourceAddress(from.getAddress()).sourcePort(from.getPort()).build();
    relay =
        network
            .loop()
            .submit(() -> new Relay(network, queue, from, to, reflector.address()))
            .syncUninterruptibly()
            .getNow();
  }

  /** Starts a sender with the default settings, which is told nothing about the bottleneck. */
  public LivePath probe(OutcomeSink sink) {
    return engine.add(sender, sink);
  }

  public Truth truth() {
    return queue.truth();
  }

  @Override
  public void close() {
    network.loop().execute(relay::close);
    network.close();
    reflector.close();
  }
}
