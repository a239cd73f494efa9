package io.queuescope.agent.replay;

import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathSource;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Which of a capture's paths matter most. */
public final class PathRank {
  /** Probes and calls as they were found; then transfers, and then pings, each by their bytes. */
  static final Comparator<PathReport> ORDER =
      Comparator.comparing((PathReport path) -> incidental(path))
          .thenComparing(path -> incidental(path) && !path.source().protocol().equals("tcp"))
          .thenComparingLong(path -> incidental(path) ? -path.probes().sentBytes() : 0);

  private PathRank() {}

  /** Whether it is a kind of path that nearly every capture has, whatever that was taken for. */
  public static boolean incidental(String protocol, String timestamps) {
    return timestamps.equals("capture") && (protocol.equals("tcp") || protocol.equals("icmp"));
  }

  static boolean incidental(PathReport path) {
    PathSource source = path.source();
    return incidental(source.protocol(), source.timestamps());
  }

  /** The path that a user means without naming one, of paths in their {@link #ORDER}. */
  static Optional<PathReport> obvious(List<PathReport> paths) {
    return paths.size() > 1 && !incidental(paths.get(1))
        ? Optional.empty()
        : paths.stream().findFirst();
  }
}
