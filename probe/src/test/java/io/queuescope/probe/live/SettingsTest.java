package io.queuescope.probe.live;

import static io.queuescope.probe.internal.send.SimulatedPath.TARGET;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.probe.input.InputException;
import java.net.UnknownHostException;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
  @ParameterizedTest
  @CsvSource({
    "paris.example.net, paris.example.net, 862, false",
    "' Paris_1.example.:8620 ', Paris_1.example., 8620, false",
    "zürich.example, xn--zrich-kva.example, 862, false",
    "192.0.2.1:65535, 192.0.2.1, 65535, true",
    "::1, ::1, 862, true",
    "2001:db8::8620, 2001:db8::8620, 862, true",
    "[::1], ::1, 862, true",
    "[::1]:8620, ::1, 8620, true",
    "fe80::1%veth0, fe80::1%veth0, 862, true",
    "[fe80::1%eth0.7]:8620, fe80::1%eth0.7, 8620, true",
    ":8620, '', 8620, true",
  })
  void readsAddressesAsUsersWriteThem(String text, String host, int port, boolean literal) {
    HostPort address = HostPort.parse(text, 862);

    assertThat(address).isEqualTo(new HostPort(host, port));
    assertThat(address.isLiteral()).isEqualTo(literal);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "host:",
        "host:65536",
        "host:-1",
        "host:a",
        "[::1",
        "[::1]862",
        "[]",
        "a b",
        "a..b",
        "8620",
        "10.1",
        "010.0.0.1",
        "256.0.0.1",
        ":::1",
        "udp://host:862",
        "fe80::1%",
        "host%eth0"
      })
  void refusesWhatIsNoAddressAndNamesIt(String text) {
    assertThatThrownBy(() -> HostPort.parse(text, 862))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(text);
  }

  @Test
  void anyTextIsRefusedOrReadsBackTheSame() {
    String[] parts = {
      ":", "::", "[", "]", "%", ".", "1", "862", "fe80", "a", "-", " ", "é", "1.2.3.4"
    };
    Random random = new Random(1);
    int accepted = 0;
    for (int i = 0; i < 20_000; i++) {
      StringBuilder text = new StringBuilder();
      random.ints(random.nextInt(7), 0, parts.length).forEach(part -> text.append(parts[part]));
      HostPort address;
      try {
        address = HostPort.parse(text.toString(), 862);
      } catch (InputException refused) {
        continue;
      }
      accepted++;
      assertThat(HostPort.parse(address.toString(), 1)).as(text.toString()).isEqualTo(address);
    }
    assertThat(accepted).isGreaterThan(1000);
  }

  @Test
  void anUnknownZoneIsAnErrorThatNamesTheTarget() {
    assertThatThrownBy(() -> HostPort.parse("[fe80::1%nowhere9]:8620", 862).resolve())
        .isInstanceOf(UnknownHostException.class)
        .hasMessage("[fe80::1%nowhere9]:8620: this host has no interface nowhere9");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "example.net", "10.0.0.0/33", "10.0.0.0/", "10/8", "::/129", "fe80::%lo/64"})
  void refusesWhatIsNoRange(String text) {
    assertThatThrownBy(() -> AddressRange.parse(text)).isInstanceOf(InputException.class);
  }

  @Test
  void theLoadCountsEveryHeader() {
    assertThat(PathSettings.to(TARGET).build().bitsPerSecond())
        .isEqualTo(8 * (96 * 106 + 16 * 1442));
  }
}
