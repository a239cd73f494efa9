package io.queuescope.probe.log.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.passive.internal.PathSinks;
import io.queuescope.probe.trace.internal.TextLines;
import java.io.IOException;
import java.io.Reader;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Reads ping's output: one run or many, with a path for each target. */
final class PingLog {
  private static final int MOST_TARGETS = 1024;
  private static final int NUMBERS = 1 << 16;

  /** A number further back than this has wrapped round, or started again. */
  private static final int LONGEST_REORDERING = 4096;

  private static final long USUAL_INTERVAL_NS = 1_000_000_000;

  private final TextLines lines;
  private final PathSinks sinks;
  private final Map<String, OutcomeSink> sinkOfTarget = new HashMap<>();
  private final ProbeOutcome outcome = new ProbeOutcome();
  private final WindowsPing windows = new WindowsPing();
  private final Set<String> warnings = new LinkedHashSet<>();
  private PingLine.@Nullable Start heading;
  private boolean headed;
  private @Nullable Echoes run;
  private long firstNumber;
  private long endOfLastRunNs;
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
    log.endRun(0);
    if (log.sinkOfTarget.isEmpty()) {
      throw new InputException(name + ": ping's log has neither a reply nor closing statistics");
    }
    if (cutOff.getAsBoolean()) {
      log.warnings.add("the file is cut off; the report covers the lines before the cut");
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
      endRun(0);
      heading = start;
      headed = true;
    } else if (line instanceof PingLine.Reply reply) {
      onReply(reply);
    } else if (line instanceof PingLine.NoReply missing) {
      Echoes echoes = runWith(missing.number());
      echoes.sentThrough(unwrapped(echoes, missing.number()));
    } else if (line instanceof PingLine.Totals totals) {
      onTotals(totals);
    }
  }

  private void onReply(PingLine.Reply reply) {
    heading = heading == null ? reply.start() : heading;
    // Runs that were joined without their headings show only by their numbers.
    if (run != null
        && reply.number() <= 1
        && !reply.marksDuplicate()
        && startsAgain(run, reply.number())) {
      endRun(0);
    }
    Echoes echoes = runWith(reply.number());
    long sentNs = reply.timeNs() == NO_TIME ? NO_TIME : reply.timeNs() - reply.roundTripNs();
    echoes.onReply(unwrapped(echoes, reply.number()), sentNs, reply.roundTripNs());
  }

  private static boolean startsAgain(Echoes echoes, int number) {
    long ahead = Math.floorMod(number - echoes.next(), NUMBERS);
    return ahead > LONGEST_REORDERING
        && (echoes.next() > LONGEST_REORDERING || echoes.answered(number));
  }

  private void onTotals(PingLine.Totals totals) {
    if (run == null && (!headed || totals.sent() == 0)) {
      return;
    }
    boolean whole = run == null || firstNumber <= 1;
    Echoes echoes = runWith(1);
    if (whole) {
      spend(firstNumber + totals.sent() - echoes.next());
      echoes.sentThrough(firstNumber + totals.sent() - 1);
    }
    endRun(totals.durationNs() / Math.max(1, totals.sent() - 1));
  }

  /** Takes the interval that the closing statistics give, or 0. */
  private void endRun(long intervalNs) {
    if (run == null) {
      return;
    }
    if (intervalNs > 0) {
      run.intervalNs = Math.min(intervalNs, Logs.LONGEST_DELAY_NS);
    }
    if (!run.timed()) {
      warnings.add(
          "the log has no times, so it starts in 1970"
              + (intervalNs > 0 ? "" : " and is taken to have one echo a second")
              + "; Linux's 'ping -D' logs them");
    }
    endOfLastRunNs = Math.floorMod(run.finish(), Logs.LAST_SECOND * 1_000_000_000);
    run = null;
    headed = false;
  }

  /** Linux counts from 1 and the others from 0. Without its heading, a log may start anywhere. */
  private Echoes runWith(int number) {
    if (run == null) {
      PingLine.Start start = heading == null ? new PingLine.Start("ping", -1) : heading;
      int v4Bytes =
          start.dataBytes() < 0 ? Logs.USUAL_PING_BYTES : start.dataBytes() + Logs.HEADER_BYTES;
      int sizeBytes = v4Bytes + (start.ipv6() ? Logs.IPV6_EXTRA_BYTES : 0);
      OutcomeSink sink = sink(start.target());
      Echoes.Taker taker =
          (sendNs, roundTripNs) ->
              sink.onOutcome(Echoes.describe(outcome, sendNs, roundTripNs, sizeBytes));
      firstNumber = headed ? Math.min(1, number) : number;
      run = new Echoes(sink, taker, firstNumber, endOfLastRunNs, USUAL_INTERVAL_NS);
    }
    return run;
  }

  private long unwrapped(Echoes echoes, int number) {
    long ahead = Math.floorMod(number - echoes.next(), NUMBERS);
    ahead -= ahead >= NUMBERS - LONGEST_REORDERING ? NUMBERS : 0;
    spend(ahead);
    return echoes.next() + ahead;
  }

  private void spend(long skipped) {
    maySkip -= Math.max(0, skipped);
    if (maySkip < 0) {
      throw lines.refusal(
          "the log skips more than "
              + Logs.MOST_SKIPPED_AT_START
              + " numbers in all, so it is damaged or mixes several pings");
    }
  }

  private OutcomeSink sink(String target) {
    if (sinkOfTarget.size() == MOST_TARGETS && !sinkOfTarget.containsKey(target)) {
      throw lines.refusal("the log has more than " + MOST_TARGETS + " targets");
    }
    return sinkOfTarget.computeIfAbsent(
        target,
        unused ->
            sinks.start(
                target,
                new PathSource("icmp", "log", false, Map.of("tool", "ping", "target", target))));
  }
}
