package io.queuescope.agent.output;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.agent.Cli;
import io.queuescope.agent.Staged;
import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Finding;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Fit;
import io.queuescope.collector.PathReport.Scheme;
import io.queuescope.collector.PathState;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PathSummaryTest {
  private final Staged path = new Staged("paris");

  @BeforeEach
  void congest() {
    path.state = PathState.CONGESTED;
    path.received = 790;
    path.lost = 10;
    path.findings = List.of(new Finding("mtu", "packets above 1420 bytes vanish\u001b[2J"));
    path.fit = new Fit("M/M/1/K", "sizes are spread");
    path.schemes =
        Map.of("1", scheme(900, 20), "II", scheme(410, 48), "XI", scheme(400, 50), "V", unsolved());
  }

  @Test
  void theAnswerComesFirstAndBothDirectionsFitAScreen() {
    assertThat(PathSummary.render(path.report()))
        .isEqualTo(
            """
            it is congested
              ! packets above 1420 bytes vanish [2J

              path        paris (unknown, unknown timestamps): congested
              probes      800 sent, 10 lost (1.25 %)
              round trip  20.0 ms median, 40.0 ms p99

                         way out                      way back
              state      congested                    clear
              link       one queue (FIFO)             one queue (FIFO)
              loss       1.25 %                       0 %
              queueing   1.00 ms median, 4.00 ms p99  1.00 ms median, 4.00 ms p99
              jitter     500 us                       500 us
              capacity   10.0 Mbit/s (9.80 to 10.2)   at least 40.0 Mbit/s [1]
              available  5.00 Mbit/s (4.50 to 5.50)   5.00 Mbit/s (4.50 to 5.50)
              load       50 % (45 to 55)              50 % (45 to 55)
              buffer     60.0 ms (55.0 to 65.0)       60.0 ms (55.0 to 65.0)
              Ranges are 95 % intervals.
              [1] the way out spaces the replies
              The queue behaves like M/M/1/K. Its closest scheme, II, finds 410 packets/s
              of cross traffic and a buffer of 48 packets; --details has all schemes.
            """);
  }

  @Test
  void noSchemeIsShownUnaskedWhereNoModelFits() {
    path.fit = new Fit("neither", "too bursty");
    assertThat(PathSummary.render(path.report())).doesNotContain("scheme");
    assertThat(PathSummary.render(path.report(), true))
        .contains("neither (too bursty)", "far clock", "Unsolved: V")
        .containsPattern("XI +400 +833 +50");
  }

  @Test
  void theLinkAndItsPlaceAreNamedAndWhatNeitherDirectionKnowsIsOneSentence() {
    path.discipline = Discipline.POLICER;
    path.hop = new PathReport.Hop(4, "10.77.3.2");
    path.buffer = Estimate.unknown("a policer has none");
    assertThat(PathSummary.render(path.report()))
        .containsPattern("link +no queue \\(policer\\)")
        .containsPattern("queue is +before 10.77.3.2, hop 4 +-\n")
        .contains("  Unknown: buffer (a policer has none).\n")
        .doesNotContain("  buffer  ");
  }

  @Test
  void aTransferSaysWhatLimitedIt() {
    assertThat(Cli.run("replay", Cli.ROOT.resolve("examples/slow-download.pcap.gz")).out())
        .containsPattern("limited by +a full link\n")
        .containsPattern(" transfer\n +state +congested\n");
  }

  private static Scheme scheme(double crossPps, double bufferPackets) {
    return new Scheme(crossPps, 833.0, bufferPackets, null, null);
  }

  private static Scheme unsolved() {
    return new Scheme(null, null, null, null, "no loss");
  }
}
