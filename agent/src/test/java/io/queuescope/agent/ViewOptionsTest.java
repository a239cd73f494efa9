package io.queuescope.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathState;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ViewOptionsTest {
  @ParameterizedTest
  @CsvSource({
    "CLEAR CLEAR, 0",
    "CLEAR BUSY UNKNOWN, 3",
    "LOSSY BUSY, 4",
    "LOSSY CONGESTED, 5",
    "DOWN CONGESTED, 6",
    "CLEAR UNKNOWN, 7",
    "'', 7"
  })
  void theExitCodeIsTheWorstPathsOnlyOnRequest(String states, int code) {
    List<PathReport> paths =
        Stream.of(states.split(" ", -1))
            .filter(word -> !word.isEmpty())
            .map(ViewOptionsTest::path)
            .toList();
    ViewOptions view = new ViewOptions();
    assertThat(view.exitCode(paths)).isZero();
    view.exitWithState = true;
    assertThat(view.exitCode(paths)).isEqualTo(code);
  }

  private static PathReport path(String state) {
    Staged path = new Staged(state);
    path.state = PathState.valueOf(state);
    return path.report();
  }
}
