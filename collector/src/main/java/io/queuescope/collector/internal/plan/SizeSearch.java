package io.queuescope.collector.internal.plan;

import io.queuescope.collector.ProbePlan;
import io.queuescope.collector.internal.evidence.SizeLimit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Narrows down the size at which packets vanish, and shrinks the trains to fit meanwhile. */
final class SizeSearch {
  /** Each round tries this many sizes at once, and so leaves a fifth of the range. */
  private static final int SIZES = 4;

  private static final double SEARCH_SHARE = 0.6;

  /** A size that vanished is still tried, which keeps the finding alive and shows when it heals. */
  private static final double WATCH_SHARE = 0.15;

  private static final int PAIR = 2;

  /** Trains of packets below this size would show nothing that the single probes do not. */
  private static final int LEAST_USEFUL_BYTES = 400;

  private SizeSearch() {}

  static List<ProbePlan.Train> trains(SizeLimit limit, List<ProbePlan.Train> wanted) {
    int range = limit.vanishingBytes() - limit.passingBytes();
    int[] sizes =
        IntStream.rangeClosed(1, SIZES)
            .map(step -> limit.passingBytes() + Math.max(1, range * step / (SIZES + 1)))
            .filter(bytes -> bytes < limit.vanishingBytes())
            .distinct()
            .toArray();
    boolean useful = limit.passingBytes() >= LEAST_USEFUL_BYTES;
    double searchShare = sizes.length == 0 ? 0 : useful ? SEARCH_SHARE : 1 - WATCH_SHARE;
    List<ProbePlan.Train> trains = new ArrayList<>();
    trains.add(new ProbePlan.Train(WATCH_SHARE, PAIR, limit.vanishingBytes(), false));
    for (int bytes : sizes) {
      trains.add(new ProbePlan.Train(searchShare / sizes.length, PAIR, bytes, false));
    }
    for (ProbePlan.Train train : useful ? wanted : List.<ProbePlan.Train>of()) {
      trains.add(fitted(train, limit, 1 - WATCH_SHARE - searchShare));
    }
    return trains;
  }

  /** None until a limit of the way out is known to the byte, and then of the size that passes. */
  static List<ProbePlan.Train> trainsBack(SizeLimit out, List<ProbePlan.Train> wanted) {
    if (out.vanishingBytes() - out.passingBytes() > 1 || out.passingBytes() < LEAST_USEFUL_BYTES) {
      return List.of();
    }
    return wanted.stream().map(train -> fitted(train, out, 1)).toList();
  }

  private static ProbePlan.Train fitted(ProbePlan.Train train, SizeLimit limit, double part) {
    return new ProbePlan.Train(
        train.share() * part,
        train.length(),
        limit.passingBytes(),
        train.chased(),
        train.grouped());
  }
}
