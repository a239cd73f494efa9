package io.queuescope.probe.passive.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpacingTest {
  private final Random random = new Random(6);

  @ParameterizedTest
  @CsvSource({"1, 1", "5, 1", "20, 1", "60, 4", "300, 1", "3000, 4", "3000, 176"})
  void poissonInstantsPassWithOrWithoutTrains(int instants, int trainLength) {
    for (int trial = 0; trial < 200; trial++) {
      assertThat(mayBePoisson(instants, trainLength, () -> -Math.log(random.nextDouble())))
          .isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({"20, 1, 0", "20, 1, 0.1", "300, 4, 0.2", "3000, 1, 0.5"})
  void periodicOnesDoNotDespiteJitterTrainsAndOutages(
      int instants, int trainLength, double jitter) {
    for (int trial = 0; trial < 200; trial++) {
      DoubleSupplier gap =
          () ->
              instants > 100 && random.nextInt(200) == 0
                  ? 1000
                  : 1 + jitter * (2 * random.nextDouble() - 1);

      assertThat(mayBePoisson(instants, trainLength, gap)).isFalse();
    }
  }

  private boolean mayBePoisson(int instants, int trainLength, DoubleSupplier gap) {
    Spacing spacing = new Spacing();
    long nowNs = 0;
    for (int instant = 0; instant < instants; instant++) {
      nowNs += Math.round(1e7 * gap.getAsDouble());
      for (int left = random.nextInt(25) == 0 ? trainLength : 1; left > 0; left--) {
        nowNs += 5000;
        spacing.onSend(nowNs);
      }
    }
    spacing.reconsider();
    return spacing.mayBePoisson();
  }
}
