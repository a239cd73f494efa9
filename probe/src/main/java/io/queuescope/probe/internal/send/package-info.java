/** One path's sender, which joins the schedule, the sockets, the ledger and the lookout. */
package io.queuescope.probe.internal.send;
