package io.queuescope.agent.output;

import java.util.regex.Pattern;

/** Keeps users' text from acting on a terminal. */
public final class Terminal {
  private static final Pattern CONTROLS =
      Pattern.compile("[\\p{Cc}\\u2028\\u2029\\u202a-\\u202e\\u2066-\\u2069]");

  private Terminal() {}

  /** {@code text} on one line, with a space for each control character. */
  public static String printable(String text) {
    return CONTROLS.matcher(text).replaceAll(" ");
  }
}
