package io.queuescope.agent.replay;

import io.queuescope.agent.output.OpenMetricsTarget;
import io.queuescope.collector.metrics.OpenMetricsFile;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.replay.internal.ReplayListener.Step;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/**
 * Writes what a live agent's scrapes would have held, at the input's own times. The file takes its
 * name only once it is whole, so a replay that fails leaves an earlier one as it was.
 */
final class Backfill implements AutoCloseable {
  private final Path target;
  private final Path draft;
  private final Scenarios scenarios;
  private final Board board = new Board();
  private final OutputStream out;
  private final OpenMetricsFile file;
  private boolean done;

  Backfill(Path target, Scenarios scenarios) {
    OpenMetricsTarget.check(target);
    this.target = target;
    this.scenarios = scenarios;
    // A pipe, a device or a link must be written through, not replaced.
    boolean replaceable =
        Files.notExists(target, LinkOption.NOFOLLOW_LINKS)
            || Files.isRegularFile(target, LinkOption.NOFOLLOW_LINKS);
    String draftName = "." + target.getFileName() + "." + ProcessHandle.current().pid();
    draft = replaceable ? target.resolveSibling(draftName) : target;
    if (replaceable) {
      // Ctrl-C ends the process without closing this.
      draft.toFile().deleteOnExit();
    }
    try {
      out = Files.newOutputStream(draft);
    } catch (IOException e) {
      throw InputException.ofFile(target, e);
    }
    file = new OpenMetricsFile(out);
  }

  boolean needsProfiles() {
    return scenarios.useCapture();
  }

  /** Scenarios are solved at the end of each window; their gauges stand until the next. */
  void add(Step step, List<PathSnapshot> paths) {
    board.postPaths(() -> paths);
    if (step.counts() != null) {
      board.postCounts(step.counts());
    }
    if (step.endsWindow()) {
      board.postModels(
          scenarios.solve(paths.stream().map(PathSnapshot::report).toList(), step.traffic()));
    }
    try {
      file.add(step.endNs(), board.metrics());
    } catch (IOException e) {
      throw failure(e);
    }
  }

  void finish() {
    try {
      file.close();
      if (!draft.equals(target)) {
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      }
      done = true;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public void close() {
    if (!done) {
      try {
        out.close();
        if (!draft.equals(target)) {
          Files.deleteIfExists(draft);
        }
      } catch (IOException e) {
        throw failure(e);
      }
    }
  }

  private UncheckedIOException failure(IOException cause) {
    return new UncheckedIOException("cannot write " + target + ": " + cause.getMessage(), cause);
  }
}
