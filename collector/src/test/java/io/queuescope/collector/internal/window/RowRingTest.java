package io.queuescope.collector.internal.window;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowRingTest {
  private static final int COLUMNS = 3;

  /** More than a page holds of rows whose key rises. */
  private static final int PAGE_ROWS = 400;

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void readsAndFindsWhatAPlainListWould(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    RowRing ring = new RowRing(COLUMNS, seed % 2 == 0 ? Runnable::run : task -> {});
    List<long[]> all = new ArrayList<>();
    long key = random.nextLong() / 2;
    int kept = 0;
    while (all.size() < 5000) {
      key += random.nextInt(3) == 0 ? 0 : random.nextInt(1 << random.nextInt(30));
      all.add(new long[] {key, ofAnyWidth(random), ofAnyWidth(random)});
      ring.append(all.get(all.size() - 1));
      if (random.nextInt(200) == 0) {
        kept = random.nextInt(kept, all.size());
        ring.dropBefore(kept);
      }
      if (random.nextInt(20) == 0) {
        int from = random.nextInt(kept, all.size());
        int to = random.nextInt(from, all.size() + 1);
        assertThat(read(ring, from, to)).containsExactlyElementsOf(all.subList(from, to));
        long sought = all.get(random.nextInt(kept, all.size()))[0] + random.nextInt(-1, 2);
        try (RowRing.Reader reader = ring.readFrom(from)) {
          assertThat(reader.find(sought, to)).isEqualTo(firstAtLeast(all, sought, from, to));
        }
        long exact = firstAtLeast(all, sought, kept, to);
        assertThat(ring.pageBefore(sought, to)).isBetween(exact - PAGE_ROWS, exact);
      }
    }
    try (RowRing.Reader reader = ring.readFrom(0)) {
      assertThat(reader.number()).isPositive().isBetween((long) kept - PAGE_ROWS, (long) kept);
    }
  }

  @Test
  void aReaderKeepsRowsThatAreDroppedUnderIt() {
    RowRing ring = new RowRing(COLUMNS, Runnable::run);
    LongStream.range(0, 1000).forEach(number -> ring.append(rowOf(number)));
    try (RowRing.Reader reader = ring.readFrom(0)) {
      appendAndDrop(ring, 5000);
      LongStream.range(0, 1000)
          .forEach(number -> assertThat(reader.next()).isEqualTo(rowOf(number)));
    }
  }

  @Test
  void readersOnAnotherThreadNeverSeeAPageThatIsUsedAgain() {
    RowRing ring = new RowRing(COLUMNS, Runnable::run);
    CompletableFuture<?> writer = CompletableFuture.runAsync(() -> appendAndDrop(ring, 2_000_000));
    long wrongRows = 0;
    do {
      long end = ring.written();
      try (RowRing.Reader reader = ring.readFrom(0)) {
        for (long number = reader.number(); number < end; number++) {
          wrongRows += Arrays.equals(reader.next(), rowOf(number)) ? 0 : 1;
        }
      }
      // Pages are used again only between two readers.
      Thread.yield();
    } while (!writer.isDone());
    writer.join();
    assertThat(wrongRows).isZero();
  }

  private static void appendAndDrop(RowRing ring, int rows) {
    for (int i = 0; i < rows; i++) {
      if (ring.turnsPage()) {
        ring.dropBefore(ring.written() - 100);
      }
      ring.append(rowOf(ring.written()));
    }
  }

  private static long[] rowOf(long number) {
    return new long[] {number, number * 0x9E3779B97F4A7C15L, number % 7};
  }

  private static long ofAnyWidth(SplittableRandom random) {
    return switch (random.nextInt(8)) {
      case 0 -> Long.MIN_VALUE;
      case 1 -> Long.MAX_VALUE;
      case 2, 3 -> 0;
      default -> random.nextLong() >> random.nextInt(Long.SIZE);
    };
  }

  private static List<long[]> read(RowRing ring, int from, int to) {
    try (RowRing.Reader reader = ring.readFrom(from)) {
      return LongStream.range(from, to).mapToObj(number -> reader.next().clone()).toList();
    }
  }

  private static long firstAtLeast(List<long[]> rows, long key, int from, int to) {
    return LongStream.range(from, to)
        .filter(number -> rows.get((int) number)[0] >= key)
        .findFirst()
        .orElse(to);
  }
}
