package io.queuescope.agent.output;

import java.util.regex.Pattern;

/** Fits text to a terminal, and keeps users' text from acting on it. */
public final class Terminal {
  private static final Pattern CONTROLS =
      Pattern.compile("[\\p{Cc}\\u2028\\u2029\\u202a-\\u202e\\u2066-\\u2069]");

  /** One less than the usual width, at which some terminals already wrap. */
  static final int COLUMNS = 79;

  private Terminal() {}

  /** {@code text} after {@code lead}, broken between words, with further lines indented as far. */
  public static String paragraph(String lead, String text) {
    StringBuilder lines = new StringBuilder(lead);
    int column = lead.length();
    // A number keeps its unit.
    for (String word : printable(text).split("(?<![0-9]) ", -1)) {
      if (column > lead.length()) {
        boolean fits = column + 1 + word.length() <= COLUMNS;
        lines.append(fits ? " " : "\n" + " ".repeat(lead.length()));
        column = fits ? column + 1 : lead.length();
      }
      lines.append(word);
      column += word.length();
    }
    return lines.append('\n').toString();
  }

  /** {@code text} on one line, with a space for each control character. */
  public static String printable(String text) {
    return CONTROLS.matcher(text).replaceAll(" ");
  }
}
