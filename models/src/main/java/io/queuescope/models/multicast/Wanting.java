package io.queuescope.models.multicast;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.occupancy.Logs;

/**
 * How much each channel is wanted on each link, if every link admits it with a chance of its own.
 * Only the first of alike links is filled in. Arrays are by link, then channel.
 */
final class Wanting {
  /** The Poisson load that would want the channel as often as all that is below the link. */
  final double[][] loads;

  /** The odds that the channel is on, without the link's own chance of admitting it. */
  final double[][] logOdds;

  /** Given that the channel is off on the link, the chance that no link above refuses it. */
  final double[][] clearAbove;

  /**
   * @param ownLoads of the populations directly below each link; taken over
   */
  Wanting(Tree tree, Symmetry symmetry, double[][] ownLoads, double[][] logAdmitted) {
    loads = ownLoads;
    int channels = tree.channels();
    double[][] logEither = new double[tree.links()][];
    for (int link = tree.links() - 1; link >= 0; link--) {
      if (symmetry.link(link) == link) {
        Execution.checkCancelled();
        logEither[link] = new double[channels];
        for (int c = 0; c < channels; c++) {
          for (int child = link + 1; child < tree.end(link); child = tree.end(child)) {
            loads[link][c] += logEither[symmetry.link(child)][c];
          }
          loads[link][c] = tree.width(c) > tree.routeCapacity(link) ? 0 : loads[link][c];
          logEither[link][c] = Logs.onePlus(Logs.expm1(loads[link][c]) + logAdmitted[link][c]);
        }
      }
    }
    logOdds = new double[tree.links()][];
    clearAbove = new double[tree.links()][];
    double[][] logUpstream = new double[tree.links()][];
    for (int link : symmetry.distinctLinks()) {
      logOdds[link] = new double[channels];
      clearAbove[link] = new double[channels];
      logUpstream[link] = new double[channels];
      int parent = tree.parent(link);
      for (int c = 0; c < channels; c++) {
        clearAbove[link][c] = 1;
        if (parent >= 0) {
          double beside = Math.max(0, loads[parent][c] - logEither[link][c]);
          double logParent = logUpstream[parent][c] + logAdmitted[parent][c];
          double logOutside = Logs.onePlus(logParent + Logs.expm1(beside));
          double passing = Math.exp(logAdmitted[parent][c]) * clearAbove[parent][c];
          logUpstream[link][c] = logParent + beside - logOutside;
          clearAbove[link][c] = -Math.expm1(-logOutside) + Math.exp(-logOutside) * passing;
        }
        logOdds[link][c] = logUpstream[link][c] + Logs.expm1(loads[link][c]);
      }
    }
  }
}
