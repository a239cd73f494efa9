package io.queuescope.models.diffserv;

import io.queuescope.models.RefusedException;

/**
 * Long-lived flows that are all alike. Rates are those of one flow.
 *
 * @param flows need not be whole; 0 asks what a flow too small to matter would get
 */
public record Group(String name, double flows, double contractedBps, Source source) {
  /** What sets a flow's sending rate. */
  public sealed interface Source {}

  /** Sends at a fixed rate, whatever is lost. */
  public record Udp(double rateBps) implements Source {}

  /**
   * Sends as fast as its loss allows.
   *
   * @param rttSeconds the flow method ignores it
   */
  public record Tcp(double rttSeconds) implements Source {}

  public Group {
    check(flows >= 0 && flows <= 1e9, name, "flows must be from 0 to 1e9");
    check(
        contractedBps >= 1e-6 && contractedBps <= 1e18,
        name,
        "contracted_rate must be from 1e-6 to 1e18 bit/s");
    if (source instanceof Udp udp) {
      check(udp.rateBps >= 0 && udp.rateBps <= 1e18, name, "rate must be from 0 to 1e18 bit/s");
    }
  }

  static void check(boolean holds, String group, String rule) {
    if (!holds) {
      throw new RefusedException("group '" + group + "': " + rule);
    }
  }
}
