package io.queuescope.collector.internal.link;

import io.queuescope.collector.internal.evidence.Evidence;
import org.jspecify.annotations.Nullable;

/** A kind of link: a test for it, and the estimators that hold behind it. */
interface LinkKind {
  /** The link as this kind's estimators see it; null if the evidence is not of this kind. */
  @Nullable Link recognise(Evidence evidence);
}
