package io.queuescope.agent.input;

import io.queuescope.probe.input.TextEncoding;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.ScalarEvent;

/** Refuses valid YAML that is unlikely to say what its writer meant. */
final class Slips {
  private static final Pattern DIGITS = Pattern.compile("[-+]?\\d+");
  private static final Pattern STARTS_WITH_DIGIT = Pattern.compile("\\d.*");
  private static final Pattern END_OF_NUMBER = Pattern.compile("\\d+ ?[a-df-zA-DF-Z/].*|0\\d+");
  private static final Pattern SPACED_NUMBERS = Pattern.compile("\\d{3,}+( \\d{3})++");
  private static final Pattern NO_BREAK_SEPARATOR = Pattern.compile(" *+(-|[^#:]*+:)\u00a0");
  private static final String CURLY_QUOTES = "\u2018\u2019\u201c\u201d\u201e";

  private Slips() {}

  static void checkText(ScalarEvent scalar, Place place) {
    String text = scalar.getValue();
    // A legacy code page does no harm in a comment, but a name would be silently misread.
    if (text.indexOf(TextEncoding.UNDECODABLE) >= 0) {
      throw place.error("'" + text + "' is in an unknown encoding: save the file as UTF-8");
    }
    // Each would be written as "?", so that two names could become one series.
    if (text.codePoints().anyMatch(point -> Character.getType(point) == Character.SURROGATE)) {
      throw place.error("an escape from \\ud800 to \\udfff is only half of a character");
    }
    if (scalar.isPlain() && text.startsWith("\u00a0")) {
      throw place.error("a no-break space stands before '" + text + "': use ordinary spaces");
    }
    if (scalar.isPlain() && !text.isEmpty() && CURLY_QUOTES.indexOf(text.charAt(0)) >= 0) {
      throw place.error(text + " starts with a curly quote: use straight ones");
    }
  }

  /**
   * Where YAML needs a space, a no-break one is text, and the parser fails a line or more later.
   */
  static void checkSpacesUpTo(int failedLine, String text, String file) {
    List<String> lines = text.lines().limit(failedLine).toList();
    for (int line = 0; line < lines.size(); line++) {
      if (NO_BREAK_SEPARATOR.matcher(lines.get(line)).lookingAt()) {
        throw Place.root(file, line + 1)
            .error("a no-break space follows ':' or '-': use an ordinary space");
      }
    }
  }

  /** In {rate: 2,5} YAML sees a key 5 without a value. */
  static void checkEntry(String key, Node value) {
    if (value.isEmpty() && STARTS_WITH_DIGIT.matcher(key).matches()) {
      throw value.error(
          "a comma inside {...} ends a value: write numbers with a decimal point and no grouping");
    }
  }

  /**
   * In [1,500B] or [0,5, 0,25] YAML sees more items than the writer meant, and in [100 200] fewer.
   * [1,2,3] stays a list.
   */
  static final class InList {
    private final Place place;
    private @Nullable ScalarEvent left;
    private boolean tight;
    private boolean doubtful;

    InList(Place place) {
      this.place = place;
    }

    void see(Event item) {
      ScalarEvent right = item instanceof ScalarEvent scalar ? scalar : null;
      if (right != null && right.isPlain() && SPACED_NUMBERS.matcher(right.getValue()).matches()) {
        throw place.error(
            "'" + right.getValue() + "' is ambiguous in a list: add commas, or remove the spaces");
      }
      if (left != null && right != null) {
        compare(left, right);
      }
      left = right;
    }

    private void compare(ScalarEvent first, ScalarEvent second) {
      boolean adjacent = second.getStartMark().getIndex() == first.getEndMark().getIndex() + 1;
      boolean splitNumber =
          adjacent
              && first.isPlain()
              && second.isPlain()
              && DIGITS.matcher(first.getValue()).matches()
              && STARTS_WITH_DIGIT.matcher(second.getValue()).matches();
      tight |= splitNumber;
      doubtful |=
          (!adjacent && first.getEndMark().getLine() == second.getStartMark().getLine())
              || (splitNumber
                  && !first.getValue().equals("0")
                  && END_OF_NUMBER.matcher(second.getValue()).matches());
      if (tight && doubtful) {
        throw place.error(
            "a comma between digits is ambiguous in a list: use decimal points, and a space after each comma");
      }
    }
  }
}
