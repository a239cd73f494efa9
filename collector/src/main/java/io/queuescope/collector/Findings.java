package io.queuescope.collector;

import io.queuescope.collector.PathReport.Bottleneck;
import io.queuescope.collector.PathReport.Fit;
import java.util.List;

/**
 * What one segment says about the bottleneck.
 *
 * @param moments as the samples saw them
 * @param queueMoments the same with only the loss that overflow caused, for the schemes
 * @param waits the samples' queueing delays, in seconds
 * @param floor the smallest probe's forward delay through the empty path if that was seen, else NaN
 * @param overflowing whether the buffer was seen to overflow
 */
@SuppressWarnings(
    "ArrayRecordComponent") // Never compared, and boxing the waits would cost more than finding
// them.
record Findings(
    Bottleneck bottleneck,
    MomentSums moments,
    MomentSums queueMoments,
    Fit fit,
    double[] waits,
    double floor,
    boolean overflowing,
    List<String> notes) {

  /** Nothing but the loss moments, for the given reason. */
  static Findings none(String reason, MomentSums moments, Hints hints) {
    Estimate unknown = Estimate.unknown(reason);
    Estimate capacity = hints.capacityBps() == null ? unknown : Estimate.given(hints.capacityBps());
    Estimate size =
        hints.packetSizeBytes() == null ? unknown : Estimate.given(hints.packetSizeBytes());
    return new Findings(
        new Bottleneck(
            capacity, unknown, unknown, unknown, unknown, unknown, unknown, unknown, unknown, size,
            unknown, unknown),
        moments,
        MomentSums.NONE,
        QueueFit.unknown(reason),
        new double[0],
        Double.NaN,
        false,
        List.of());
  }
}
