/**
 * The collector's stages, a package each, in the order of the data: {@code window}, {@code
 * timeline}, {@code evidence}, {@code link}, {@code diagnosis} and {@code plan}. {@code report}
 * runs them, and {@code stats} serves them all. Nothing here is API.
 */
package io.queuescope.collector.internal;
