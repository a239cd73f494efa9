/** Runs the stages over a window or a whole run, and assembles the report. */
package io.queuescope.collector.internal.report;
