/** Matches replies to probes, and gives each probe its one outcome. */
package io.queuescope.probe.internal.ledger;
