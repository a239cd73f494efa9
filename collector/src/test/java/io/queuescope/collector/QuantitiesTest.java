package io.queuescope.collector;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class QuantitiesTest {
  @Test
  void quantitiesHaveThreeDigitsAndAFittingUnit() {
    assertThat(
            List.of(
                Quantities.bitRate(1e7),
                Quantities.bitRate(999_960),
                Quantities.seconds(0.0583),
                Quantities.seconds(4000),
                Quantities.bytes(1500),
                Quantities.percent(1.171),
                Quantities.number(1.5e-7),
                Quantities.seconds(-2.5e-5),
                Quantities.bytes(0)))
        .containsExactly(
            "10.0 Mbit/s",
            "1.00 Mbit/s",
            "58.3 ms",
            "4000 s",
            "1.50 kB",
            "117 %",
            "1.50e-07",
            "-25.0 us",
            "0 B");
  }
}
