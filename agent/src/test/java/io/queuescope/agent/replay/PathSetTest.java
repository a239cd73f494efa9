package io.queuescope.agent.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.Fate;
import io.queuescope.collector.Hints;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PathSetTest {
  @Test
  void whenMemoryRunsShortThePathsFoundLastEndEarlyWithANote() {
    PathSet paths = new PathSet(ReplayOptions.plain(Hints.NONE), false, window -> {}, null);
    paths.assumeHeap(250_000);
    PathSource source = new PathSource("stamp", "capture", true, Map.of());
    List<OutcomeSink> sinks =
        Stream.of("a", "b", "c").map(name -> paths.open(name, source)).toList();
    ProbeOutcome outcome = new ProbeOutcome();

    for (long sentNs = 0; sentNs < 2200 * Exchanges.MS; sentNs += Exchanges.MS) {
      outcome.reset(sentNs, 86, Fate.RECEIVED).arrivedAt(sentNs + 5000);
      sinks.forEach(sink -> sink.onOutcome(outcome));
    }

    assertThat(paths.wholeRun().stream().map(path -> path.report().probes().received()))
        .containsExactly(2200L, 2200L, 2047L);
    assertThat(paths.note().orElseThrow()).contains("1 paths end early");
  }
}
