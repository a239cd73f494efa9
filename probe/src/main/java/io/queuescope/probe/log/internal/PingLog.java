package io.queuescope.probe.log.internal;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathSource;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.passive.internal.PathSinks;
import io.queuescope.probe.trace.internal.TextLines;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads ping's output, and hands each line to the target that it is about. Runs may follow each
 * other, or be mixed because several pings wrote to one file.
 */
final class PingLog implements PingTarget.Log {
  private static final int MOST_TARGETS = 1024;

  private final TextLines lines;
  private final PathSinks sinks;
  private final Map<String, PingTarget> byName = new LinkedHashMap<>();
  private final Map<String, PingTarget> byAddress = new HashMap<>();
  private final SideBySide inOrder = new SideBySide();
  private final WindowsPing windows = new WindowsPing();
  private final Set<String> warnings = new LinkedHashSet<>();

  /** Those whose closing statistics have had their title, but not yet their counts. */
  private final List<PingTarget> summingUp = new ArrayList<>();

  private int countsDue;

  /** The one that a line is about unless it says otherwise. */
  private @Nullable PingTarget current;

  private boolean anyHeading;
  private boolean mixed;
  private long maySkip = Logs.MOST_SKIPPED_AT_START;

  private PingLog(TextLines lines, PathSinks sinks) {
    this.lines = lines;
    this.sinks = sinks;
  }

  static List<String> read(String name, Reader in, BooleanSupplier cutOff, PathSinks sinks)
      throws IOException {
    PingLog log = new PingLog(new TextLines(name, in), sinks);
    while (log.lines.advance()) {
      log.readLine(PingLine.tidy(log.lines.text()));
    }
    log.byName.values().forEach(PingTarget::endRun);
    log.inOrder.passOn();
    if (log.byName.values().stream().noneMatch(PingTarget::isPath)) {
      throw new InputException(name + ": ping's log has neither a reply nor closing statistics");
    }
    if (cutOff.getAsBoolean()) {
      log.warn("the file is cut off; the report covers the lines before the cut");
    }
    return List.copyOf(log.warnings);
  }

  private void readLine(String text) {
    maySkip += Logs.MOST_SKIPPED_PER_ENTRY;
    PingLine line = PingLine.parse(text);
    if (line == null) {
      windows.parse(text).forEach(this::take);
    } else {
      windows.end();
      take(line);
    }
  }

  private void take(PingLine line) {
    if (line instanceof PingLine.Start start) {
      anyHeading = true;
      summingUp.clear();
      countsDue = 0;
      current = target(start);
      current.onHeading();
    } else if (line instanceof PingLine.Reply reply) {
      sender(reply).onReply(reply);
    } else if (line instanceof PingLine.NoReply missing && !mixed) {
      // It names no target. Among mixed runs, the gap in the numbers must tell.
      current = current == null ? target(PingLine.Start.NAMELESS) : current;
      current.onNoReply(missing.number());
    } else if (line instanceof PingLine.Title title) {
      onTitle(title);
    } else if (line instanceof PingLine.Totals totals) {
      onTotals(totals);
    } else if (line instanceof PingLine.IrttReply) {
      throw lines.refusal(
          "this is irtt's screen output, which has no send times; replay the file that its -o writes");
    }
  }

  private PingTarget sender(PingLine.Reply reply) {
    if (current != null && (reply.marksDuplicate() || (anyHeading && byName.size() == 1))) {
      return current;
    }
    PingLine.Start own = reply.start();
    PingTarget known = byAddress.get(own.address());
    // After a heading, a stranger's reply is to a broadcast, or comes through a translator.
    if (current != null && known == null && (anyHeading || current.isNameless())) {
      return current;
    }
    PingTarget sender = known == null ? target(own) : known;
    mixed |= known != null && !sender.equals(current);
    current = anyHeading ? current : sender;
    return sender;
  }

  private void onTitle(PingLine.Title title) {
    for (String word : title.words()) {
      PingTarget named = byName.get(word);
      if (named != null && !summingUp.contains(named)) {
        summingUp.add(named);
        countsDue++;
        return;
      }
    }
  }

  /** Counts that could be either of two runs' are left out. */
  private void onTotals(PingLine.Totals totals) {
    if (summingUp.size() == 1) {
      summingUp.get(0).onTotals(totals);
    } else if (summingUp.isEmpty() && current != null && !mixed) {
      current.onTotals(totals);
    }
    countsDue = Math.max(0, countsDue - 1);
    if (countsDue == 0) {
      summingUp.clear();
    }
  }

  private PingTarget target(PingLine.Start start) {
    String name = start.target();
    if (byName.size() == MOST_TARGETS && !byName.containsKey(name)) {
      throw lines.refusal("the log has more than " + MOST_TARGETS + " targets");
    }
    PathSource source =
        new PathSource("icmp", "log", false, Map.of("tool", "ping", "target", name));
    PingTarget target =
        byName.computeIfAbsent(
            name, unused -> new PingTarget(start, () -> sinks.start(name, source), this));
    byAddress.remove(target.address(), target);
    target.describeAs(start);
    byAddress.put(start.address(), target);
    return target;
  }

  @Override
  public void skip(long numbers) {
    maySkip -= Math.max(0, numbers);
    if (maySkip < 0) {
      throw lines.refusal(
          "the log skips more than "
              + Logs.MOST_SKIPPED_AT_START
              + " numbers in all, so it is damaged or mixes several pings");
    }
  }

  @Override
  public int mostHeldByARun() {
    return Echoes.MOST_HELD / byName.size();
  }

  @Override
  public void passOn(OutcomeSink path, long sendNs, long roundTripNs, int sizeBytes) {
    inOrder.add(path, sendNs, roundTripNs, sizeBytes);
    if (byName.size() == 1) {
      inOrder.passOn();
    }
  }

  @Override
  public void warn(String warning) {
    warnings.add(warning);
  }
}
