package io.queuescope.models.queue;

import io.queuescope.models.queue.Inference.Candidate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * One scheme at work on metrics that are each in range. Loss and utilization together give the load
 * and the buffer outright. Otherwise one metric fixes a {@link Contour}, the response time gives
 * the service rate if that is unknown, and the remaining metric is matched along the contour.
 */
final class Inversion {
  /** How far the rounding of the inputs may move a fit at a buffer of 1 or at no cross traffic. */
  private static final double EDGE = 1e-10;

  private static final double MOST_RESPONSE_SERVICES = 1e12;

  /** Schemes 4, 5 and 9 can have three roots within one packet of buffer. */
  private static final int REFINEMENTS = 4;

  private final Scheme scheme;
  private final double probeRatePps;
  private final double givenServiceRatePps;
  private final double utilization;
  private final double responseSeconds;
  private final double loss;
  private final double lossOdds;
  private final double lossAfterSuccess;
  private final double recoveryOdds;

  Inversion(Scheme scheme, Observation seen) {
    this.scheme = scheme;
    probeRatePps = seen.probeRatePps();
    givenServiceRatePps = seen.serviceRatePps() == null ? Double.NaN : seen.serviceRatePps();
    utilization = Metric.UTILIZATION.of(seen);
    responseSeconds = Metric.RESPONSE_TIME.of(seen);
    lossAfterSuccess = 1 - Metric.SUCCESS_AFTER_SUCCESS.of(seen);
    double lossAfterLoss = Metric.LOSS_AFTER_LOSS.of(seen);
    recoveryOdds = (1 - lossAfterLoss) / lossAfterLoss;
    if (scheme.uses(Metric.LOSS)) {
      loss = Metric.LOSS.of(seen);
      lossOdds = loss / (1 - loss);
    } else {
      // Runs of losses begin as often as they end.
      lossOdds = lossAfterSuccess / (1 - lossAfterLoss);
      loss = lossOdds / (1 + lossOdds);
    }
  }

  Inference solve() {
    return switch (scheme) {
      case S10, XI -> deterministic();
      case S1, S2, S3, S8, I -> fromLossAndUtilization();
      case S4, S5, S9 -> along(Contour.ofLossOdds(lossOdds, Contour.FINE), REFINEMENTS);
      case II, III, IV, X -> along(Contour.ofLossOdds(lossOdds, Contour.COARSE), 0);
      case S6, S7, V, VI, VII -> along(Contour.ofUtilization(utilization), 0);
      case VIII, IX -> fromResponse();
    };
  }

  private Inference deterministic() {
    double load = utilization / (1 - loss);
    DeterministicQueue queue = new DeterministicQueue(load);
    long buffer = queue.nearestBuffer(loss, 1 - utilization);
    double serviceRatePps = givenServiceRatePps;
    if (!scheme.needsServiceRate()) {
      // Little's law, with the observed idle time scaling the weights of the queue lengths.
      double admitted = (1 - utilization) * queue.alpha(buffer);
      double packets = buffer * (1 - admitted) + admitted * queue.meanLeftBehind(buffer);
      serviceRatePps = packets / (responseSeconds * utilization);
    }
    return Inference.of(
        List.of(new Candidate(load, serviceRatePps, (double) buffer)), probeRatePps);
  }

  private Inference fromLossAndUtilization() {
    double idle = 1 - utilization;
    // Both logarithms vanish at load 1; sharing their small part keeps the quotient exact there.
    double gap = loss - idle;
    double logFullOverIdle =
        Math.abs(gap) < idle / 2 ? Math.log1p(gap / idle) : Math.log(loss / idle);
    double logLoad =
        Math.abs(gap) < (1 - loss) / 2
            ? Math.log1p(gap / (1 - loss))
            : Math.log(utilization / (1 - loss));
    double buffer = gap == 0 ? utilization / idle : logFullOverIdle / logLoad;
    if (!(buffer >= 1 - EDGE)) {
      return Inference.noSolution("no queue is full more often than it is busy");
    }
    ExponentialQueue queue = new ExponentialQueue(logLoad, Math.max(1, buffer));
    return scheme == Scheme.S1 || scheme == Scheme.I ? solution(queue) : withProbeShare(queue);
  }

  /**
   * The more of the load is probes, the closer they follow each other and the more alike they fare.
   */
  private Inference withProbeShare(ExponentialQueue queue) {
    double load = queue.load();
    DoubleUnaryOperator misfit = logShare -> runMisfit(queue, load * Math.exp(logShare));
    double leastLogShare = -80;
    double sparse = misfit.applyAsDouble(leastLogShare);
    double dense = misfit.applyAsDouble(0);
    if (queue.buffer() <= 1 + EDGE && Math.abs(dense) <= EDGE) {
      return Inference.notIdentifiable("with room for one packet, every service rate fits");
    }
    if (!(sparse > Roots.NOISE)) {
      return Inference.noSolution("losses cluster no more than chance, but in a queue they do");
    }
    if (!(dense <= Math.max(EDGE, inputRounding()))) {
      return Inference.noSolution("losses cluster more than any queue with this load makes them");
    }
    double probeLoad = load * Math.exp(Roots.between(misfit, leastLogShare, 0));
    return Inference.of(
        List.of(new Candidate(load, probeRatePps / probeLoad, queue.buffer())), probeRatePps);
  }

  private Inference fromResponse() {
    double services = responseSeconds * givenServiceRatePps;
    if (services < 1 - EDGE) {
      return Inference.noSolution("the response time is shorter than one service");
    }
    if (services > MOST_RESPONSE_SERVICES) {
      return Inference.noSolution("the response time needs a buffer of over 1e12 packets");
    }
    if (services > 1 + Roots.NOISE) {
      return along(Contour.ofResponse(services), 0);
    }
    // With room for one packet, a probe's fate does not depend on that of the last.
    double load = scheme == Scheme.VIII ? 1 / recoveryOdds : 1 / (1 / lossAfterSuccess - 1);
    return solution(new ExponentialQueue(Math.log(load), 1));
  }

  private Inference along(Contour contour, int refinements) {
    DoubleUnaryOperator misfit = z -> misfit(contour.queueAt().apply(z));
    List<Double> grid = contour.grid();
    double[] values = grid.stream().mapToDouble(misfit::applyAsDouble).toArray();
    List<Candidate> candidates = new ArrayList<>();
    ExponentialQueue first = contour.queueAt().apply(grid.get(0));
    if (first.buffer() < 1 + EDGE && Math.abs(values[0]) <= Math.max(EDGE, inputRounding())) {
      candidates.add(candidate(new ExponentialQueue(first.logLoad(), 1)));
      values[0] = 0;
    } else if (unlimitedBufferFits(contour, values)) {
      return Inference.notIdentifiable("every large buffer gives these metrics");
    }
    for (double root : Roots.all(misfit, grid, values, refinements)) {
      candidates.add(candidate(contour.queueAt().apply(root)));
    }
    return candidates.isEmpty()
        ? Inference.noSolution(whyNone(values[0]))
        : Inference.of(candidates, probeRatePps);
  }

  private boolean unlimitedBufferFits(Contour contour, double[] values) {
    boolean rising = scheme != Scheme.VIII && scheme != Scheme.IX;
    int end = rising ? values.length - 1 : 0;
    int inner = rising ? end - 1 : 1;
    return Math.abs(values[end]) <= Roots.NOISE
        && Math.abs(values[inner]) <= Roots.NOISE
        && candidate(contour.queueAt().apply(contour.grid().get(end))).carries(probeRatePps);
  }

  private String whyNone(double misfit) {
    if (!matchesResponse()) {
      return "no buffer makes losses cluster as they did, given the other metrics";
    }
    return misfit > 0
        ? "the response time is shorter than one service"
        : "the response time is longer than even an unlimited buffer gives";
  }

  private boolean matchesResponse() {
    return scheme == Scheme.II || scheme == Scheme.V;
  }

  private double misfit(ExponentialQueue queue) {
    return matchesResponse()
        ? logRatio(queue.responseServices(), responseSeconds * givenServiceRatePps)
        : runMisfit(queue, probeRatePps / serviceRatePps(queue));
  }

  /** Positive where the queue's probes change between loss and success more often than observed. */
  private double runMisfit(ExponentialQueue queue, double anyProbeLoad) {
    double probeLoad = Math.max(1e-300, Math.min(1e300, anyProbeLoad));
    return scheme.uses(Metric.LOSS_AFTER_LOSS)
        ? logRatio(queue.recoveryOdds(probeLoad), recoveryOdds)
        : logRatio(queue.lossAfterSuccess(probeLoad), lossAfterSuccess);
  }

  /** A success after success near 1 holds few digits of what matters, its distance from 1. */
  private double inputRounding() {
    return scheme.uses(Metric.SUCCESS_AFTER_SUCCESS) ? Math.ulp(1.0) / lossAfterSuccess : 0;
  }

  private static double logRatio(double model, double observed) {
    return Math.log(Math.max(1e-300, Math.min(1e300, model / observed)));
  }

  private double serviceRatePps(ExponentialQueue queue) {
    return scheme.needsServiceRate()
        ? givenServiceRatePps
        : queue.responseServices() / responseSeconds;
  }

  private Candidate candidate(ExponentialQueue queue) {
    return new Candidate(queue.load(), serviceRatePps(queue), queue.buffer());
  }

  private Inference solution(ExponentialQueue queue) {
    return Inference.of(List.of(candidate(queue)), probeRatePps);
  }
}
