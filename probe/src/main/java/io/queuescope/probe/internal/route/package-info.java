/** Traces a path's route, and finds the hop that queues. */
package io.queuescope.probe.internal.route;
