/** Findings from what the outcomes do not show, such as why a path is down. */
package io.queuescope.probe.internal.lookout;
