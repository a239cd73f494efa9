/** Sockets, clocks and timers, with kernel timestamps or without. */
package io.queuescope.probe.internal.net;
