package io.queuescope.collector.internal.link;

import io.queuescope.collector.Estimate;

/**
 * A policer as earlier trains showed it. Showing it takes a train that loses packets, so it is
 * remembered and not shown anew in every window.
 *
 * @param burstBits what it let pass at once
 */
public record Policer(Estimate rateBps, double burstBits, long seenNs) {}
