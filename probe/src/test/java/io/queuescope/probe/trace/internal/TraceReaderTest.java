package io.queuescope.probe.trace.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.input.InputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TraceReaderTest {
  private static final String HEADER = "seq,send_ns,recv_ns,size_bytes,busy\n";
  private static final String CLEAN =
      HEADER + "0,9672997262,9674247198,1000,0\n1,9675982930,,1500,1\n";
  private static final List<String> EXPECTED =
      List.of("9672997262 9674247198 1000 RECEIVED NO", "9675982930 - 1500 LOST_FORWARD YES");

  private final List<String> warnings = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(
      strings = {
        CLEAN,
        "Probes of Monday;;\r\n\r\nSEQ;Send_NS;Recv (ns);Size Bytes;Busy\r\n0;9672997262;9674247198;1000;0\r\n;;;;\r\n1;9675982930;;1500;1",
        "busy\tsize_bytes\tnote\trecv_ns\tsend_ns\rTRUE\t1500\tx\tNA\t9675982930\rfalse\t1000\t\t9674247198\t9672997262\r",
        "sep=,\n"
            + HEADER
            + "\"0\",\"9,672,997,262\",\"9,674,247,198\",\"1,000\",0\n1,\"9,675,982,930\",\"\",\"1,500\",1,,\n",
        "seq;send_ns;recv_ns;size_bytes;busy\n0;9.672.997.262;9 674 247 198;1.000;0\n1;9'675'982'930,00;;1.500;1\n",
        "seq;send_ns;recv_ns;size_bytes;busy\n0,0;9672997262,0;9674247198,00;1000,000;0,0\n1;9675982930;;1500,0;1,0\n",
        HEADER
            + "0, 9.672997262E+09 ,=\"9674247198\",1e3,0\n# a remark\n"
            + HEADER
            + "1,9.67598293E9,NaN,1500.0,1\n",
        "send_ns,size_bytes,busy,recv_ns\n9672997262,1000,0,9674247198\n9675982930,1500,1\n"
      })
  void spreadsheetsVariationsReadAsTheCleanFile(String text) throws IOException {
    for (String charset : List.of("UTF-8", "UTF-16", "UTF-16LE", "windows-1252")) {
      assertThat(read(text.getBytes(Charset.forName(charset)), 100)).isEqualTo(EXPECTED);
    }
    assertThat(read("\uFEFF" + text)).isEqualTo(EXPECTED);
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2,1.23457E+11,1.23457E+11,64,0 | lost their last digits",
        "2,9.5,10,64,0 | send_ns must be a whole number, not '9.5'",
        "2,,10,64,0 | send_ns must be a whole number, not empty",
        "2,99999999999999999999,10,64,0 | too large",
        "#DIV/0!,9,10,64,0 | seq must be a whole number",
        "#N/A,9,10,64,0 | seq must be a whole number",
        "2,9,soon,64,0 | recv_ns must be a whole number",
        "2,9,0,64,0 | leave it empty",
        "2,9,10,0,0 | size_bytes must be from 1",
        "2,9,10,31.000,0 | ambiguous",
        "2,9,10,1,500,0 | more cells",
        "2,9,10,64,2 | busy must be 0 or 1"
      })
  void aBadRowIsRefusedWithItsLine(String row, String why) {
    assertThatThrownBy(() -> read(CLEAN + row + "\n"))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("trace:4: ", why);
  }

  @Test
  void aBadHeaderIsRefused() {
    assertThatThrownBy(() -> read("send_ns,size_bytes\n1,2\n"))
        .hasMessageContaining("lacks the column recv_ns");
    assertThatThrownBy(() -> read("send_ns," + CLEAN)).hasMessageContaining("send_ns twice");
    assertThatThrownBy(() -> read(HEADER)).hasMessageContaining("no rows");
    assertThatThrownBy(() -> read(CLEAN + "1".repeat(200_000)))
        .hasMessageContaining("trace:4: the line is longer");
  }

  @Test
  void timesSince1970CutToFifteenDigitsAreRefusedButMicrosecondsAreNot() throws IOException {
    LongFunction<String> withTick =
        tick -> rows(20, i -> (1_767_225_600_000_000_000L + i * 1_237 * tick) + ",,64");

    assertThatThrownBy(() -> read(withTick.apply(10_000))).hasMessageContaining("after the 15th");
    assertThat(read(withTick.apply(1_000))).hasSize(20);
    assertThat(read(withTick.apply(1_000_000))).hasSize(20);
  }

  @Test
  void finerRoundingAndACutLastLineGiveWarnings() throws IOException {
    assertThat(read(CLEAN + "2,9.6759831E+09,,64,1\n3,96759")).hasSize(3);
    assertThat(warnings).hasSize(2).anyMatch(warning -> warning.contains("cut off in line 5"));
  }

  @Test
  void shuffledRowsComeOutInSendOrderEvenThroughFiles() throws IOException {
    String sorted = rows(20_000, i -> 1000 * i + "," + (i % 9 == 0 ? "" : 1000 * i + 70) + ",64");
    List<String> lines = new ArrayList<>(sorted.lines().toList());
    Collections.shuffle(lines.subList(1, lines.size()), new Random(1));

    assertThat(read(String.join("\r\n", lines).getBytes(UTF_8), 3000))
        .hasSize(20_000)
        .isEqualTo(read(sorted));
  }

  @Test
  void duplicatedAndOvertakenProbesAreCounted() throws IOException {
    assertThat(read(HEADER + "0,10,95,64\n0,10,50,64\n1,20,90,64\n2,30,80,64\n"))
        .containsExactly(
            "10 50 64 RECEIVED UNKNOWN",
            "DUPLICATE",
            "20 90 64 RECEIVED UNKNOWN",
            "30 80 64 RECEIVED UNKNOWN",
            "REORDERED");
  }

  @Test
  void damagedTextIsReadOrRefusedInOneLine() throws IOException {
    Random random = new Random(2);
    String alphabet = "0019,,;.\"'eE+- \t\r\n#\u00a0\u0000\u0660x";
    int refused = 0;
    for (int run = 0; run < 1500; run++) {
      StringBuilder text = new StringBuilder(CLEAN);
      for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
        int at =
            run % 10 == 0
                ? random.nextInt(text.length())
                : random.nextInt(HEADER.length(), text.length());
        text.replace(
            at, at + random.nextInt(3), "" + alphabet.charAt(random.nextInt(alphabet.length())));
      }
      try {
        assertThat(read(text.toString())).isNotEmpty();
      } catch (InputException e) {
        assertThat(e.getMessage()).startsWith("trace").doesNotContain("\n");
        refused++;
      }
    }
    assertThat(refused).isBetween(100, 1450);
  }

  private static String rows(int count, LongFunction<String> row) {
    return LongStream.range(0, count)
        .mapToObj(row)
        .collect(Collectors.joining("\n", "send_ns,recv_ns,size_bytes\n", "\n"));
  }

  private List<String> read(String text) throws IOException {
    return read(text.getBytes(UTF_8), 100_000);
  }

  private List<String> read(byte[] bytes, int rowsInMemory) throws IOException {
    List<String> seen = new ArrayList<>();
    OutcomeSink sink =
        new OutcomeSink() {
          @Override
          public void onOutcome(ProbeOutcome probe) {
            Object arrival = probe.arrivalNs() == ProbeOutcome.NO_TIME ? "-" : probe.arrivalNs();
            seen.add(
                probe.sendNs()
                    + " "
                    + arrival
                    + " "
                    + probe.sizeBytes()
                    + " "
                    + probe.fate()
                    + " "
                    + probe.busy());
          }

          @Override
          public void onEvent(PathEvent event, long timeNs) {
            seen.add(event.name());
          }

          @Override
          public void onSource(PathSource source) {}
        };
    warnings.addAll(
        TraceReader.read(
            "trace", new ByteArrayInputStream(bytes), () -> false, sink, rowsInMemory));
    return seen;
  }
}
