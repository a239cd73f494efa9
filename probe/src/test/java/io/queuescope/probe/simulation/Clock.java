package io.queuescope.probe.simulation;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.SplittableRandom;

/**
 * Simulated time in seconds, the events that are due in it, and the run's only source of chance.
 */
public final class Clock {
  private record Event(double time, long order, Runnable action) {}

  private final PriorityQueue<Event> events =
      new PriorityQueue<>(Comparator.comparingDouble(Event::time).thenComparingLong(Event::order));
  private final SplittableRandom random;
  private long scheduled;
  private double now;

  /** When the next probe leaves. Traffic on a fast link is simulated only around the probes. */
  private double nextProbe;

  private double lastProbe;

  public Clock(long seed) {
    random = new SplittableRandom(seed);
  }

  public double now() {
    return now;
  }

  public SplittableRandom random() {
    return random;
  }

  public void after(double seconds, Runnable action) {
    at(now + seconds, action);
  }

  public void at(double time, Runnable action) {
    events.add(new Event(Math.max(now, time), scheduled++, action));
  }

  public void runUntil(double time) {
    while (!events.isEmpty() && events.peek().time <= time) {
      Event event = events.remove();
      now = event.time;
      event.action.run();
    }
    now = Math.max(now, time);
  }

  /** Notes that a probe left just now, and when the next will. */
  public void probed(double next) {
    lastProbe = now;
    nextProbe = next;
  }

  /** How long traffic may pause, if it only matters within {@code reach} of a probe. */
  double pause(double reach) {
    return now < lastProbe + reach ? 0 : Math.max(0, nextProbe - reach - now);
  }
}
