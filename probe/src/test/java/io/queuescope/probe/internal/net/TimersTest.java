package io.queuescope.probe.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class TimersTest {
  private long nowNs;
  private final List<RuntimeException> failures = new ArrayList<>();
  private final Timers timers =
      new Timers(new HostClock(() -> nowNs, () -> nowNs, 1), failures::add);
  private final Map<Timers.Timer, Long> fired = new HashMap<>();

  private class Noting extends Timers.Timer {
    @Override
    protected void fire(long atNs) {
      assertThat(fired.put(this, atNs)).isNull();
    }
  }

  @Test
  void everyTimerStillSetFiresOnceWithinItsSpanAndSpansShareWakeUps() {
    SplittableRandom random = new SplittableRandom(1);
    List<Noting> all = new ArrayList<>();
    Map<Timers.Timer, Long> earliest = new HashMap<>();
    for (int step = 0; step < 3000; step++) {
      all.add(new Noting());
      Noting timer = all.get(random.nextInt(all.size()));
      if (random.nextInt(4) == 0) {
        timers.cancel(timer);
        earliest.remove(timer);
      } else {
        earliest.put(timer, random.nextLong(100_000));
        timers.set(timer, earliest.get(timer), earliest.get(timer) + 500);
      }
    }
    int wakeUps = 0;
    for (; timers.delayNs() != Long.MAX_VALUE; wakeUps++) {
      nowNs += timers.delayNs();
      timers.fireDue();
    }

    assertThat(fired.keySet()).isEqualTo(earliest.keySet());
    earliest.forEach(
        (timer, fromNs) -> assertThat(fired.get(timer)).isBetween(fromNs, fromNs + 500));
    assertThat(wakeUps).isLessThanOrEqualTo(200);
  }

  @Test
  void aTimerThatThrowsStopsNoOther() {
    Timers.Timer broken =
        new Timers.Timer() {
          @Override
          protected void fire(long atNs) {
            throw new IllegalStateException();
          }
        };
    timers.set(broken, -2, -2);
    timers.set(new Noting(), -1, -1);
    timers.fireDue();

    assertThat(failures).hasSize(1);
    assertThat(fired).hasSize(1);
  }
}
