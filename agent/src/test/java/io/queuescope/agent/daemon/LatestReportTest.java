package io.queuescope.agent.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.agent.Staged;
import io.queuescope.agent.output.Json;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathState;
import org.junit.jupiter.api.Test;

class LatestReportTest {
  @Test
  void aFailureWithdrawsEveryFigureUntilTheNextEstimate() {
    LatestReport latest = new LatestReport(PathCollector.wholeRun("a", Hints.NONE, Runnable::run));
    Staged path = new Staged("a");
    path.routeChanges = 3;
    latest.renew(path::report);

    assertThatThrownBy(
            () ->
                latest.renew(
                    () -> {
                      throw new ArithmeticException();
                    }))
        .isInstanceOf(ArithmeticException.class);
    PathReport served = latest.get();
    assertThat(served.state()).isEqualTo(PathState.UNKNOWN);
    assertThat(served.summary()).contains("estimating failed (ArithmeticException)");
    assertThat(Json.pretty(served)).doesNotContain("\"value\"", "rtt_p50", "offset_seconds");
    assertThat(served.clock().routeChanges()).isEqualTo(3);

    latest.renew(path::report);
    assertThat(latest.get().state()).isEqualTo(PathState.CLEAR);
  }
}
