/** How each protocol writes its probes and reads their replies. */
package io.queuescope.probe.internal.protocol;
