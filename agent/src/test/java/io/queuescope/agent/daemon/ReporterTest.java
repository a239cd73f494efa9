package io.queuescope.agent.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReporterTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "one path every second, 0.004, 1, 100, 1",
    "one path soon even while cold, 0.3, 1, 100, 2.5",
    "ten paths in 0.5 % of a core, 0.003, 10, 1000, 6",
    "a thousand paths at 2 us a probe, 0.001, 1000, 10000, 50",
    "slow paths once a minute, 0.001, 1000, 100, 60",
    "never more than half a core, 0.01, 10000, 1000000, 200"
  })
  void pacesItsRounds(
      String what, double costSeconds, int paths, double rate, double cycleSeconds) {
    assertThat(paths * Reporter.turnSeconds(costSeconds, paths, rate))
        .as(what)
        .isCloseTo(cycleSeconds, within(1e-9));
  }
}
