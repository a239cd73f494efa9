package io.queuescope.probe.log.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One line of ping's output. Translations change its words, so the patterns hold on to what stays:
 * {@code icmp_seq}, the equals signs and the units. BSD's and BusyBox's ping differ no more.
 */
sealed interface PingLine {
  /** Ping's own lines are far shorter, and the patterns' work grows faster than the length. */
  int LONGEST_LINE = 512;

  Pattern START =
      Pattern.compile(
          "(?i)\\bPING6?(?:\\(.*-->)?\\s+([^\\s(]+)(?:\\s*\\(.*?(\\d{1,5})(?:\\(\\d+\\))? [^\\d()]+)?$");
  Pattern NUMBER = Pattern.compile("(?i)\\b(?:icmp_[sr]eq[= ]|seq=)(\\d{1,9})\\b");
  Pattern DELAY = Pattern.compile("(?i)[=<]\\s?(\\d{1,6}(?:[.,]\\d{1,6})?)\\s?(?:ms|мс|毫秒|ミリ秒)");
  Pattern TIME = Pattern.compile("^\\W{0,4}?((?:(?<=\\[)\\d{1,10}|\\d{10})[.,]\\d{1,9})[] ]");
  Pattern SENDER = Pattern.compile("(?i)\\b(\\d{1,5}) (?:bytes|octets) \\S+ (\\S+?)[:,]? ");
  Pattern TOTALS =
      Pattern.compile(
          "(?:^\\W{0,3}|\\s)(\\d{1,9}) [^\\d,]+, (\\d{1,9}) [^\\d,]+,.*%(?:.* (\\d{1,10}) ?ms)?");

  Pattern COLOUR = Pattern.compile("\\e\\[[\\d;?]*[A-Za-z]");
  Pattern TITLE = Pattern.compile("--- (.+) ---");
  Pattern IRTT = Pattern.compile("\\bseq=\\d+ rtt=\\S+ (?:rd|ipdv)=");

  /** What follows a name. */
  Pattern ADDRESS = Pattern.compile("\\(([\\da-f]*[.:][\\da-f.:]*(?:%\\w+)?)\\)");

  /** The heading of a run; {@code dataBytes} is -1 if it does not say. */
  record Start(String target, String address, int dataBytes) implements PingLine {
    static final Start NAMELESS = new Start("ping", "ping", -1);

    /** Takes the address from the {@code rest} of the line, unless the target is one itself. */
    static Start of(String target, String rest, int dataBytes) {
      Matcher address = ADDRESS.matcher(rest);
      return new Start(target, address.find() ? address.group(1) : target, dataBytes);
    }

    /** Of an echo, as a link carries it. */
    int sizeBytes() {
      return (dataBytes < 0 ? Logs.USUAL_PING_BYTES : dataBytes + Logs.HEADER_BYTES)
          + (address.contains(":") ? Logs.IPV6_EXTRA_BYTES : 0);
    }
  }

  /**
   * A reply at {@code timeNs}, which is {@code NO_TIME} without {@code -D} or {@code ts %.s}. One
   * that is too small to hold its send time is {@link Echoes#UNTIMED}.
   */
  record Reply(int number, long timeNs, long roundTripNs, boolean marksDuplicate, String line)
      implements PingLine {
    /** Who answered, and with how many bytes of ICMP. */
    Start start() {
      Matcher sender = SENDER.matcher(line);
      return sender.find()
          ? Start.of(
              sender.group(2),
              line.substring(sender.end()),
              Math.max(0, Integer.parseInt(sender.group(1)) - 8))
          : Start.NAMELESS;
    }
  }

  /** The line above the closing statistics. One of its words is the target. */
  record Title(List<String> words) implements PingLine {}

  /** A line of irtt's, which would pass for ping's. */
  record IrttReply() implements PingLine {}

  /** An error about a request, or word that it is still unanswered. */
  record NoReply(int number) implements PingLine {}

  /** The closing statistics; {@code durationNs} is 0 if they do not say. */
  record Totals(long sent, long received, long durationNs) implements PingLine {}

  static boolean occursIn(String text) {
    return text.lines()
        .map(PingLine::tidy)
        .anyMatch(
            line -> {
              PingLine parsed = parse(line);
              return parsed instanceof Reply
                  || parsed instanceof IrttReply
                  || (parsed instanceof Start start && start.dataBytes >= 0)
                  || WindowsPing.recognises(line);
            });
  }

  /**
   * The line without odd spaces, padding and a terminal's colours; empty if it is too long to be
   * ping's.
   */
  static String tidy(String text) {
    if (text.length() > LONGEST_LINE) {
      return "";
    }
    String plain = text.indexOf('\033') < 0 ? text : COLOUR.matcher(text).replaceAll("");
    return plain.replace('\u00A0', ' ').strip().trim();
  }

  /** Takes a {@link #tidy} line. Null if it is none of these. */
  static @Nullable PingLine parse(String line) {
    Matcher number = NUMBER.matcher(line);
    if (number.find()) {
      return numbered(line, Integer.parseInt(number.group(1)), number.end());
    }
    Matcher title = TITLE.matcher(line);
    if (title.find()) {
      return new Title(List.of(title.group(1).split(" ")));
    }
    Matcher totals = TOTALS.matcher(line);
    if (totals.find()) {
      return new Totals(
          Long.parseLong(totals.group(1)),
          Long.parseLong(totals.group(2)),
          totals.group(3) == null ? 0 : scaled(totals.group(3), 6));
    }
    Matcher start = START.matcher(line);
    if (start.find() && (start.group(2) != null || line.contains("-->"))) {
      return Start.of(
          start.group(1),
          line.substring(start.end(1)),
          start.group(2) == null ? -1 : Integer.parseInt(start.group(2)));
    }
    return null;
  }

  private static PingLine numbered(String line, int number, int numberEnd) {
    if (line.contains("ipdv=") && IRTT.matcher(line).find()) {
      return new IrttReply();
    }
    Matcher delay = DELAY.matcher(line);
    boolean timed = delay.find(numberEnd);
    if (!timed && !line.startsWith(" ttl=", numberEnd)) {
      return new NoReply(number);
    }
    long roundTripNs = timed ? scaled(delay.group(1), 6) : Echoes.UNTIMED;
    return new Reply(number, timeNs(line), roundTripNs, line.contains("DUP!"), line);
  }

  private static long timeNs(String line) {
    Matcher time = TIME.matcher(line);
    if (!time.find()) {
      return NO_TIME;
    }
    String seconds = time.group(1).replace(',', '.');
    return Double.parseDouble(seconds) < Logs.LAST_SECOND ? scaled(seconds, 9) : NO_TIME;
  }

  private static long scaled(String decimal, int places) {
    return new BigDecimal(decimal.replace(',', '.')).movePointRight(places).longValue();
  }
}
