package io.queuescope.agent.demo;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.probe.live.LivePath;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.ProbeEngine;
import io.queuescope.probe.live.Reflector;
import io.queuescope.probe.live.ReflectorSettings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.SplittableRandom;

/** A real reflector on loopback behind a bottleneck whose figures are known. */
public final class DemoPath implements AutoCloseable {
  /** As slow as default probing allows without backing off, so that timing errors matter least. */
  private static final double CAPACITY_BPS = 6e6;

  /** With the probes this fills the link, so that the queue both overflows and runs empty. */
  private static final double CROSS_BPS = 5.8e6;

  private static final int CROSS_BYTES = 1500;
  private static final int BUFFER_PACKETS = 20;

  private final FiniteQueue queue =
      new FiniteQueue(CAPACITY_BPS, BUFFER_PACKETS, CROSS_BPS, CROSS_BYTES, new SplittableRandom());
  private final ProbeEngine engine;
  private final Reflector reflector;
  private final Relay relay;

  public DemoPath(ProbeEngine engine) throws IOException {
    this.engine = engine;
    reflector = engine.reflect(ReflectorSettings.on(new InetSocketAddress("127.0.0.1", 0)).build());
    relay = new Relay(queue, reflector.address());
  }

  /** Starts a sender with the default settings, which is told nothing about the bottleneck. */
  public LivePath probe(OutcomeSink sink) throws IOException {
    return engine.add(PathSettings.to(relay.address()).build(), sink);
  }

  public Truth truth() {
    return queue.truth();
  }

  @Override
  public void close() throws IOException {
    relay.close();
    reflector.close();
  }
}
