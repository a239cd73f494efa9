package io.queuescope.agent.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShardTest {
  @Test
  void splitsEvenlyAndAFurtherShardMovesOnlyItsOwn() {
    int[] sizes = new int[5];
    for (int i = 0; i < 10_000; i++) {
      int before = owner("host-" + i, 4);
      int after = owner("host-" + i, 5);
      assertThat(after).isIn(before, 4);
      sizes[after]++;
    }
    // Four standard deviations of a binomial count.
    assertThat(IntStream.of(sizes)).allMatch(size -> Math.abs(size - 2000) < 160);
  }

  /** The shards are from a separate implementation in Python. */
  @ParameterizedTest
  @CsvSource({"paris, 574", "192.0.2.7:862, 289", "Zürich, 422"})
  void theHashNeverChanges(String name, int shard) {
    assertThat(owner(name, 1000)).isEqualTo(shard);
  }

  @Test
  void aFleetMayCountFromOne() {
    assertThat(Shard.parse("3/3")).isEqualTo(Shard.parse("0/3"));
  }

  private static int owner(String name, int count) {
    List<Integer> owners =
        IntStream.range(0, count)
            .filter(index -> new Shard(index, count).owns(name))
            .boxed()
            .toList();
    assertThat(owners).hasSize(1);
    return owners.get(0);
  }
}
