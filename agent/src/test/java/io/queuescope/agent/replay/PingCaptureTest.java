package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.SyntheticCapture.ns;
import static io.queuescope.collector.ProbeOutcome.NO_TIME;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.agent.replay.Analysis.Found;
import io.queuescope.agent.replay.Analysis.Outcome;
import io.queuescope.collector.Fate;
import io.queuescope.collector.PathEvent;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PingCaptureTest {
  private static final String HERE = "192.0.2.1";
  private static final String THERE = "198.51.100.1";

  private final SyntheticCapture capture = new SyntheticCapture();

  @ParameterizedTest
  @CsvSource({"192.0.2.1, 198.51.100.1, 98, false", "2001:db8::1, 2001:db8::2, 118, true"})
  void eachEchoHasItsRoundTripWhateverItsNumbers(
      String from, String to, int sizeBytes, boolean identifierEach) {
    for (int i = 0; i < 100; i++) {
      int identifier = identifierEach ? 500 + i : 7;
      int sequence = identifierEach ? 1 : 65_500 + i;
      capture.ip(ns(0.1 * i), Packets.echo(from, to, true, 64, identifier, sequence, 0), 0);
      if (i % 10 != 3 || i > 70) {
        capture.ip(
            ns(0.1 * i + 0.25 + 0.001 * i),
            Packets.echo(to, from, false, 55, identifier, sequence, 0),
            0);
      }
    }

    Found path = Analysis.of(capture).onlyPath();

    assertThat(path.source.protocol()).isEqualTo("icmp");
    assertThat(path.source.poisson()).isFalse();
    for (int i = 0; i < 100; i++) {
      boolean lost = i % 10 == 3 && i <= 70;
      assertThat(path.outcomes.get(i))
          .isEqualTo(
              new Outcome(
                  ns(0.1 * i),
                  sizeBytes,
                  lost ? Fate.LOST_UNKNOWN : Fate.RECEIVED,
                  NO_TIME,
                  NO_TIME,
                  lost ? NO_TIME : ns(0.1 * i + 0.25 + 0.001 * i)));
    }
  }

  @Test
  void lateAndDuplicatedRepliesAndTraceroutesAreToldApart() {
    for (int i = 0; i < 50; i++) {
      request(i, 64);
      reply(i, i == 20 ? 3.5 : 0.02);
    }
    reply(30, 0.03);
    capture.ip(ns(5.5), Packets.echo(HERE, THERE, true, 3, 9, 1, 0), 0);

    Found path = Analysis.of(capture).onlyPath();

    assertThat(path.outcomes).hasSize(50);
    assertThat(path.count(Fate.LOST_UNKNOWN)).isOne();
    assertThat(path.count(PathEvent.LATE)).isOne();
    assertThat(path.count(PathEvent.DUPLICATE)).isOne();
  }

  @Test
  void atTheTargetOnlyTheWayThereShows() {
    for (int i = 0; i < 50; i++) {
      if (i != 20) {
        capture.ip(ns(i), Packets.echo(HERE, THERE, true, 55, 7, i, ns(i - 0.015)), 0);
        capture.ip(ns(i + 2e-5), Packets.echo(THERE, HERE, false, 64, 7, i, 0), 0);
      }
    }

    Found path = Analysis.of(capture).onlyPath();

    assertThat(path.roundTripsNs()).isEmpty();
    assertThat(path.outcomes.get(20).fate()).isEqualTo(Fate.LOST_FORWARD);
    assertThat(path.outcomes.get(21).arrivalNs() - path.outcomes.get(21).sendNs())
        .isEqualTo(15_000_000);
  }

  @Test
  void requestsAloneAreLostOnlyOnceTheCaptureHasShownAnAnswer() {
    for (int i = 0; i < 10; i++) {
      request(i, 64);
    }
    Analysis silent = Analysis.of(capture);
    byte[] error =
        Packets.join(Packets.hex("0301000000000000"), Packets.echo(HERE, THERE, true, 60, 7, 0, 0));
    capture.ip(ns(0.1), Packets.ip("10.0.0.1", HERE, 1, 60, error, 0), 0);

    assertThat(silent.onlyPath().outcomes).isEmpty();
    assertThat(silent.traffic.notes()).singleElement().asString().contains("only requests");
    assertThat(Analysis.of(capture).onlyPath().count(Fate.LOST_UNKNOWN)).isEqualTo(8);
  }

  private void request(int second, int ttl) {
    capture.ip(ns(second), Packets.echo(HERE, THERE, true, ttl, 7, second, 0), 0);
  }

  private void reply(int second, double after) {
    capture.ip(ns(second + after), Packets.echo(THERE, HERE, false, 55, 7, second, 0), 0);
  }
}
