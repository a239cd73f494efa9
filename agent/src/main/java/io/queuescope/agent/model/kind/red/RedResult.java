package io.queuescope.agent.model.kind.red;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.queuescope.models.red.Mode;
import io.queuescope.models.red.RedSystem.Sample;
import io.queuescope.models.red.Region;
import io.queuescope.models.red.WindowRed.Swing;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The JSON document of {@code model: red}.
 *
 * @param steady the verdict: that of {@code withQueueingDelay} for TCP. The components from {@code
 *     region} on are the published model's
 */
record RedResult(
    boolean steady,
    @Nullable Recommendation recommendation,
    @Nullable Windows withQueueingDelay,
    Region region,
    @Nullable OperatingPoint equilibrium,
    @JsonUnwrapped Verdict verdict,
    @Nullable Verdict withQueueLag,
    @Nullable List<Sample> samples,
    @Nullable Double peakQueuePackets) {

  /**
   * TCP with the queueing delay in its round trip.
   *
   * @param swing only if there is an equilibrium and it is unstable
   */
  record Windows(
      Region region,
      @Nullable OperatingPoint equilibrium,
      @JsonUnwrapped Verdict verdict,
      @Nullable Swing swing,
      @Nullable List<Sample> samples,
      @Nullable Double peakQueuePackets) {}

  record Recommendation(
      double minThresholdPackets,
      double maxThresholdPackets,
      double maxProbability,
      double weight,
      boolean gentle) {}

  record OperatingPoint(double queuePackets, double dropProbability, double arrivalRatePps) {}

  /** What one linearisation says. Without an equilibrium there is no mode, and no root. */
  record Verdict(
      @JsonIgnore @Nullable Mode mode,
      boolean stable,
      @Nullable Boolean oscillatory,
      @Nullable Double rootRealPerSecond,
      @Nullable Double rootImagPerSecond,
      @Nullable Map<String, List<List<Double>>> stableRanges) {

    static Verdict of(@Nullable Mode mode, Map<String, List<List<Double>>> swept) {
      var ranges = swept.isEmpty() ? null : swept;
      return mode == null
          ? new Verdict(null, false, null, null, null, ranges)
          : new Verdict(
              mode,
              mode.stable(),
              mode.oscillatory(),
              mode.realPerSecond(),
              mode.imagPerSecond(),
              ranges);
    }
  }

  /** The mode that the verdict rests on. */
  @Nullable Mode decisiveMode() {
    return (withQueueingDelay == null ? verdict : withQueueingDelay.verdict).mode();
  }

  @Nullable OperatingPoint decisivePoint() {
    return withQueueingDelay == null ? equilibrium : withQueueingDelay.equilibrium;
  }
}
