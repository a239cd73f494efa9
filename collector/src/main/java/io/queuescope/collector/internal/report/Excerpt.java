package io.queuescope.collector.internal.report;

import io.queuescope.collector.Hints;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.internal.timeline.Timeline;
import io.queuescope.collector.internal.window.ProbeRing;
import io.queuescope.collector.internal.window.Probes;
import org.jspecify.annotations.Nullable;

/**
 * Probes out of a ring, with those that lead up to them, and with their clocks corrected. That is
 * the dearest stage, so stretches with the same end share it.
 *
 * @param end the number after that of its last probe
 */
record Excerpt(Probes probes, Timeline timeline, long end) {
  /** The probes [from, to); null if there are none. */
  static @Nullable Excerpt of(ProbeRing ring, long from, long to, Hints hints, PathSource source) {
    Probes probes = ring.copy(from - Timeline.LEAD_PROBES, to);
    return probes.count == 0 || from == to
        ? null
        : new Excerpt(probes, Timeline.of(probes, hints, source), to);
  }

  /** Where the probe of that number is, or 0 if the ring had dropped it. */
  int indexOf(long number) {
    return (int) Math.max(0, probes.count - (end - number));
  }
}
