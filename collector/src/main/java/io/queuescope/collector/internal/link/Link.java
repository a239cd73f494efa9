package io.queuescope.collector.internal.link;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.evidence.Evidence;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The link with the least left, as the estimators of its kind see it. The other figures follow from
 * these.
 *
 * @param congestionLoss the share of the link's traffic that is dropped for want of room or tokens
 * @param randomLoss the share of the probes that is lost for other reasons
 * @param mediumSeconds a delay up to this is the medium's and no queue
 * @param burstBits what passes faster than the capacity, at the front of a train; NaN if a shaper's
 *     bucket is deeper than the trains have shown
 */
public record Link(
    Discipline discipline,
    Estimate capacityBps,
    Utilization utilization,
    Estimate load,
    Traffic traffic,
    double congestionLoss,
    double randomLoss,
    double mediumSeconds,
    double burstBits,
    List<String> notes) {

  /** The link of the first kind that fits, or else one shared queue. */
  public static Link of(Evidence evidence, @Nullable Policer remembered) {
    // In this order, since a kind's test may rely on those before it having failed.
    for (LinkKind kind : List.of(new PolicedLink(remembered), new BatchingLink(), new FairLink())) {
      Link link = kind.recognise(evidence);
      if (link != null) {
        return link;
      }
    }
    return new SharedQueue().recognise(evidence);
  }

  /**
   * What the link's queue shows of the packets in it.
   *
   * @param meanBytes the mean size of all that arrives, probes included
   * @param sizeSpread as in {@link PacketSize}
   */
  record Traffic(Estimate meanBytes, double sizeSpread, BufferDepth buffer) {
    /** For a link whose queue, if it has one, the probes do not share. */
    static Traffic hidden(Evidence evidence, String reason) {
      Double given = evidence.segment().hints().packetSizeBytes();
      Estimate unknown = Estimate.unknown(reason);
      return new Traffic(
          given == null ? unknown : Estimate.given(given),
          Double.NaN,
          new BufferDepth(unknown, unknown));
    }
  }
}
