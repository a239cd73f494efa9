/** Stage 4: the kinds of link, each a {@link LinkKind}, and the estimators that they share. */
package io.queuescope.collector.internal.link;
