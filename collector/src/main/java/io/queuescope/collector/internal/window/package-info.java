/** Stage 1: what the feeding thread stores and counts, and the copies that readers take of it. */
package io.queuescope.collector.internal.window;
