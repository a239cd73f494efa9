/** When a path sends, and which trains its budget allows. */
package io.queuescope.probe.internal.schedule;
