package io.queuescope.probe.passive.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The rate of an RTP stream's timestamps, in ticks a second; 0 where it is not known. */
final class RtpClock {
  /** By payload type (RFC 3551, tables 4 and 5). */
  private static final int[] STATIC_RATES = {
    8000, 0, 0, 8000, 8000, 8000, 16000, 8000, 8000, 8000, 44100, 44100, 8000, 8000, 90000, 8000,
    11025, 22050, 8000, 0, 0, 0, 0, 0, 0, 90000, 90000, 0, 90000, 0, 0, 90000, 90000, 90000, 90000
  };

  private static final int[] USUAL_RATES = {
    8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 90000, 96000
  };

  /** How much better than the next a rate must fit: at once, and when no more can be seen. */
  private static final double CLEAR_LEAD = 4;

  private static final double LEAST_LEAD = 1.5;

  /** A quarter of the distance between the closest two of the usual rates. */
  private static final double MOST_DRIFT = 0.016;

  private static final int FEWEST_PACKETS = 6;

  private RtpClock() {}

  static int ofPayloadType(int type) {
    return type < STATIC_RATES.length ? STATIC_RATES[type] : 0;
  }

  /**
   * The usual rate under which the delays spread least. On a path with much jitter the next rate
   * fits almost as well, and more of the stream is needed unless this is the {@code lastChance}.
   */
  static int inferred(SightingRing ring, boolean lastChance) {
    List<Sighting> timed =
        IntStream.range(0, ring.size())
            .mapToObj(ring::get)
            .filter(each -> each.punctual && (lastChance || !each.unordered))
            .toList();
    if (timed.size() < FEWEST_PACKETS) {
      return 0;
    }
    List<Fit> fits =
        Arrays.stream(USUAL_RATES)
            .mapToObj(rate -> fit(timed, rate))
            .sorted(Comparator.comparingDouble(Fit::spreadNs))
            .toList();
    Fit best = fits.get(0);
    boolean leads = fits.get(1).spreadNs > best.spreadNs * (lastChance ? LEAST_LEAD : CLEAR_LEAD);
    return leads && Math.abs(best.drift) < MOST_DRIFT ? best.rate : 0;
  }

  /** The drift is that of the least delay, from the first third of the packets to the last. */
  private record Fit(int rate, double spreadNs, double drift) {}

  private static Fit fit(List<Sighting> timed, int rate) {
    Sighting first = timed.get(0);
    double[] delays =
        timed.stream()
            .mapToDouble(
                each -> each.requestNs - first.requestNs - 1e9 * (each.stamp - first.stamp) / rate)
            .toArray();
    int count = delays.length;
    double early = Arrays.stream(delays, 0, count / 3).min().orElseThrow();
    double late = Arrays.stream(delays, count - count / 3, count).min().orElseThrow();
    long apartNs = timed.get(count - count / 3).requestNs - first.requestNs;
    Arrays.sort(delays);
    double spreadNs = delays[count - 1 - count / 10] - delays[count / 10];
    return new Fit(rate, spreadNs, (late - early) / apartNs);
  }
}
