package io.queuescope.system.soak;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.testbed.Await;
import io.queuescope.testbed.Lab;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * One agent with 200 paths goes through round after round of trouble. The name keeps it out of the
 * ordinary system tests; docs/testing.md has the command.
 */
class SoakRun {
  private static final int MINUTES = Integer.getInteger("soak.minutes", 20);
  private static final Duration STEP = Duration.ofSeconds(5);

  private Scrape latest;
  private int scrapes;

  @Test
  void countsAddUpAndNothingGrows() {
    assertThat(MINUTES).as("soak.minutes").isBetween(2, 24 * 60);
    try (Lab lab = new Lab()) {
      Estate estate = new Estate(lab);
      latest = estate.scrape();
      List<Footprint> agent = new ArrayList<>();
      List<Footprint> reflector = new ArrayList<>();
      for (int round = 1; round <= MINUTES; round++) {
        disturb(estate, round);
        agent.add(Footprint.of(lab, estate.agent));
        reflector.add(Footprint.of(lab, estate.steadyReflector));
        System.out.printf(
            "minute %d: agent %s; reflector %s%n",
            round, agent.get(round - 1), reflector.get(round - 1));
      }
      summarize();
      assertTroubleWasFelt();
      for (String path : List.of("flapping-0", "flapping-1", "restarting-2")) {
        assertThat(estate.statesInHistory(path)).as("the events of %s", path).contains("down");
      }
      estate.stop();
      Footprint.assertFlat("the agent", agent);
      Footprint.assertFlat("the reflector", reflector);
    }
  }

  /** Takes a minute, and ends with every path up. */
  private void disturb(Estate estate, int round) {
    List<Runnable> steps =
        List.of(
            () -> estate.reload(2 * round),
            estate::killReflector,
            () -> estate.setLink(round, "down"),
            estate::sendMalformedDatagrams,
            () -> {
              assertThat(latest.pathsDown())
                  .contains(
                      "flapping-0", "flapping-1", "flapping-2", "restarting-0", "restarting-2");
              estate.startReflector();
            },
            estate::reloadBrokenFile,
            () -> estate.setLink(round, "up"),
            () -> estate.reload(2 * round + 1),
            estate::sendMalformedDatagrams);
    long startNs = System.nanoTime();
    for (int step = 1; step <= Duration.ofMinutes(1).dividedBy(STEP); step++) {
      if (step <= steps.size()) {
        steps.get(step - 1).run();
      }
      Await.pause(STEP.multipliedBy(step).minusNanos(System.nanoTime() - startNs));
      check(estate);
    }
    Await.value("every path to be up again", () -> check(estate).pathsDown(), List::isEmpty);
  }

  private Scrape check(Estate estate) {
    Scrape scrape = estate.scrape();
    assertThat(scrape.paths()).hasSize(Estate.PATHS);
    assertThat(scrape.unbalancedPaths()).as("sent is not received + lost + in flight").isEmpty();
    assertThat(scrape.countersFallenSince(latest)).as("counters that fell or went").isEmpty();
    assertThat(scrape.sum("report_failures_total", "")).as("failed reports").isZero();
    assertThat(scrape.sum("engine_errors_total", "")).as("packet thread's errors").isZero();
    assertThat(scrape.sum("history_healthy", "")).as("a history that is written").isOne();
    estate.assertNoStackTrace();
    scrapes++;
    latest = scrape;
    return scrape;
  }

  /** A run whose trouble never reached the agent would prove nothing. */
  private void assertTroubleWasFelt() {
    assertThat(latest.sum("outages_total", "restarting")).isPositive();
    assertThat(latest.sum("outages_total", "flapping")).isPositive();
    assertThat(latest.sum("send_errors_total", "flapping")).isPositive();
    assertThat(latest.sum("clock_steps_total", "erratic")).isPositive();
    assertThat(latest.sum("replies_stray_total", "erratic")).isPositive();
    assertThat(latest.sum("replies_bad_timestamp_total", "erratic")).isPositive();
    assertThat(latest.sum("reflector_packets_total", "too_short")).isPositive();
    assertThat(latest.sum("outages_total", "steady")).as("outages of paths left alone").isZero();
  }

  private void summarize() {
    System.out.println(scrapes + " scrapes checked");
    for (String counter :
        List.of(
            "probes_sent_total",
            "probes_received_total",
            "probes_lost_total",
            "probes_in_flight",
            "outages_total",
            "clock_steps_total",
            "replies_stray_total",
            "replies_bad_timestamp_total",
            "process_cpu_seconds_total")) {
      System.out.printf("%s %.0f%n", counter, latest.sum(counter, ""));
    }
    System.out.printf("lost on steady paths %.0f%n", latest.sum("probes_lost_total", "steady"));
  }
}
