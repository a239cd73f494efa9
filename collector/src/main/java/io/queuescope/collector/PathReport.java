package io.queuescope.collector;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that is known about one path. The terminal, JSON and the metrics are views of this. A null
 * figure is unknown. Counts cover the whole run; the rest covers {@code window}.
 *
 * @param summary one plain sentence that leads with the worst thing and its direction
 * @param bottleneck that of {@code forward}, or else of {@code roundTrip}
 * @param runMoments the moments since the start, where {@code moments} covers a sliding window
 * @param schemes the 21 moment schemes, under the names 1 to 10 and I to XI
 * @param notes what was recognised and kept out of the estimates
 * @param state the worse of the directions'
 * @param forward the way out; null where only round trips are seen
 * @param reverse the way back; null where it is not seen by itself
 * @param roundTrip both ways together, where they cannot be told apart; else null
 * @param transfer what limited the data, where the path is a transfer
 * @param plan the trains that would tell most from here on
 */
public record PathReport(
    String name,
    String summary,
    boolean up,
    PathSource source,
    @Nullable Window window,
    ProbeCounts probes,
    Delay delay,
    Clock clock,
    Moments moments,
    Moments runMoments,
    Bottleneck bottleneck,
    Map<String, Scheme> schemes,
    Fit fit,
    List<String> notes,
    PathState state,
    List<Finding> findings,
    @Nullable Direction forward,
    @Nullable Direction reverse,
    @Nullable Direction roundTrip,
    @Nullable Transfer transfer,
    ProbePlan plan) {

  /** A report without a diagnosis. */
  public PathReport(
      String name,
      String summary,
      boolean up,
      PathSource source,
      @Nullable Window window,
      ProbeCounts probes,
      Delay delay,
      Clock clock,
      Moments moments,
      Moments runMoments,
      Bottleneck bottleneck,
      Map<String, Scheme> schemes,
      Fit fit,
      List<String> notes) {
    this(
        name,
        summary,
        up,
        source,
        window,
        probes,
        delay,
        clock,
        moments,
        runMoments,
        bottleneck,
        schemes,
        fit,
        notes,
        PathState.UNKNOWN,
        List.of(),
        null,
        null,
        null,
        null,
        new ProbePlan(ProbePlan.USUAL.forward(), List.of(), bottleneck.capacityBps().value()));
  }

  /** The same report with other counts. */
  public PathReport withProbes(ProbeCounts counts) {
    return new PathReport(
        name,
        summary,
        up,
        source,
        window,
        counts,
        delay,
        clock,
        moments,
        runMoments,
        bottleneck,
        schemes,
        fit,
        notes,
        state,
        findings,
        forward,
        reverse,
        roundTrip,
        transfer,
        plan);
  }

  /**
   * What the probes show of one direction.
   *
   * @param loss the share of the probes sent at Poisson instants that this direction lost
   * @param queueingP50Seconds the median delay above the floor; likewise the 99th percentile
   * @param jitterSeconds the mean size of the change in delay from one such probe to the next (the
   *     IPDV of RFC 3393 and RFC 5481 4.1, without its sign)
   * @param bottleneck the link with the least left, or if none is loaded the slowest
   */
  public record Direction(
      PathState state,
      @Nullable Double loss,
      @Nullable Double queueingP50Seconds,
      @Nullable Double queueingP99Seconds,
      @Nullable Double jitterSeconds,
      Discipline discipline,
      @Nullable Hop hop,
      Bottleneck bottleneck) {}

  /** The far end of the link that queues, as traceroute would name it. */
  public record Hop(int ttl, String address) {}

  /**
   * What kept a transfer from going faster.
   *
   * @param limitedBy {@code bottleneck}, {@code policer}, {@code loss}, {@code receiver}, {@code
   *     sender} or {@code unknown}
   * @param reason one clause that says so with its figures; it becomes the path's summary
   * @param throughputBps the rate of the data while it flowed, as the link carries it
   */
  public record Transfer(String limitedBy, String reason, @Nullable Double throughputBps) {}

  /**
   * The span of send times that the estimates cover, in seconds since 1970, and the probes in it.
   */
  public record Window(double startSeconds, double endSeconds, long probes) {}

  /**
   * Percentiles over the probes that arrived (RFC 2330 11.3). Queueing is the forward delay above
   * its floor.
   *
   * @param samples how many probes the percentiles rest on
   */
  public record Delay(
      long samples,
      @Nullable Double rttMinSeconds,
      @Nullable Double rttP50Seconds,
      @Nullable Double rttP99Seconds,
      @Nullable Double queueingP50Seconds,
      @Nullable Double queueingP99Seconds) {}

  /**
   * The far clock minus the sender's, at the end of the window.
   *
   * @param offsetErrorSeconds the most that an asymmetric path can put the offset off
   * @param skewErrorPpm the half-width of the skew's 95 % interval
   * @param steps clock steps recognised since the start; likewise {@code routeChanges} and {@code
   *     outages}
   */
  public record Clock(
      @Nullable Double offsetSeconds,
      @Nullable Double offsetErrorSeconds,
      @Nullable Double skewPpm,
      @Nullable Double skewErrorPpm,
      long steps,
      long routeChanges,
      long outages) {}

  /**
   * The five metrics of the finite queue, as the Poisson samples saw them in the forward direction.
   */
  public record Moments(
      long samples,
      @Nullable Double loss,
      @Nullable Double utilization,
      @Nullable Double responseSeconds,
      @Nullable Double lossAfterLoss,
      @Nullable Double successAfterSuccess) {}

  /**
   * One direction's bottleneck.
   *
   * @param crossBps traffic offered by others, dropped packets included
   * @param load all offered traffic over the capacity
   * @param bufferPackets counts the packet in service
   * @param freeBufferBytes the room that an arriving burst finds, on average
   */
  public record Bottleneck(
      Estimate capacityBps,
      Estimate crossBps,
      Estimate availableBps,
      Estimate load,
      Estimate utilization,
      Estimate bufferSeconds,
      Estimate bufferBytes,
      Estimate bufferPackets,
      Estimate crossPps,
      Estimate packetSizeBytes,
      Estimate freeBufferBytes,
      Estimate freeBufferSeconds) {}

  /**
   * What one moment scheme gives: a solution, or the reason why there is none.
   *
   * @param alternatives further solutions that explain the moments equally well; null if none
   */
  public record Scheme(
      @Nullable Double crossPps,
      @Nullable Double serviceRatePps,
      @Nullable Double bufferPackets,
      @Nullable List<Scheme> alternatives,
      @Nullable String reason) {}

  /**
   * Which queue the path behaves like.
   *
   * @param model {@code M/M/1/K}, {@code M/D/1/K}, {@code neither} or {@code unknown}
   */
  public record Fit(String model, String reason) {}
}
