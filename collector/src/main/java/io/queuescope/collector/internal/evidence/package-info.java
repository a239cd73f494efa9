/** Stage 3: what one series of delays and fates shows, before any kind of link is assumed. */
package io.queuescope.collector.internal.evidence;
