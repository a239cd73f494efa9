package io.queuescope.probe.log.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the lines of Windows' ping, which prints one for each echo and no numbers. In every
 * language a reply has a time, and a failure is a sentence.
 */
final class WindowsPing {
  private static final String ADDRESS =
      "(?<![\\w.:])(\\d{1,3}(?:\\.\\d{1,3}){3}"
          + "|(?:[\\da-f:]{0,30}::[\\da-f:]{0,30}|[\\da-f]{1,4}(?::[\\da-f]{1,4}){7})(?:%\\d+)?)";

  private static final Pattern HEADING =
      Pattern.compile("(?:(\\S+) \\[)?" + ADDRESS + "]? .*?(?<= )(\\d{1,5}) \\D+[:：]$");

  /** The unit may be in a code page that cannot be read. Over IPv6 there is no size and no TTL. */
  private static final Pattern REPLY =
      Pattern.compile(
          ADDRESS
              + "\\D{0,20}?[:：] (?:\\D+=(\\d{1,5}) )?[^\\d=]+([=<]) ?(\\d{1,6}) ?[^\\s\\d]{1,4}"
              + "(?: TTL=\\d+)?$");

  private static final Pattern STATISTICS = Pattern.compile(ADDRESS + "\\D*[:：]$");
  private static final Pattern FAILURE = Pattern.compile("[^=%]+[.。]");

  /** What "under a millisecond" counts as. */
  private static final long BELOW_ONE_NS = 500_000;

  private boolean inRun;
  private boolean summedUp;
  private int number;
  private int doubtedFailures;

  static boolean recognises(String line) {
    return REPLY.matcher(line).find()
        || (line.toLowerCase(Locale.ROOT).contains("ping") && HEADING.matcher(line).find());
  }

  /** Another kind of ping has the log from here on. */
  void end() {
    inRun = false;
  }

  /** What a line says, in the terms of the other pings. */
  List<PingLine> parse(String line) {
    Matcher reply = REPLY.matcher(line);
    if (reply.find()) {
      PingLine.Start start = inRun ? null : start(reply.group(1), reply.group(1), reply.group(2));
      // Control-Break sums up and goes on. Only a further reply shows that it did.
      number += doubtedFailures + 1;
      doubtedFailures = 0;
      summedUp = false;
      long roundTripNs =
          reply.group(3).equals("<") ? BELOW_ONE_NS : 1_000_000 * Long.parseLong(reply.group(4));
      PingLine answered =
          new PingLine.Reply(number % PingTarget.NUMBERS, NO_TIME, roundTripNs, false, line);
      return start == null ? List.of(answered) : List.of(start, answered);
    }
    Matcher heading = HEADING.matcher(line);
    if (heading.find()) {
      return List.of(start(heading.group(1), heading.group(2), heading.group(3)));
    }
    if (!inRun || !FAILURE.matcher(line).matches()) {
      summedUp |= STATISTICS.matcher(line).find();
      return List.of();
    }
    if (summedUp) {
      doubtedFailures++;
      return List.of();
    }
    return List.of(new PingLine.NoReply(++number % PingTarget.NUMBERS));
  }

  private PingLine.Start start(@Nullable String name, String address, @Nullable String dataBytes) {
    inRun = true;
    summedUp = false;
    number = 0;
    doubtedFailures = 0;
    return new PingLine.Start(
        name == null ? address : name,
        address,
        dataBytes == null ? -1 : Integer.parseInt(dataBytes));
  }
}
