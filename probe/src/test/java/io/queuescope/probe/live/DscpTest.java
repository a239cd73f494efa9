package io.queuescope.probe.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.probe.input.InputException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DscpTest {
  @ParameterizedTest
  @CsvSource({
    "EF, 46",
    "' ef ', 46",
    "AF11, 10",
    "af23, 22",
    "AF41, 34",
    "AF43, 38",
    "CS0, 0",
    "CS7, 56",
    "BE, 0",
    "LE, 1",
    "VOICE-ADMIT, 44",
    "63, 63",
    "07, 7",
    "0x2E, 46"
  })
  void namesAndNumbersAreThoseOfTheRegistry(String text, int dscp) {
    assertThat(Dscp.parse(text)).isEqualTo(dscp);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "64", "-1", "AF14", "AF51", "CS8", "0xB8", "99999999999", "4.5"})
  void anythingElseIsRefusedWithTheChoices(String text) {
    assertThatThrownBy(() -> Dscp.parse(text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("0 to 63, or a name");
  }
}
