/** The client of TWAMP's control connection. */
package io.queuescope.probe.internal.twamp;
