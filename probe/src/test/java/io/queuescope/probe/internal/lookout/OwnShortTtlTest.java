package io.queuescope.probe.internal.lookout;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.Fate;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.internal.net.FakeHost;
import io.queuescope.probe.internal.net.IcmpError;
import io.queuescope.probe.internal.net.Timers;
import io.queuescope.probe.internal.protocol.Volley;
import io.queuescope.probe.internal.route.RouteWatch;
import io.queuescope.probe.internal.send.Journal;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.Protocol;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;

/** A trace makes routers say "TTL exceeded", which is no reason for an outage that follows. */
class OwnShortTtlTest implements RouteWatch.Sender {
  private static final long MS = 1_000_000;

  private long elapsedNs;
  private int hopProbes;
  private final FakeHost host = new FakeHost(() -> elapsedNs);
  private final Timers timers =
      new Timers(
          host.clock(),
          failure -> {
            throw failure;
          });
  private final Journal journal = new Journal();
  private final PathSettings settings =
      PathSettings.to(new InetSocketAddress("192.0.2.1", 862)).protocol(Protocol.ICMP).build();
  private final Lookout lookout =
      new Lookout(host, timers, settings, new Notices(journal), this, null, after(0));

  @Test
  void onlyAnErrorLongAfterTheLastShortTtlIsACause() {
    lookout.start();
    lookout.onReport(reportOfAPathThatIsUp(), after(0));
    lookout.onSend(Volley.mirrored(1, 56, false), true, after(0));
    after(3);
    timers.fireDue();
    assertThat(hopProbes).isOne();
    lookout.onNewFlow();

    hearTtlExceeded(after(500));
    assertThat(journal.findings()).isEmpty();

    hearTtlExceeded(after(3000));
    assertThat(journal.findings()).singleElement().asString().startsWith("ttl_exceeded");
  }

  private long after(long ms) {
    elapsedNs += ms * MS;
    return host.clock().nowNs();
  }

  private void hearTtlExceeded(long nowNs) {
    IcmpError error = new IcmpError();
    error.kind = IcmpError.Kind.TTL_EXCEEDED;
    error.fromBytes = 4;
    lookout.onError(error, nowNs);
    lookout.tend(null, false, nowNs);
  }

  private PathReport reportOfAPathThatIsUp() {
    PathCollector collector = PathCollector.wholeRun("up", Hints.NONE, Runnable::run);
    collector.onOutcome(
        new ProbeOutcome()
            .reset(after(0), 98, Fate.RECEIVED)
            .repliedAt(ProbeOutcome.NO_TIME, after(1)));
    return collector.report();
  }

  @Override
  public boolean mayProbeHop(long nowNs) {
    return true;
  }

  @Override
  public int newHopToken() {
    return 1;
  }

  @Override
  public void probeHop(int ttl, int token) {
    hopProbes++;
  }
}
