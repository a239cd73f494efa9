package io.queuescope.probe.live;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.probe.internal.net.HostClock;
import io.queuescope.probe.internal.net.ProbeSocket;
import io.queuescope.probe.internal.net.Timers;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.stamp.SenderTlvs;
import io.queuescope.probe.stamp.StampKey;
import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.probe.stamp.StampSigner;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The STAMP session-sender of one path (RFC 8762 4.2). It lives on the packet thread. */
final class Prober extends Timers.Timer implements ProbeSocket.Listener {
  private static final long MILLISECOND_NS = 1_000_000;
  private static final long LATE_NS = 2 * MILLISECOND_NS;

  /** Instants further behind are left out. */
  private static final long CATCH_UP_NS = 500 * MILLISECOND_NS;

  /** Replies are read after a send, once this many probes or this much time has gone by. */
  private static final int READ_AFTER_PROBES = 16;

  private static final long READ_AFTER_NS = 500 * MILLISECOND_NS;
  private static final long READ_WITHOUT_SEND_NS = 750 * MILLISECOND_NS;
  private static final long READ_WHILE_STOPPING_NS = 10 * MILLISECOND_NS;

  /** Reading is put off, for a while, if it could delay the next probe. */
  private static final long READ_TAKES_NS = 200_000;

  private static final long NEVER = Long.MAX_VALUE;

  private final Transport transport;
  private final HostClock clock;
  private final Timers timers;
  private final Tally<Vital> vitals;
  private final Consumer<Prober> onStopped;
  private final OutcomeSink sink;
  private final Schedule schedule;
  private final Ledger ledger;
  private final Connection connection;
  private final @Nullable StampSigner signer;
  private final StampPacket packet;
  private final Ssids ssids;
  private int ssid;
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();

  private PathSettings settings;
  private double capacityBps = Double.POSITIVE_INFINITY;
  private long readNs;
  private int unread;
  private long stopByNs = NEVER;
  private volatile double bitsPerSecond;

  /** What the paths of one engine share. */
  record Shared(
      Transport transport,
      Timers timers,
      Tally<Vital> vitals,
      Set<Connection.Ends> pinned,
      Ssids ssids,
      Consumer<Prober> onStopped) {}

  Prober(
      Shared shared,
      PathSettings settings,
      OutcomeSink sink,
      SplittableRandom random,
      long firstSequence) {
    this.settings = settings;
    this.sink = sink;
    transport = shared.transport();
    clock = transport.clock();
    timers = shared.timers();
    vitals = shared.vitals();
    onStopped = shared.onStopped();
    schedule = new Schedule(random, transport.kernel());
    ssids = shared.ssids();
    ssid = random.nextInt(1, Ssids.HIGHEST + 1);
    long timeoutNs = settings.timeout().toNanos();
    int expectedInFlight = (int) (settings.rate() * timeoutNs / 1e9);
    ledger = new Ledger(sink, timeoutNs, expectedInFlight, firstSequence);
    connection = new Connection(shared, this, timeoutNs);
    StampKey key = settings.key();
    signer = key == null ? null : new StampSigner(key);
    packet = new StampPacket(key != null);
  }

  void start() {
    ssid = ssids.take(ssid);
    sink.onSource(settings.describe(transport.kernel()));
    readNs = clock.nowNs();
    reopen(false, readNs);
    replan();
  }

  /** Takes a new address or new rates. */
  void change(PathSettings changed) {
    if (stopByNs != NEVER || changed.equals(settings)) {
      return;
    }
    boolean moved = !changed.address().equals(settings.address());
    settings = changed;
    if (moved) {
      reopen(true, clock.nowNs());
    }
    replan();
    sink.onSource(settings.describe(transport.kernel()));
  }

  /** Backs off to fit a capacity. One that is only a lower bound can but lift a back-off. */
  void fit(double newCapacityBps, boolean lowerBound) {
    capacityBps = lowerBound ? Math.max(capacityBps, newCapacityBps) : newCapacityBps;
    if (stopByNs == NEVER) {
      replan();
    }
  }

  /** Sends no more, and ends once all probes are settled or the grace is over. */
  void stop(long graceNs) {
    long nowNs = clock.nowNs();
    stopByNs = Math.min(stopByNs, nowNs + graceNs);
    if (!stopped.isDone()) {
      timers.set(this, nowNs, nowNs);
    }
  }

  CompletableFuture<Void> stopped() {
    return stopped;
  }

  @Nullable String problem() {
    return connection.problem();
  }

  double bitsPerSecond() {
    return bitsPerSecond;
  }

  @Override
  protected void fire(long nowNs) {
    if (stopByNs != NEVER) {
      windDown(nowNs);
      return;
    }
    try {
      if (nowNs >= schedule.serveNs()) {
        probe(nowNs);
      }
      boolean due = unread >= READ_AFTER_PROBES || nowNs - readNs >= READ_AFTER_NS;
      boolean overdue = unread >= 2 * READ_AFTER_PROBES || nowNs - readNs >= READ_WITHOUT_SEND_NS;
      if (overdue || (due && schedule.serveNs() - nowNs > READ_TAKES_NS)) {
        read(nowNs);
        if (connection.stale(nowNs)) {
          reopen(false, nowNs);
        }
      }
    } finally {
      arm();
    }
  }

  private void arm() {
    long wakeNs = schedule.serveNs();
    if (schedule.wakeful()) {
      timers.setExact(this, wakeNs);
      return;
    }
    if (!ledger.settled()) {
      wakeNs = Math.min(wakeNs, readNs + READ_WITHOUT_SEND_NS);
    }
    timers.set(this, wakeNs, wakeNs + schedule.slackNs());
  }

  private void probe(long nowNs) {
    long latenessNs = nowNs - schedule.dueNs();
    if (latenessNs > CATCH_UP_NS) {
      vitals.add(Vital.SKIPPED_INSTANTS, schedule.skipTo(nowNs));
      sink.onEvent(PathEvent.LATE_SEND, nowNs);
      return;
    }
    try {
      if (schedule.train()) {
        // A tunnel's MTU must not stop the trains, without which there is no capacity.
        send(
            Math.min(settings.trainBytes(), connection.largestPayload()),
            settings.trainLength(),
            nowNs);
      } else {
        send(settings.probeBytes(), 1, nowNs);
      }
    } finally {
      schedule.served(nowNs);
    }
    vitals.add(Vital.INSTANTS, 1);
    vitals.add(Vital.LATENESS_NS, latenessNs);
    if (latenessNs > LATE_NS) {
      vitals.add(Vital.LATE_SENDS, 1);
      sink.onEvent(PathEvent.LATE_SEND, nowNs);
    }
  }

  private void send(int length, int count, long nowNs) {
    int sequence = ledger.nextSequence(nowNs);
    for (int i = 0; i < count; i++) {
      packet.wrap(transport.outbox(), i * Transport.LARGEST_PROBE_BYTES, length);
      packet.writeRequest(sequence + i, transport.errorEstimate(nowNs), ssid);
      SenderTlvs.write(packet, signer);
      packet.writeSendTime(clock.toWall(nowNs));
      if (signer != null) {
        signer.sign(packet);
      }
      ledger.add(nowNs, packet.timestamp(), settings.linkBytes(length), i);
    }
    int sent = connection.send(length, count, sequence);
    ledger.retract(count - sent);
    unread += sent;
    report(PathEvent.SENT, sent, nowNs);
    if (sent < count) {
      report(
          connection.tooLarge() ? PathEvent.SIZE_ERROR : PathEvent.SEND_ERROR, count - sent, nowNs);
    }
  }

  private void report(PathEvent event, int times, long nowNs) {
    for (int i = 0; i < times; i++) {
      sink.onEvent(event, nowNs);
    }
  }

  private void read(long nowNs) {
    readNs = nowNs;
    unread = 0;
    connection.poll(nowNs);
    // Asking costs a system call, so it waits until there may be a loss to explain.
    if (ledger.mayBookLoss(nowNs)) {
      int drops = connection.newDrops();
      if (drops > 0) {
        vitals.add(Vital.SOCKET_DROPS, drops);
        ledger.onSocketDrops(drops, nowNs);
      }
    }
    ledger.settle(nowNs, stopByNs != NEVER || connection.problem() != null);
  }

  @Override
  public void onSent(int tag, long timeNs) {
    ledger.onSent(tag, timeNs);
  }

  @Override
  public void onDatagram(ByteBuffer buffer, int start, int length, long timeNs) {
    long nowNs = clock.nowNs();
    packet.wrap(buffer, start, length);
    if (!packet.holdsReply() || (signer != null && !signer.verify(packet))) {
      sink.onEvent(PathEvent.STRAY, nowNs);
    } else if (ledger.onReply(packet, SenderTlvs.hasFollowUp(packet, signer), timeNs, nowNs)) {
      connection.heard(nowNs);
    }
  }

  private void reopen(boolean newPath, long nowNs) {
    if (newPath || connection.isOpen()) {
      ledger.startSession(newPath, nowNs);
    }
    connection.open(settings.flow(), nowNs);
  }

  private void replan() {
    schedule.plan(settings, capacityBps, clock.nowNs());
    bitsPerSecond = schedule.bitsPerSecond();
    arm();
  }

  private void windDown(long nowNs) {
    boolean over = nowNs >= stopByNs;
    try {
      read(nowNs);
      if (over) {
        ledger.abandon(nowNs);
      }
    } finally {
      if (over || ledger.settled()) {
        connection.close();
        bitsPerSecond = 0;
        ssids.release(ssid);
        onStopped.accept(this);
        stopped.complete(null);
      } else {
        timers.set(this, nowNs + READ_WHILE_STOPPING_NS / 2, nowNs + READ_WHILE_STOPPING_NS);
      }
    }
  }
}
