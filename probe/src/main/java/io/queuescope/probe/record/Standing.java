package io.queuescope.probe.record;

import io.queuescope.collector.PathSource;
import io.queuescope.collector.Remarks;
import org.jspecify.annotations.Nullable;

/** The entries that hold until they are replaced. Each part of a recording repeats them. */
record Standing(@Nullable PathSource source, @Nullable Remarks remarks) {
  static final Standing NONE = new Standing(null, null);
}
