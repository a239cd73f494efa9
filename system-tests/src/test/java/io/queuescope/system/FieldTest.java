package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.testbed.field.Claim.Outcome;
import io.queuescope.testbed.field.Comparison;
import io.queuescope.testbed.field.Comparison.Subject;
import io.queuescope.testbed.field.FieldPaths;
import io.queuescope.testbed.field.FieldRun;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two of the field lab's paths: real TCP fills a FIFO on the way back, and a fair queue. */
@EnabledOnOs(architectures = "amd64")
@Execution(ExecutionMode.CONCURRENT)
class FieldTest {
  private static final int SECONDS = 30;

  @TempDir Path runs;

  @ParameterizedTest
  @ValueSource(strings = {"download-full", "fq-codel"})
  void findsEachDirectionsStateAndCapacityAndSaysNothingWrong(String name) throws IOException {
    FieldRun run = FieldRun.measure(FieldPaths.named(name), SECONDS, runs);

    assertThat(run.links()).anyMatch(link -> link.utilization() > 0.95);
    for (Comparison direction : run.comparisons()) {
      assertThat(direction.count(Outcome.WRONG)).as("%s", direction).isZero();
      assertThat(direction.claims().get(Subject.STATE).outcome())
          .as("%s", direction)
          .isEqualTo(Outcome.RIGHT);
      assertThat(direction.claims().get(Subject.CAPACITY).outcome())
          .as("%s", direction)
          .isIn(Outcome.RIGHT, Outcome.ROUGH);
    }
  }
}
