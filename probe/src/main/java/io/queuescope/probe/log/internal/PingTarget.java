package io.queuescope.probe.log.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.OutcomeSink;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The runs of ping to one target, joined into one path. */
final class PingTarget {
  /** An echo's number has 16 bits, and then starts again. */
  static final int NUMBERS = 1 << 16;

  /** A number further back than this has wrapped round, or started again. */
  private static final int LONGEST_REORDERING = 4096;

  private static final long USUAL_INTERVAL_NS = 1_000_000_000;

  /** What the targets of one log share. */
  interface Log {
    /** Takes numbers that have no line, and refuses the log if they are too many. */
    void skip(long numbers);

    int mostHeldByARun();

    void passOn(OutcomeSink path, long sendNs, long roundTripNs, int sizeBytes);

    void warn(String warning);
  }

  private final Supplier<OutcomeSink> opener;
  private final Log log;
  private @Nullable OutcomeSink sink;
  private PingLine.Start start;
  private boolean headed;
  private @Nullable Echoes run;
  private long firstNumber;
  private long endOfLastRunNs;

  /** The path is opened at the first echo. */
  PingTarget(PingLine.Start start, Supplier<OutcomeSink> opener, Log log) {
    this.start = start;
    this.opener = opener;
    this.log = log;
  }

  boolean isPath() {
    return sink != null;
  }

  boolean isNameless() {
    return start.equals(PingLine.Start.NAMELESS);
  }

  String address() {
    return start.address();
  }

  /** Takes the address and the size of its next runs. */
  void describeAs(PingLine.Start latest) {
    start = latest;
  }

  void onHeading() {
    endRun();
    headed = true;
  }

  void onReply(PingLine.Reply reply) {
    // Runs that were joined without their headings show only by their numbers.
    if (run != null
        && reply.number() <= 1
        && !reply.marksDuplicate()
        && startsAgain(run, reply.number())) {
      endRun();
    }
    Echoes echoes = runWith(reply.number());
    boolean timed = reply.timeNs() != NO_TIME && reply.roundTripNs() != Echoes.UNTIMED;
    echoes.onReply(
        unwrapped(echoes, reply.number()),
        timed ? reply.timeNs() - reply.roundTripNs() : NO_TIME,
        reply.roundTripNs());
  }

  void onNoReply(int number) {
    Echoes echoes = runWith(number);
    echoes.sentThrough(unwrapped(echoes, number));
  }

  void onTotals(PingLine.Totals totals) {
    if (run == null && (!headed || totals.sent() == 0)) {
      return;
    }
    boolean whole = run == null || firstNumber <= 1;
    Echoes echoes = runWith(1);
    if (whole) {
      log.skip(firstNumber + totals.sent() - echoes.next());
      echoes.sentThrough(firstNumber + totals.sent() - 1);
      if (echoes.answeredInAll(totals.received())) {
        log.warn(
            "ping counted more replies than the log has lines for, as with -q, -f or an excerpt;"
                + " the loss is ping's own count, but when it happened is unknown");
      }
    }
    endRun(totals.durationNs() / Math.max(1, totals.sent() - 1));
  }

  void endRun() {
    endRun(0);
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
      log.warn(
          "the log has no times in the form of Linux's 'ping -D', so it starts in 1970"
              + (intervalNs > 0 ? "" : " and is taken to have one echo a second"));
    }
    endOfLastRunNs = Math.floorMod(run.finish(), Logs.LAST_SECOND * 1_000_000_000);
    run = null;
    headed = false;
  }

  private static boolean startsAgain(Echoes echoes, int number) {
    long ahead = Math.floorMod(number - echoes.next(), NUMBERS);
    return ahead > LONGEST_REORDERING
        && (echoes.next() > LONGEST_REORDERING || echoes.answered(number));
  }

  /** Linux counts from 1 and the others from 0. Without its heading, a log may start anywhere. */
  private Echoes runWith(int number) {
    if (run == null) {
      int sizeBytes = start.sizeBytes();
      OutcomeSink path = sink == null ? opener.get() : sink;
      sink = path;
      Echoes.Taker taker =
          (sendNs, roundTripNs) -> log.passOn(path, sendNs, roundTripNs, sizeBytes);
      firstNumber = headed ? Math.min(1, number) : number;
      run = new Echoes(path, taker, firstNumber, endOfLastRunNs, USUAL_INTERVAL_NS);
    }
    run.mostHeld = log.mostHeldByARun();
    return run;
  }

  private long unwrapped(Echoes echoes, int number) {
    long ahead = Math.floorMod(number - echoes.next(), NUMBERS);
    ahead -= ahead >= NUMBERS - LONGEST_REORDERING ? NUMBERS : 0;
    log.skip(ahead);
    return echoes.next() + ahead;
  }
}
