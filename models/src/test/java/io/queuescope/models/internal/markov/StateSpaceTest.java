package io.queuescope.models.internal.markov;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class StateSpaceTest {
  @Test
  void numbersEveryStateWithinTheLimitsOnce() {
    Random random = new Random(1);
    for (int trial = 0; trial < 30; trial++) {
      int[] widths = random.ints(2, 1, 4).toArray();
      int[] limits = random.ints(2, 0, 4).toArray();
      Set<String> expected = new HashSet<>();
      int dimensions = widths[0] + widths[1];
      for (int code = 0; code < (1 << (2 * dimensions)); code++) {
        int digits = code;
        int[] state = new int[dimensions];
        Arrays.setAll(state, axis -> (digits >> (2 * axis)) & 3);
        if (Arrays.stream(state, 0, widths[0]).sum() <= limits[0]
            && Arrays.stream(state, widths[0], dimensions).sum() <= limits[1]) {
          expected.add(Arrays.toString(state));
        }
      }
      StateSpace space = StateSpace.groups(widths, limits);
      assertThat(space.size()).isEqualTo(expected.size());
      space.forEach(
          (state, index) -> {
            assertThat(space.index(state)).isEqualTo(index);
            assertThat(expected.remove(Arrays.toString(state))).isTrue();
          });
    }
  }

  @Test
  void countsAHugeSpaceWithoutBuildingIt() {
    StateSpace space = StateSpace.cube(30, 9);
    assertThat(space.count()).isBetween(0.999e30, 1.001e30);
    assertThat(space.isAffordable()).isFalse();
  }
}
