/** Statistics that every stage shares. Nothing here knows of probes or links. */
package io.queuescope.collector.internal.stats;
