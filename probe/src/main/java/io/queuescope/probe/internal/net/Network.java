package io.queuescope.probe.internal.net;

import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** A transport with the loop and the timers that it runs on. */
public record Network(Transport transport, PacketLoop loop, Timers timers) {
  /**
   * Java's selector sleeps whole milliseconds, and Netty rounds anything shorter than this to 0.
   */
  private static final long SELECTOR_SLEEP_NS = 600_000;

  /** The coarsest wall clocks tick 64 times a second. */
  private static final long WALL_TICK_NS = 20_000_000;

  /**
   * Sockets with kernel timestamps.
   *
   * @param onFailure takes what a timer throws
   * @throws IOException with the reason, if this host cannot give them
   */
  public static Network kernel(Consumer<RuntimeException> onFailure) throws IOException {
    KernelTransport transport = KernelTransport.open(onFailure);
    return new Network(transport, transport.loop, transport.timers);
  }

  /**
   * Has JNA unpack its library where Netty does, unless it was told otherwise. Its own choice is
   * the home folder, which may forbid execution, or be named "?" for a user who has none.
   */
  public static void chooseNativeFolder() {
    System.getProperties().putIfAbsent("jna.tmpdir", System.getProperty("java.io.tmpdir"));
  }

  /** Plain Netty channels, which work everywhere. */
  public static Network plain(Consumer<RuntimeException> onFailure) {
    HostClock clock = new HostClock(System::nanoTime, Network::wallNs, WALL_TICK_NS);
    Timers timers = new Timers(clock, onFailure);
    PacketLoop loop = new PacketLoop(NioIoHandler.newFactory(), timers, SELECTOR_SLEEP_NS);
    return new Network(new PlainTransport(loop, clock), loop, timers);
  }

  /** Ends the loop, once the tasks given to it so far have closed their sockets. */
  public void close() {
    loop.execute(transport::close);
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).syncUninterruptibly();
  }

  private static long wallNs() {
    return Instant.EPOCH.until(Instant.now(), ChronoUnit.NANOS);
  }
}
