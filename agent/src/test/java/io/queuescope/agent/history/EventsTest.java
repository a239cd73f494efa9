package io.queuescope.agent.history;

import static io.queuescope.agent.history.Bench.START;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.agent.Staged;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Finding;
import io.queuescope.collector.PathState;
import io.queuescope.collector.metrics.PathSnapshot;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class EventsTest {
  private final Bench bench = new Bench(null, START);
  private final Staged paris = new Staged("paris");

  @AfterEach
  void close() {
    bench.close();
  }

  @Test
  void eachChangeOfStateIsOneEventAndOneLogLineButABriefUnknownIsNone() {
    be(PathState.UNKNOWN, 3);
    be(PathState.CLEAR, 10);
    be(PathState.DOWN, 10);
    be(PathState.UNKNOWN, 3);
    be(PathState.CLEAR, 10);
    be(PathState.UNKNOWN, 70);

    assertThat(bench.events("paris"))
        .extracting(Event::state)
        .containsExactly("clear", "down", "clear", "unknown");
    assertThat(bench.events("paris").get(1).timeSeconds()).isEqualTo(START + 14);
    assertThat(bench.log).hasSize(4).contains("path paris: now down: it is down");
  }

  @Test
  void theLossWithWhichAnOutageBeginsIsNoEventOfItsOwn() {
    be(PathState.CLEAR, 10);
    be(PathState.LOSSY, 2);
    be(PathState.DOWN, 10);
    be(PathState.LOSSY, 4);

    assertThat(bench.events("paris"))
        .extracting(Event::state)
        .containsExactly("clear", "down", "lossy");
  }

  @Test
  void aFlappingPathIsSummedUpYetEndsInItsTrueStateAndItsTimeIsExact() {
    for (int flap = 0; flap < 600; flap++) {
      be(PathState.CLEAR, 3);
      be(PathState.DOWN, 3);
    }
    be(PathState.BUSY, 300);

    List<Event> events = bench.events("paris");
    assertThat(events.size()).isBetween(10, Allowance.BURST + 13);
    assertThat(events.get(Allowance.BURST - 1).text()).contains("further changes are summed up");
    assertThat(events.get(Allowance.BURST + 1).text()).contains("100 changes of state");
    assertThat(events.get(events.size() - 1).state()).isEqualTo("busy");
    assertThat(bench.log).hasSameSizeAs(events);
    assertThat(bench.total("paris").secondsIn(PathState.DOWN)).isEqualTo(1800);
  }

  @Test
  void aLastingOutageAndItsEndAreToldEvenOfAFlappingPath() {
    for (int flap = 0; flap < 10; flap++) {
      be(PathState.BUSY, 1);
      be(PathState.CLEAR, 1);
    }
    be(PathState.DOWN, 65);
    be(PathState.CLEAR, 1);

    assertThat(bench.events("paris"))
        .extracting(Event::state)
        .hasSize(Allowance.BURST + 2)
        .endsWith("down", "clear");
  }

  @Test
  void aRouteChangeSaysHowTheRoundTripMovedAndAFlappingRouteIsSummedUp() {
    bench.run(5, paris);
    paris.rttSeconds = 0.06;
    for (int change = 0; change < 100; change++) {
      paris.routeChanges++;
      bench.run(1, paris);
    }
    bench.run(300, paris);

    assertThat(texts(Event.ROUTE))
        .hasSize(Allowance.BURST + 1)
        .startsWith("the route changed: the least round trip went from 10.0 ms to 30.0 ms")
        .endsWith("the route changed 92 times");
  }

  @Test
  void theSendersFindingOnTheRouteIsToldOnce() {
    paris.findings =
        List.of(new Finding("mtu", "small"), new Finding("route_changed", "another hop 3"));
    bench.run(20, paris);
    assertThat(texts(Event.ROUTE)).containsExactly("another hop 3");
  }

  @Test
  void anOutageWaitsAMomentForTheReportThatKnowsItsCause() {
    bench.run(5, paris);
    PathSnapshot up = paris.snapshot();
    PathSnapshot silent =
        new PathSnapshot(up.report(), up.labels(), false, up.counts(), up.roundTrips());
    bench.history.observe(List.of(silent), ++bench.nowSeconds, 1);
    be(PathState.DOWN, 1);
    assertThat(texts(Event.STATE)).containsExactly("it is clear", "it is down");
    bench.history.flush();
    assertThat(bench.total("paris").secondsIn(PathState.DOWN)).isEqualTo(2);
  }

  @Test
  void onlyALastingChangeOfCapacityIsAnEvent() {
    Random random = new Random(3);
    for (int second = 0; second < 300; second++) {
      double found = 10e6 * (1 + 0.1 * (random.nextDouble() - 0.5));
      estimate(Estimate.estimated(found, 0.995 * found, 1.005 * found), 1);
    }
    estimate(Estimate.estimated(10e6, 9.99e6, 10.01e6), 1);
    estimate(Estimate.estimated(30e6, 29e6, 31e6), 5);
    estimate(Estimate.estimated(20e6, 5e6, 40e6), 60);
    estimate(Estimate.lowerBound(1e6, "idle"), 60);
    assertThat(texts(Event.CAPACITY)).isEmpty();

    estimate(Estimate.estimated(7e6, 6.9e6, 7.1e6), 8);
    estimate(Estimate.estimated(4e6, 3.9e6, 4.1e6), 60);
    assertThat(texts(Event.CAPACITY))
        .containsExactly("the capacity of the way out changed from 10.0 Mbit/s to 4.00 Mbit/s");
  }

  @Test
  void theOldestEventsMakeRoomAndAQueryGetsTheLatest() {
    for (int i = 0; i < EventTable.MOST_EVENTS + 10; i++) {
      bench.history.note(Event.RELOAD, "number " + i);
      if (i % 10_000 == 0) {
        bench.history.flush();
      }
    }
    bench.history.flush();
    bench.history.note(Event.RELOAD, "unwritten");

    assertThat(bench.events(null)).hasSize(EventTable.MOST_EVENTS + 1);
    assertThat(bench.history.events(null, Range.ALWAYS, 2))
        .extracting(Event::text)
        .containsExactly("number " + (EventTable.MOST_EVENTS + 9), "unwritten");
    assertThat(bench.events("paris")).isEmpty();
  }

  private void be(PathState state, int seconds) {
    paris.state = state;
    bench.run(seconds, paris);
  }

  private void estimate(Estimate capacity, int seconds) {
    paris.capacity = capacity;
    bench.run(seconds, paris);
  }

  private List<String> texts(String kind) {
    return bench.events("paris").stream()
        .filter(event -> event.kind().equals(kind))
        .map(Event::text)
        .toList();
  }
}
