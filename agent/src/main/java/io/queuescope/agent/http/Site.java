package io.queuescope.agent.http;

import io.queuescope.agent.history.History;
import io.queuescope.agent.history.Range;
import io.queuescope.collector.metrics.Metrics;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link WebServer} shows. The server's threads call the suppliers.
 *
 * @param metrics gives {@code /metrics}, and the paths of {@code /api/v1/paths}
 * @param models gives the entries of {@code /api/v1/models}: records, maps or JSON trees
 * @param capture gives the traffic profile that {@code /api/v1/paths} shows beside the paths
 * @param healthy must answer at once, as must {@code ready}
 * @param recorded gives the span of a replayed file, whose end then stands for the present
 */
public record Site(
    Metrics metrics,
    Supplier<List<?>> models,
    Supplier<Optional<?>> capture,
    BooleanSupplier healthy,
    BooleanSupplier ready,
    @Nullable History history,
    Supplier<Optional<Range>> recorded) {

  /** A site without a past. */
  public Site(
      Metrics metrics,
      Supplier<List<?>> models,
      Supplier<Optional<?>> capture,
      BooleanSupplier healthy,
      BooleanSupplier ready) {
    this(metrics, models, capture, healthy, ready, null, Optional::empty);
  }

  /** A site without a past that is healthy and ready for as long as it is served. */
  public Site(Metrics metrics, Supplier<List<?>> models) {
    this(metrics, models, Optional::empty, () -> true, () -> true);
  }

  /** This site with the past of paths that are measured live. */
  public Site with(History past) {
    return new Site(metrics, models, capture, healthy, ready, past, Optional::empty);
  }
}
