package io.queuescope.probe.internal.net;

import com.sun.jna.Platform;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.queuescope.collector.ProbeOutcome;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Linux sockets with kernel timestamps, under Netty's epoll loop. It needs no privileges. */
final class KernelTransport implements Transport {
  static final int SCRATCH_BYTES = 512;

  private static final Set<String> ARCHITECTURES = Set.of("x86-64", "aarch64");
  private static final int LARGEST_DATAGRAM_BYTES = 65_536;

  /** Not a power of two apart, or the packets' heads would share one line of every cache. */
  private static final int INBOX_STRIDE = LARGEST_DATAGRAM_BYTES + 256;

  /** As much of a packet that an ICMP error quotes as tells which it was. */
  private static final int QUOTE_BYTES = 16;

  private static final int STAMP_WAIT_MS = 500;

  final ByteBuffer scratch = Libc.memory(SCRATCH_BYTES);
  final long scratchAddress = Libc.addressOf(scratch);
  final Messages burst = new Messages(LONGEST_BURST, Transport.newOutbox(), LARGEST_PROBE_BYTES);
  final Groups groups = new Groups(burst);
  final Messages inbox = Messages.inbox(32, INBOX_STRIDE, true);
  final Messages errors = Messages.inbox(64, QUOTE_BYTES, false);
  final IcmpError icmpError = new IcmpError();
  final PacketLoop loop;
  final Timers timers;

  private final KernelClock wallClock = new KernelClock();
  private final HostClock clock = new HostClock(System::nanoTime, wallClock, 2_000);

  /** Open throughout, since the kernel stamps arrivals only while some socket asks for it. */
  private final KernelSocket keeper;

  private KernelTransport(Consumer<RuntimeException> onFailure) throws IOException {
    keeper = new KernelSocket(this, false, false);
    try {
      keeper.prepare(LARGEST_DATAGRAM_BYTES);
      if (!keeper.stamps()) {
        throw new IOException("this kernel does not timestamp packets");
      }
    } catch (IOException e) {
      keeper.close();
      throw e;
    }
    awaitFirstStamp();
    timers = new Timers(clock, onFailure);
    loop = new PacketLoop(EpollIoHandler.newFactory(), timers, 0);
    loop.execute(PromptWakeUps::request);
  }

  /** Opens the transport, or says in the exception why this host has none. */
  static KernelTransport open(Consumer<RuntimeException> onFailure) throws IOException {
    Network.chooseNativeFolder();
    if (!Platform.isLinux() || !ARCHITECTURES.contains(Platform.ARCH)) {
      throw new IOException("they need Linux on x86-64 or ARM64");
    }
    try {
      Epoll.ensureAvailability();
      return new KernelTransport(onFailure);
    } catch (LinkageError e) {
      throw new IOException(
          "a native library did not load; "
              + System.getProperty("java.io.tmpdir")
              + " (java.io.tmpdir) must be writable and allow execution",
          e);
    }
  }

  /** The kernel starts stamping a moment after it is first asked. The socket tries it on itself. */
  private void awaitFirstStamp() {
    try {
      InetAddress self = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
      keeper.bind(new InetSocketAddress(self, 0));
      keeper.connect(new InetSocketAddress(self, keeper.localPort()));
    } catch (IOException noLoopback) {
      return;
    }
    for (int waitedMs = 0; waitedMs < STAMP_WAIT_MS; waitedMs++) {
      if (Libc.send(keeper.fd, scratchAddress, 1, 0) < 0
          || (inbox.receive(keeper.fd, 0) > 0
              && inbox.timeNs(0, clock, clock.nowNs()) != ProbeOutcome.NO_TIME)) {
        return;
      }
      LockSupport.parkNanos(1_000_000);
    }
  }

  @Override
  public boolean kernel() {
    return true;
  }

  @Override
  public HostClock clock() {
    return clock;
  }

  @Override
  public int errorEstimate(long nowNs) {
    return wallClock.errorEstimate(nowNs);
  }

  @Override
  public ByteBuffer outbox() {
    return burst.payloads;
  }

  @Override
  public ProbeSocket connect(Flow flow, ProbeSocket.Listener listener) throws IOException {
    return new KernelProbeSocket(this, flow, listener);
  }

  @Override
  public ControlSocket control(Flow flow) throws IOException {
    return new KernelControlSocket(this, flow);
  }

  @Override
  public @Nullable Detour detour(Flow flow) {
    return new KernelRoutes(this).detour(flow);
  }

  @Override
  public ServiceSocket listen(InetSocketAddress address, ServiceSocket.Listener listener)
      throws IOException {
    return new KernelServiceSocket(this, address, listener);
  }

  @Override
  public void close() {
    keeper.close();
  }
}
