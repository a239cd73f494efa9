package io.queuescope.probe.internal.route;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.Finding;
import io.queuescope.collector.PathReport;
import io.queuescope.probe.internal.net.HostClock;
import io.queuescope.probe.internal.net.Timers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The search on simulated chains of routers, whose queue's place is known. */
class RouteWatchTest {
  private static final long MS = 1_000_000;

  private enum Router {
    PUNCTUAL,
    SILENT,
    /** Answers after a random time, of up to twice the queue. */
    ERRATIC,
    /** Always answers as late as the queue usually is, and so looks as if it lay beyond. */
    SLUGGISH
  }

  private static final class Chain implements RouteWatch.Sender, RouteWatch.Listener {
    final Random random;
    final Router[] routers;
    final int queueHop;
    final double[] roundTripSeconds;
    final Timers timers;
    final RouteWatch watch;
    final List<PathReport.Hop> named = new ArrayList<>();
    final List<Long> probeTimesNs = new ArrayList<>();
    final List<Runnable> answers = new ArrayList<>();
    double queueSeconds = 0.05;
    DoubleUnaryOperator fill = seconds -> 0.7 + 0.3 * (seconds / 3.7 % 1);
    double lossAtQueue;

    /** How far the queue moves between the two probes of a pair. */
    double restlessSeconds;

    double backSeconds;
    int backHop;
    boolean congested = true;
    String network = "10.0.";
    long nowNs = 1_000_000 * MS;
    PathReport.Hop hop;
    Finding range;
    Finding change;

    Chain(Random random, int distance, int queueHop, double hopSeconds) {
      this.random = random;
      this.queueHop = queueHop;
      routers = new Router[distance + 1];
      Arrays.fill(routers, Router.PUNCTUAL);
      roundTripSeconds = new double[distance + 1];
      for (int i = 1; i <= distance; i++) {
        roundTripSeconds[i] = roundTripSeconds[i - 1] + 2 * hopSeconds * random.nextDouble();
      }
      timers =
          new Timers(
              new HostClock(() -> nowNs, () -> nowNs, 1),
              failure -> {
                throw failure;
              });
      watch = new RouteWatch(timers, name(distance), false, this, this);
      watch.onDistance(distance);
    }

    String name(int ttl) {
      return (ttl < 3 || ttl == routers.length - 1 ? "10.0." : network) + ttl + ".2";
    }

    double out() {
      return congested ? queueSeconds * fill.applyAsDouble(nowNs / 1e9) : 0;
    }

    double restless() {
      return restlessSeconds == 0 ? 0 : restlessSeconds * random.nextGaussian();
    }

    double back() {
      return backSeconds * (0.6 + 0.4 * (nowNs / 2.3e9 % 1));
    }

    Chain run(int seconds) {
      double empty = roundTripSeconds[routers.length - 1];
      for (int step = 0; step < 50 * seconds; step++) {
        if (step % 100 == 0) {
          double share = queueSeconds / (queueSeconds + backSeconds);
          watch.onReport(true, 0, congested ? new Queueing(empty, share) : null, nowNs);
        }
        long sendNs = nowNs;
        double out = empty / 2 + out() + 20e-6 * random.nextDouble();
        double back = empty / 2 + back();
        watch.afterSingle(nowNs);
        nowNs += 2 * MS;
        timers.fireDue();
        // The far clock is an hour ahead.
        watch.onSingle(sendNs, out + back, out + 3600, back - 3600);
        answers.forEach(Runnable::run);
        answers.clear();
        nowNs += 18 * MS;
      }
      return this;
    }

    @Override
    public boolean mayProbeHop(long timeNs) {
      return true;
    }

    @Override
    public int newHopToken() {
      return probeTimesNs.size();
    }

    @Override
    public void probeHop(int ttl, int token) {
      probeTimesNs.add(nowNs);
      double seconds =
          roundTripSeconds[ttl]
              + (ttl >= queueHop ? out() + restless() : 0)
              + (ttl >= backHop ? back() : 0)
              + switch (routers[ttl]) {
                case ERRATIC -> 2 * queueSeconds * random.nextDouble();
                case SLUGGISH -> 0.85 * queueSeconds;
                default -> 100e-6 * random.nextDouble() + (random.nextInt(20) == 0 ? 0.03 : 0);
              };
      long arrivalNs = nowNs + (long) (seconds * 1e9);
      boolean dropped = lossAtQueue > 0 && ttl >= queueHop && random.nextDouble() < lossAtQueue;
      if (!dropped && routers[ttl] != Router.SILENT && random.nextInt(20) > 0) {
        Runnable answer = () -> watch.onAnswer(token, name(ttl), arrivalNs);
        if (ttl == 1) {
          // The first router's answer is often read within the call that sends.
          answer.run();
        } else {
          answers.add(answer);
        }
      }
    }

    @Override
    public void onRoute(PathReport.Hop newHop, Finding newRange, Finding newChange) {
      hop = newHop;
      range = newRange;
      change = newChange;
      if (hop != null) {
        named.add(hop);
      }
    }
  }

  private static Chain anyChain(int seed) {
    Random random = new Random(1000L * seed);
    int distance = 1 + random.nextInt(12);
    Chain chain =
        new Chain(random, distance, 1 + random.nextInt(distance), 0.01 * random.nextDouble());
    chain.queueSeconds = 0.005 * Math.pow(60, random.nextDouble());
    if (random.nextInt(3) == 0) {
      chain.fill = seconds -> Math.abs(Math.sin(seconds * 1.3));
    }
    if (random.nextInt(3) == 0) {
      chain.backSeconds = 2 * chain.queueSeconds * random.nextDouble();
      chain.backHop = 1 + random.nextInt(distance);
    }
    return chain;
  }

  @Test
  void punctualRoutersGiveTheHopWithinAMinute() {
    int found = 0;
    for (int seed = 0; seed < 200; seed++) {
      Chain chain = anyChain(seed).run(55);
      PathReport.Hop truth = new PathReport.Hop(chain.queueHop, chain.name(chain.queueHop));
      assertThat(chain.named).as("seed %d", seed).allMatch(truth::equals);
      found += chain.hop == null ? 0 : 1;
    }
    assertThat(found).isGreaterThan(180);
  }

  @Test
  void silentAndSlowRoutersNeverGetAnotherHopNamed() {
    for (int seed = 0; seed < 600; seed++) {
      Chain chain = anyChain(seed);
      Arrays.setAll(
          chain.routers,
          i ->
              chain.random.nextBoolean()
                  ? Router.PUNCTUAL
                  : Router.values()[chain.random.nextInt(4)]);
      assertThat(chain.run(90).named)
          .as("seed %d", seed)
          .allMatch(hop -> hop.ttl() == chain.queueHop);
    }
  }

  @Test
  void aQueueThatStandsStillIsFoundByItsLevel() {
    Chain chain = new Chain(new Random(1), 6, 4, 0.002);
    chain.fill = seconds -> 1;

    assertThat(chain.run(30).hop).isEqualTo(new PathReport.Hop(4, "10.0.4.2"));
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({"two thirds are dropped, 0.67, 0", "the queue is short and restless, 0, 0.001"})
  void aHardQueueIsStillFoundWithinAMinute(String what, double loss, double restlessSeconds) {
    int found = 0;
    for (int seed = 0; seed < 100; seed++) {
      Chain chain = new Chain(new Random(1000L * seed), 3, 2, 0.01);
      chain.queueSeconds = 0.03;
      chain.lossAtQueue = loss;
      chain.restlessSeconds = restlessSeconds;

      assertThat(chain.run(55).named).as("seed %d", seed).allMatch(hop -> hop.ttl() == 2);
      found += chain.hop == null ? 0 : 1;
    }
    assertThat(found).as(what).isGreaterThanOrEqualTo(95);
  }

  @Test
  void aSilentRouterAtTheQueueGivesARange() {
    Chain chain = new Chain(new Random(1), 6, 3, 0.002);
    chain.routers[3] = Router.SILENT;

    assertThat(chain.run(30).hop).isNull();
    assertThat(chain.range.text())
        .isEqualTo("the queue is between 10.0.2.2 (hop 2) and 10.0.4.2 (hop 4)");
  }

  @Test
  void itSendsAFewProbesASecondAndOnlyWhileThereIsSomethingToFind() {
    Chain chain = new Chain(new Random(1), 12, 3, 0.002);
    chain.congested = false;
    assertThat(chain.run(300).probeTimesNs).as("one trace").hasSizeBetween(11, 15);

    chain.congested = true;
    List<Long> timesNs = chain.run(50).probeTimesNs;
    for (int i = 1; i < timesNs.size(); i++) {
      assertThat(timesNs.get(i) - timesNs.get(i - 1)).isGreaterThanOrEqualTo(200 * MS);
    }
    assertThat(chain.hop).isNotNull();

    chain.congested = false;
    int sent = timesNs.size();
    assertThat(chain.run(300).hop).isNull();
    assertThat(chain.probeTimesNs).hasSize(sent);
  }

  @Test
  void aChangeOfRouteSaysWhatChangedAndFadesAfterTenMinutes() {
    Chain chain = new Chain(new Random(1), 6, 3, 0.002);
    chain.congested = false;
    chain.run(30).watch.onNewFlow();
    assertThat(chain.run(30).change).isNull();

    chain.network = "10.9.";
    chain.watch.onNewFlow();
    assertThat(chain.run(30).change.text())
        .isEqualTo("the route changed at hop 3, from 10.0.3.2 to 10.9.3.2");
    assertThat(chain.run(600).change).isNull();
  }
}
