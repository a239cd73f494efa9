package io.queuescope.probe.internal.route;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The probes with a short TTL that are under way, each paired with a probe of the whole path. */
final class HopProbes {
  /** Stands for a token that an answer does not quote. */
  static final int NO_TOKEN = -1;

  static final long TIMEOUT_NS = 3_000_000_000L;

  /**
   * If the probe just before one is lost, a later one stands in, while the queue is much the same.
   */
  private static final long PAIRED_WITHIN_NS = 15_000_000;

  /** One of them. */
  static final class Sent {
    final int ttl;
    private final int token;
    private final long sendNs;
    private boolean answered;
    private long hopNs = NO_TIME;
    private HopDelays.@Nullable Sample path;
    private long pairedApartNs = PAIRED_WITHIN_NS;

    private Sent(int ttl, int token, long sendNs) {
      this.ttl = ttl;
      this.token = token;
      this.sendNs = sendNs;
    }
  }

  private final List<Sent> open = new ArrayList<>();

  void add(int ttl, int token, long nowNs) {
    open.add(new Sent(ttl, token, nowNs));
  }

  /** Takes an answer, and returns the probe that it is for; null if that cannot be told. */
  @Nullable Sent onAnswer(int token, long arrivalNs) {
    Sent found = null;
    for (Sent each : open) {
      if (!each.answered && (token == NO_TOKEN || token == each.token)) {
        if (found != null) {
          return null;
        }
        found = each;
      }
    }
    if (found != null) {
      found.answered = true;
      found.hopNs = arrivalNs == NO_TIME ? NO_TIME : arrivalNs - found.sendNs;
    }
    return found;
  }

  /** Takes the delays of a single probe that crossed the whole path. */
  void onPath(long sendNs, double roundTrip, double out, double back) {
    for (int i = 0; i < open.size(); i++) {
      Sent each = open.get(i);
      if (Math.abs(sendNs - each.sendNs) < each.pairedApartNs) {
        each.pairedApartNs = Math.abs(sendNs - each.sendNs);
        each.path = new HopDelays.Sample(0, roundTrip, out, back);
      }
    }
  }

  /** Gives the complete pairs to the sweep, and forgets those that never will be. */
  void handOver(Sweep sweep, long nowNs) {
    open.removeIf(
        each -> {
          HopDelays.Sample path = each.path;
          if (path == null || each.hopNs == NO_TIME) {
            return nowNs - each.sendNs > TIMEOUT_NS;
          }
          sweep.onDelay(
              each.ttl,
              new HopDelays.Sample(each.hopNs / 1e9, path.roundTrip(), path.out(), path.back()));
          return true;
        });
  }

  void clear() {
    open.clear();
  }
}
