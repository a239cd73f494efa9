package io.queuescope.probe.internal.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SsidsTest {
  @Test
  void noIdentifierIsGivenTwiceUntilItIsReleased() {
    Ssids ssids = new Ssids();
    int[] given = IntStream.range(0, 65_535).map(i -> ssids.take(40_000)).sorted().toArray();
    assertThat(given).isEqualTo(IntStream.rangeClosed(1, 65_535).toArray());
    assertThat(ssids.take(7)).isZero();
    ssids.release(5);
    assertThat(ssids.take(7)).isEqualTo(5);
  }
}
