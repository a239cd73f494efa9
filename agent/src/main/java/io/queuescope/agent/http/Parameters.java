package io.queuescope.agent.http;

import io.queuescope.agent.input.Spelling;
import io.queuescope.agent.input.Unit;
import io.queuescope.probe.input.InputException;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request's parameters. One that is unknown or wrong is an {@link InputException}. */
final class Parameters {
  private final Map<String, List<String>> given;

  Parameters(Map<String, List<String>> given, String... allowed) {
    this.given = given;
    given.keySet().forEach(typed -> oneOf("parameter", typed, List.of(allowed)));
  }

  boolean has(String name) {
    return given.containsKey(name);
  }

  /** The values of a parameter that may be repeated. */
  List<String> all(String name) {
    return given.getOrDefault(name, List.of());
  }

  @Nullable String text(String name) {
    if (all(name).size() > 1) {
      throw new InputException(name + ": may be given only once");
    }
    return has(name) ? all(name).get(0) : null;
  }

  String lowerCase(String name, String otherwise) {
    return (has(name) ? all(name).get(0) : otherwise).toLowerCase(Locale.ROOT);
  }

  String choice(String name, String otherwise, List<String> words) {
    return oneOf(name, lowerCase(name, otherwise), words);
  }

  int count(String name, int otherwise) {
    String digits = lowerCase(name, String.valueOf(otherwise));
    if (!digits.matches("\\d{1,9}")) {
      throw new InputException(
          name + ": '" + digits + "' is not a whole number from 0 to 999999999");
    }
    return Integer.parseInt(digits);
  }

  double seconds(String name, double otherwise) {
    String text = text(name);
    try {
      return text == null ? otherwise : Unit.SECONDS.parse(text);
    } catch (InputException e) {
      throw new InputException(name + ": " + e.getMessage());
    }
  }

  /** Seconds since 1970, from that number, from RFC 3339, or from a time ago such as -6h. */
  double instant(String name, double nowSeconds, double otherwise) {
    String text = text(name);
    if (text == null) {
      return otherwise;
    }
    try {
      if (text.contains(":")) {
        // The plus of a zone arrives as a space unless it was escaped.
        String zoned = text.strip().replaceFirst(" (?=\\d\\d:\\d\\d$)", "+").replace(' ', 'T');
        OffsetDateTime time = OffsetDateTime.parse(zoned);
        return (double) time.toEpochSecond() + time.getNano() / 1e9;
      }
      return text.startsWith("-")
          ? nowSeconds - Unit.SECONDS.parse(text.substring(1))
          : Unit.NUMBER.parse(text);
    } catch (DateTimeParseException | InputException e) {
      throw new InputException(
          name + ": '" + text + "' is not a time such as -6h, 1767225600 or 2026-01-01T00:00:00Z");
    }
  }

  private static String oneOf(String what, String typed, List<String> words) {
    if (!words.contains(typed)) {
      throw new InputException(
          "unknown " + what + " '" + typed + "'; " + Spelling.advice(typed, words));
    }
    return typed;
  }
}
