package io.queuescope.agent.daemon;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.queuescope.probe.live.Reflector;
import io.queuescope.probe.live.ReflectorCounts;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The reflector's counts, carried over when a reload replaces it, so that none falls. */
final class ReflectorMeters {
  private static final Map<String, ToLongFunction<ReflectorCounts>> OUTCOMES =
      Map.of(
          "reflected", ReflectorCounts::reflected,
          "too_short", ReflectorCounts::tooShort,
          "not_allowed", ReflectorCounts::notAllowed,
          "rate_limited", ReflectorCounts::rateLimited,
          "unauthenticated", ReflectorCounts::unauthenticated,
          "loop", ReflectorCounts::loops,
          "send_error", ReflectorCounts::sendErrors,
          "socket_drop", ReflectorCounts::socketDrops);

  private final MeterRegistry registry;
  private final Map<String, Long> earlier = new HashMap<>();
  private @Nullable Reflector reflector;
  private boolean registered;

  ReflectorMeters(MeterRegistry registry) {
    this.registry = registry;
  }

  /** Counts on from {@code next}; the series appear with the first reflector. */
  void follow(@Nullable Reflector next) {
    synchronized (this) {
      OUTCOMES.keySet().forEach(outcome -> earlier.put(outcome, count(outcome)));
      reflector = next;
    }
    if (next != null && !registered) {
      registered = true;
      for (String outcome : OUTCOMES.keySet()) {
        FunctionCounter.builder(
                "queuescope.reflector.packets", this, meters -> meters.count(outcome))
            .description("Datagrams that came to the reflector, by what became of them.")
            .tag("outcome", outcome)
            .register(registry);
      }
      Gauge.builder("queuescope.reflector.sessions", this, ReflectorMeters::sessions)
          .description("Senders in the reflector's table.")
          .register(registry);
    }
  }

  private synchronized long count(String outcome) {
    ToLongFunction<ReflectorCounts> count = Objects.requireNonNull(OUTCOMES.get(outcome));
    return earlier.getOrDefault(outcome, 0L)
        + (reflector == null ? 0 : count.applyAsLong(reflector.counts()));
  }

  private synchronized double sessions() {
    return reflector == null ? Double.NaN : reflector.counts().sessions();
  }
}
