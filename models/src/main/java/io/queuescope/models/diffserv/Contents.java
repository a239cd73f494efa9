package io.queuescope.models.diffserv;

import io.queuescope.models.diffserv.Queueing.Buffer;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * The contents that a chain lets a buffer have. A large buffer moves several packets at a time, at
 * rates that keep both its drift and the ratio between the chances of neighbouring contents. So no
 * packet is made or lost, and a rare overflow stays as rare.
 */
final class Contents {
  /** Keeps every content within reach, which the elimination needs. */
  private static final double LEAST_SHARE = 1e-40;

  private static final int MOST_LIMITS_CROWDED = 6;

  private final int[] packets;

  private Contents(int[] packets) {
    this.packets = packets;
  }

  static Contents all(Buffer buffer) {
    return new Contents(IntStream.rangeClosed(0, buffer.size()).toArray());
  }

  /**
   * About {@code count} contents, and some more around the limits. They crowd near empty, where a
   * lightly loaded buffer stays, and at the limits, where a full one does.
   */
  static Contents about(int count, Buffer buffer) {
    if (buffer.size() <= count) {
      return all(buffer);
    }
    TreeSet<Integer> anchors = new TreeSet<>(List.of(0, buffer.size()));
    if (buffer.limits().size() <= MOST_LIMITS_CROWDED) {
      anchors.addAll(buffer.limits());
    }
    double longest = 2.0 * buffer.size() / count;
    double growth = 2.0 * anchors.size() * Math.log(longest + 1) / count;
    TreeSet<Integer> chosen = new TreeSet<>(anchors);
    for (int from : anchors.headSet(buffer.size())) {
      int to = Objects.requireNonNull(anchors.higher(from));
      for (double away = 1;
          away <= (to - from) / 2.0;
          away += Math.max(1, Math.min(longest, growth * away))) {
        chosen.add(from + (int) away);
        chosen.add(to - (int) away);
      }
    }
    return new Contents(chosen.stream().mapToInt(Integer::intValue).toArray());
  }

  /**
   * For a buffer that is nearly always short: each content up to {@code dense}, and then doubling.
   */
  static Contents mostlyBelow(int dense, Buffer buffer) {
    IntStream rising =
        IntStream.iterate(
            0,
            at -> at < buffer.size(),
            at -> at < dense ? at + 1 : (int) Math.min(buffer.size(), 2L * at));
    return new Contents(IntStream.concat(rising, IntStream.of(buffer.size())).toArray());
  }

  int count() {
    return packets.length;
  }

  int packets(int place) {
    return packets[place];
  }

  /** The rate of moving to the next place, given the packets' rates of arriving and leaving. */
  double rising(int place, double arriving, double leaving) {
    return arriving == 0
        ? 0
        : thinned(place, arriving, leaving) / (packets[place + 1] - packets[place]);
  }

  double falling(int place, double arriving, double leaving) {
    return leaving == 0
        ? 0
        : thinned(place, leaving, arriving) / (packets[place] - packets[place - 1]);
  }

  /** Two opposite rates keep their difference, and their ratio is raised to the step's length. */
  private double thinned(int place, double rate, double opposite) {
    if (opposite == 0) {
      return rate;
    }
    double step = (packets[place + 1] - packets[place - 1]) / 2.0;
    if (step == 1) {
      return rate;
    }
    double log = Math.log(opposite / rate);
    double share = log == 0 ? 1 / step : Math.expm1(log) / Math.expm1(step * log);
    return rate * (share > LEAST_SHARE ? share : LEAST_SHARE);
  }
}
