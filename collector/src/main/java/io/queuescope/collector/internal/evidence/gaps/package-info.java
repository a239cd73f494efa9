/** The part of the evidence that lies in the gaps between arrivals, which is a link's rate. */
package io.queuescope.collector.internal.evidence.gaps;
