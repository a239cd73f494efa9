/** Stage 6: which trains to send next. */
package io.queuescope.collector.internal.plan;
