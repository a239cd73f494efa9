package io.queuescope.testbed.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.queuescope.testbed.field.Claim.Outcome;
import io.queuescope.testbed.field.Comparison.Subject;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The field lab's judge, which must be able to call a report wrong. */
class ComparisonTest {
  private static final LinkTruth SLOWEST = new LinkTruth(true, 1, "fifo", 10e6, 0.1, 0.1, 1);
  private static final LinkTruth FULL = new LinkTruth(true, 3, "fifo", 25e6, 1.1, 1, 0.04);

  private static JsonNode json(String text) throws IOException {
    return new ObjectMapper().readTree(text.replace('\'', '"'));
  }

  private static Comparison compare(String forward) throws IOException {
    return Comparison.of("forward", json("{'forward': " + forward + "}"), List.of(SLOWEST, FULL));
  }

  private static String figures(double capacityBps, double load) {
    return "{'bottleneck': {'capacity_bps': {'value': %s}, 'load': {'value': %s}}}"
        .formatted(capacityBps, load);
  }

  /** In the words of ip and tc, for a path with one link. */
  private static String count(int seconds, int probeBytes, int offeredBytes, int carriedBytes) {
    String sent = "[{\"stats64\":{\"rx\":{\"bytes\":7},\"tx\":{\"bytes\":%s}}}]\n";
    return seconds
        + ".00\n"
        + sent.formatted(probeBytes)
        + sent.formatted(0)
        + " Sent %s bytes %s pkt (dropped 0)\n".formatted(offeredBytes, offeredBytes / 1000)
        + sent.formatted(carriedBytes);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'status': 'estimated', 'value': 104, 'low': 103, 'high': 105 | RIGHT
          'status': 'estimated', 'value': 106, 'low': 99, 'high': 110 | ROUGH
          'status': 'estimated', 'value': 106, 'low': 101, 'high': 110 | WRONG
          'status': 'estimated', 'value': 94, 'low': 90, 'high': 99 | WRONG
          'status': 'lower_bound', 'value': 100 | BOUND
          'status': 'lower_bound', 'value': 106 | WRONG
          'status': 'unknown' | UNKNOWN
          """)
  void aFigureIsWrongIfItIsFarOffAndDoesNotSaySo(String estimate, Outcome outcome)
      throws IOException {
    assertThat(new Claim.Figure(json("{" + estimate + "}"), 100, 5).outcome()).isEqualTo(outcome);
  }

  @Test
  void figuresMayDescribeEitherLinkButNotBoth() throws IOException {
    assertThat(compare(figures(10e6, 0.1)).count(Outcome.RIGHT)).isEqualTo(2);
    assertThat(compare(figures(25e6, 1.1)).count(Outcome.RIGHT)).isEqualTo(2);
    assertThat(compare(figures(10e6, 1.1)).count(Outcome.WRONG)).isEqualTo(1);
  }

  @Test
  void stateDisciplineAndHopAreThoseOfTheLinkWithTheLeastLeft() throws IOException {
    String words = "{'state': '%s', 'discipline': '%s', 'hop': {'address': '10.77.%s.2'}}";

    assertThat(compare(words.formatted("congested", "fifo", 3)).count(Outcome.RIGHT)).isEqualTo(3);
    assertThat(compare(words.formatted("busy", "aqm", 1)).count(Outcome.WRONG)).isEqualTo(3);
    assertThat(compare("{}").count(Outcome.UNKNOWN)).isEqualTo(Subject.values().length);
  }

  @Test
  void aPacketBetweenTwoReadingsDoesNotMakeAnIdleLinkLossy() {
    assertThat(new LinkTruth(true, 1, "fifo", 1e8, 0.00106, 0.001, 1).fairStates())
        .containsExactly("clear");
    assertThat(new LinkTruth(true, 1, "fifo", 1e8, 0.106, 0.1, 1).fairStates())
        .doesNotContain("clear");
  }

  @Test
  void theTruthIsWhatTheCountsGrewBy() {
    FieldPath path = new FieldPath("p", Link.wire(8, 50).loaded("fixed", 1.2));
    String before = count(5, 1000, 2_000_000, 1_000_000);

    // Ten seconds at 8 Mbit/s have room for 10 MB, and 50 packets of 1,000 bytes take 50 ms.
    assertThat(LinkTruth.between(path, before, count(15, 101_000, 14_000_000, 10_900_000)))
        .containsExactly(new LinkTruth(true, 1, "fifo", 8e6, 1.2, 0.99, 0.05));
    assertThatThrownBy(
            () -> LinkTruth.between(path, before, count(15, 301_000, 2_300_000, 1_300_000)))
        .hasMessageContaining("did not run");
  }
}
