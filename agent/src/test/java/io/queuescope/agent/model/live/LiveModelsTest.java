package io.queuescope.agent.model.live;

import static io.queuescope.agent.model.measured.Reports.bottleneck;
import static io.queuescope.agent.model.measured.Reports.estimate;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.queuescope.agent.model.FigureRange;
import io.queuescope.agent.model.ModelReport;
import io.queuescope.agent.model.ModelReport.Status;
import io.queuescope.agent.model.Scenario;
import io.queuescope.agent.model.live.LiveModels.Binding;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.models.Execution;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LiveModelsTest {
  private static final String TEXT =
      "{model: queue, service_rate: 1000, buffer: 5, cross_rate: ${bottleneck.cross_pps}}";
  private static final Scenario SCENARIO = Scenario.parse("s.yaml", TEXT);
  private static final Measurements HALF_LOAD = bottleneck(estimate("cross_pps", 500, 400, 600));

  private final MeterRegistry registry = new SimpleMeterRegistry();

  private LiveModels live(Function<String, Measurements> measurements, Duration timeLimit) {
    return new LiveModels(registry, measurements, Duration.ofMillis(5), timeLimit);
  }

  /** NaN if there is no such series. */
  private double gauge(String name, String model) {
    Gauge gauge = registry.find("queuescope.model." + name).tag("model", model).gauge();
    return gauge == null ? Double.NaN : gauge.value();
  }

  private static void await(BooleanSupplier condition) throws InterruptedException {
    for (int i = 0; i < 12_000 && !condition.getAsBoolean(); i++) {
      Thread.sleep(5);
    }
    assertThat(condition.getAsBoolean()).isTrue();
  }

  @Test
  void gaugesFollowTheMeasurementsAndVanishWithThem() throws InterruptedException {
    AtomicReference<Measurements> latest = new AtomicReference<>(HALF_LOAD);
    try (LiveModels live = live(path -> latest.get(), Duration.ofMinutes(1))) {
      live.configure(List.of(new Binding("m", SCENARIO, "paris")));
      await(() -> gauge("load_ratio", "m") == 0.5 && gauge("load_high_ratio", "m") == 0.6);

      latest.set(bottleneck(estimate("cross_pps", 900, 800, 950)));
      await(() -> gauge("load_ratio", "m") == 0.9 && gauge("up", "m") == 1);

      latest.set(Measurements.none("the path is down"));
      await(() -> gauge("up", "m") == 0);
      assertThat(gauge("load_ratio", "m")).isNaN();
      assertThat(live.reports().get(0).status()).isEqualTo(Status.WAITING);
      assertThat(live.reports().get(0).error()).contains("the path is down");
    }
    assertThat(registry.getMeters()).isEmpty();
  }

  @Test
  void aReloadKeepsWhatIsUnchangedAndDropsTheRest() throws InterruptedException {
    try (LiveModels live = live(path -> HALF_LOAD, Duration.ofMinutes(1))) {
      live.configure(
          List.of("kept", "moved", "gone").stream()
              .map(name -> new Binding(name, SCENARIO, "paris"))
              .toList());
      await(() -> live.reports().stream().allMatch(report -> report.status() == Status.OK));
      ModelReport kept = live.reports().get(0);

      live.configure(
          List.of(
              new Binding("kept", Scenario.parse("s.yaml", TEXT), "paris"),
              new Binding("moved", SCENARIO, "oslo")));

      assertThat(registry.find("queuescope.model.up").tag("path", "paris").gauges()).hasSize(1);
      assertThat(registry.getMeters())
          .noneMatch(meter -> "gone".equals(meter.getId().getTag("model")));
      await(() -> gauge("up", "moved") == 1);
      assertThat(live.reports().get(0)).isSameAs(kept);
    }
  }

  @Test
  void aModelThatHangsBreaksOrIsRefusedStopsNoOther() throws InterruptedException {
    Semaphore release = new Semaphore(0);
    Function<String, Measurements> measurements =
        path -> {
          if (path.equals("hangs")) {
            release.acquireUninterruptibly();
            release.release();
          } else if (path.equals("breaks")) {
            throw new IllegalStateException("broken");
          }
          return path.equals("refused") ? bottleneck("'cross_pps': -1") : HALF_LOAD;
        };
    try (LiveModels live = live(measurements, Duration.ofMillis(200))) {
      live.configure(
          List.of("hangs", "breaks", "refused", "sound").stream()
              .map(name -> new Binding(name, SCENARIO, name))
              .toList());
      List<Status> expected = List.of(Status.FAILED, Status.FAILED, Status.REFUSED, Status.OK);
      await(() -> live.reports().stream().map(ModelReport::status).toList().equals(expected));

      assertThat(live.reports().get(0).error()).contains("time limit");
      assertThat(gauge("up", "hangs")).isZero();
      assertThat(registry.get("queuescope.model.failures").tag("model", "hangs").counter().count())
          .isPositive();
      release.release();
      await(() -> gauge("up", "hangs") == 1);
    }
  }

  @Test
  void aRunCancelledAmongTheEndsKeepsItsCentralAnswerAndClaimsNoInterval() {
    Thread.currentThread().interrupt();
    ModelReport report = ModelReport.solve("m", "paris", SCENARIO, HALF_LOAD, Execution.quiet());

    assertThat(Thread.interrupted()).isTrue();
    assertThat(report.refusedEnds()).hasSize(2).allMatch(end -> end.contains("time limit"));
    assertThat(report.figures()).isNotEmpty().allMatch(at -> at.low() == null && at.high() == null);
  }

  @Test
  void oneModelsSeriesAreBounded() {
    List<FigureRange> figures =
        IntStream.range(0, 1000)
            .mapToObj(i -> new FigureRange("flows", "Flows.", "c" + i, i, null, null, false, false))
            .toList();
    new ModelGauges(registry)
        .publish(
            new ModelReport(
                "m", "queue", "", Status.OK, null, List.of(), figures, List.of(), List.of(), 0.0,
                0));

    assertThat(registry.find("queuescope.model.flows").gauges()).hasSize(250);
    assertThat(gauge("omitted_figures", "m")).isEqualTo(750);
  }
}
