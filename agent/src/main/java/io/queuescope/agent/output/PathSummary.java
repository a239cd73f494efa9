package io.queuescope.agent.output;

import io.queuescope.collector.PathReport;

/** A path's report for the terminal. */
public final class PathSummary {
  private PathSummary() {}

  /** The summary's lines, each ending in a newline. */
  public static String render(PathReport report) {
    return Terminal.printable(report.name() + ": " + report.summary()) + "\n";
  }
}
