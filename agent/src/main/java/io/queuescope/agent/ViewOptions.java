package io.queuescope.agent;

import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathState;
import java.util.Comparator;
import java.util.List;
import picocli.CommandLine.Option;

/** The options of every command that ends with a report on paths. */
final class ViewOptions {
  @Option(
      names = "--details",
      description = "Also print every figure, the far clock and the table of moment schemes.")
  boolean details;

  @Option(
      names = "--exit-code",
      description =
          "Exit with the worst path's state: 0 clear, 3 busy, 4 lossy, 5 congested, 6 down, 7 unknown.")
  boolean exitWithState;

  /** 1 and 2 keep their meanings. A path that is unknown outweighs only those that are clear. */
  int exitCode(List<PathReport> paths) {
    if (!exitWithState) {
      return 0;
    }
    PathState worst =
        paths.stream()
            .map(PathReport::state)
            .filter(state -> state != PathState.CLEAR)
            .max(Comparator.naturalOrder())
            .orElse(paths.isEmpty() ? PathState.UNKNOWN : PathState.CLEAR);
    return switch (worst) {
      case CLEAR -> 0;
      case BUSY -> 3;
      case LOSSY -> 4;
      case CONGESTED -> 5;
      case DOWN -> 6;
      case UNKNOWN -> 7;
    };
  }
}
