package io.queuescope.agent.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.probe.input.InputException;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnitTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      BITS_PER_SECOND | 10Mbit/s        | 1e7
      BITS_PER_SECOND | 10 Mbps         | 1e7
      BITS_PER_SECOND | 10M             | 1e7
      BITS_PER_SECOND | 10mbit          | 1e7
      BITS_PER_SECOND | 2,5 Gb/s        | 2.5e9
      BITS_PER_SECOND | 1.25MB/s        | 1e7
      BITS_PER_SECOND | 10,000,000      | 1e7
      BITS_PER_SECOND | 10.000.000      | 1e7
      BITS_PER_SECOND | 10 000 kbit/s   | 1e7
      BYTES           | 1,500B          | 1500
      BYTES           | 1.500B          | 1500
      BYTES           | 1500 bytes      | 1500
      BYTES           | 1.500kB         | 1500
      BYTES           | 99.987          | 99.987
      BYTES           | 1.125e7         | 11250000
      BYTES           | 64KiB           | 65536
      BYTES           | 12000bit        | 1500
      SECONDS         | 30us            | 0.00003
      SECONDS         | 30 µs           | 0.00003
      SECONDS         | 0,050           | 0.05
      SECONDS         | 50MS            | 0.05
      SECONDS         | 1m30s           | 90
      SECONDS         | 1d12h           | 129600
      BYTES           | 64\u2009000 B   | 64000
      BYTES           | 64\u2019000     | 64000
      SECONDS         | 2 min           | 120
      PER_SECOND      | 100/s           | 100
      PER_SECOND      | 1.5 kpps        | 1500
      PER_SECOND      | 120/min         | 2
      NUMBER          | 1e-7            | 0.0000001
      NUMBER          | 2.5 %           | 0.025
      NUMBER          | .5              | 0.5
      """)
  void quantitiesReadAsPeopleTypeThem(Unit unit, String text, double expected) {
    assertThat(unit.parse(text)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      BITS_PER_SECOND | 1,500Mbit/s | write 1500 or 1.500
      BITS_PER_SECOND | 10MBPS      | bits or bytes
      BITS_PER_SECOND | 10MB        | not a bit rate
      BITS_PER_SECOND | 50ms        | not a bit rate
      BYTES           | 64.000B     | write 64000 or 64
      BYTES           | 150.000     | write 150000 or
      NUMBER          | 15 1000     | not a number
      BYTES           | 64kb        | bits or bytes
      BYTES           | 10Mbit/s    | not a size
      SECONDS         | 1.2.3s      | not a time
      SECONDS         | soon        | not a time
      NUMBER          | NaN         | not a number
      NUMBER          | 1e999       | too large
      """)
  void whatIsAmbiguousOrOfAnotherKindIsRefused(Unit unit, String text, String cause) {
    assertThatThrownBy(() -> unit.parse(text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void anyPrintedDoubleReadsBack() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 2000; trial++) {
      double value = Math.pow(10, random.nextDouble(-12, 12));
      assertThat(Unit.NUMBER.parse(Double.toString(value))).isEqualTo(value);
      assertThat(Unit.SECONDS.parse(value + "ms")).isCloseTo(value / 1000, withinPercentage(1e-12));
    }
  }

  @Test
  void anyTextGivesAFiniteValueOrARefusal() {
    SplittableRandom random = new SplittableRandom(2);
    String alphabet = "0123456789.,eE-+ _/%kMmBbitsph";
    int accepted = 0;
    for (int trial = 0; trial < 20_000; trial++) {
      StringBuilder text = new StringBuilder();
      random
          .ints(random.nextInt(8), 0, alphabet.length())
          .forEach(at -> text.append(alphabet.charAt(at)));
      try {
        assertThat(Unit.values()[trial % Unit.values().length].parse(text.toString())).isFinite();
        accepted++;
      } catch (InputException refusal) {
        assertThat(refusal.getMessage()).contains("'");
      }
    }
    assertThat(accepted).isGreaterThan(500);
  }
}
