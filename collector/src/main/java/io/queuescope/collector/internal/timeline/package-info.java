/**
 * Stage 2: clocks, routes and outages. It ends in one {@link Segment} for each route and direction;
 * no later stage knows which direction it works on.
 */
package io.queuescope.collector.internal.timeline;
