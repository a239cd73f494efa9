package io.queuescope.collector.internal.diagnosis;

import io.queuescope.collector.Finding;
import io.queuescope.collector.Quantities;
import io.queuescope.collector.internal.evidence.SizeLimit;
import io.queuescope.collector.internal.link.Reading;
import io.queuescope.collector.internal.timeline.Stamps;
import io.queuescope.collector.internal.timeline.Way;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The findings that the outcomes themselves give, beside those of their source. */
final class PathFindings {
  /** A tick below this hides nothing that matters on a link of up to 100 Mbit/s. */
  private static final double LEAST_COARSE_TICK_SECONDS = 50e-6;

  /** Link sizes count the Ethernet header, which an MTU does not. */
  private static final int ETHERNET_BYTES = 14;

  private PathFindings() {}

  static List<Finding> of(Map<Way, Reading> readings, double lateShare) {
    Map<String, String> found = new LinkedHashMap<>();
    boolean directionKnown =
        readings.values().stream().allMatch(reading -> reading.instruments().sizeLimit() != null)
            == (readings.size() == 1);
    readings.forEach(
        (way, reading) -> {
          SizeLimit limit = reading.instruments().sizeLimit();
          if (limit != null) {
            found.putIfAbsent("mtu", blackHole(limit, directionKnown ? way : Way.ROUND_TRIP));
          }
        });
    if (lateShare > 0) {
      found.put(
          "sender_late",
          Math.round(100 * Math.min(1, lateShare))
              + " % of the probes left late, so their times are not random and the load is less sure; give the sender more CPU or lower the rate");
    }
    readings.forEach((way, reading) -> addInstruments(found, way, reading.instruments()));
    List<Finding> findings = new ArrayList<>();
    found.forEach((code, text) -> findings.add(new Finding(code, text)));
    return findings;
  }

  private static String blackHole(SizeLimit limit, Way way) {
    int passing = limit.passingBytes() - ETHERNET_BYTES;
    int vanishing = limit.vanishingBytes() - ETHERNET_BYTES;
    return vanishing == passing + 1
        ? "packets above " + passing + " bytes vanish " + Wording.place(way)
        : "packets of "
            + vanishing
            + " bytes vanish "
            + Wording.place(way)
            + ", while those of "
            + passing
            + " pass";
  }

  private static void addInstruments(
      Map<String, String> found, Way way, Reading.Instruments instruments) {
    Stamps stamps = instruments.stamps();
    if (stamps.tick() >= LEAST_COARSE_TICK_SECONDS) {
      found.putIfAbsent(
          "coarse_clock",
          "a clock ticks only every "
              + Quantities.seconds(stamps.tick())
              + ", so shorter queues do not show");
    }
    if (stamps.readLate()) {
      found.put(
          "reflector_late",
          "the reflector stamps packets only when it gets to read them, so its own delays count as queueing on the way out");
    } else if (instruments.cardSeconds() > 0) {
      found.putIfAbsent(
          "batched_arrivals",
          "packets "
              + Wording.place(way)
              + " are stamped in batches about "
              + Quantities.seconds(instruments.cardSeconds())
              + " apart, as by a card that moderates interrupts, so only long trains show the capacity");
    }
  }
}
