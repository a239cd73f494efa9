package io.queuescope.collector;

/** The one way in for live probes, captures, traces and recordings. One thread calls a sink. */
public interface OutcomeSink {
  /**
   * Takes a probe whose fate is final. Probes come once each, in the order they were sent. The
   * caller reuses {@code outcome}, so it must not be kept.
   */
  void onOutcome(ProbeOutcome outcome);

  /** Takes something that happened beside the outcomes, at {@code timeNs} on the sender's clock. */
  void onEvent(PathEvent event, long timeNs);

  /** Takes how the outcomes are obtained: before the first, and again when that changes. */
  void onSource(PathSource source);

  /** Takes what the source knows beside the outcomes, in place of its earlier remarks. */
  default void onRemarks(Remarks remarks) {}
}
