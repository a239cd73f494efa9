package io.queuescope.agent.model.measured;

import io.queuescope.probe.input.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What stands between <code>${</code> and <code>}</code>: names of figures and plain numbers,
 * joined by + - * / and brackets.
 */
final class Formula {
  private static final Pattern NAME = Pattern.compile("[a-z_][a-z0-9_.]*");
  private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)(e[-+]?\\d+)?");

  private interface Term {
    double of(ToDoubleFunction<String> figures);
  }

  private final String text;
  private final List<String> names = new ArrayList<>();
  private final Term whole;
  private int next;

  /** Parses a formula whose length, and so depth, the caller has bounded. */
  Formula(String typed) {
    text = typed.strip().toLowerCase(Locale.ROOT);
    whole = sum();
    if (next < text.length()) {
      throw unexpected();
    }
  }

  List<String> names() {
    return names;
  }

  /** Whether it is one figure and nothing else. */
  boolean isName() {
    return names.equals(List.of(text));
  }

  double value(ToDoubleFunction<String> figures) {
    return whole.of(figures);
  }

  @Override
  public String toString() {
    return "${" + text + "}";
  }

  private Term sum() {
    Term sum = product();
    while (true) {
      Term left = sum;
      boolean plus = take('+');
      if (!plus && !take('-')) {
        return sum;
      }
      Term right = product();
      sum = figures -> left.of(figures) + (plus ? 1 : -1) * right.of(figures);
    }
  }

  private Term product() {
    Term product = factor();
    while (true) {
      Term left = product;
      boolean times = take('*');
      if (!times && !take('/')) {
        return product;
      }
      Term right = factor();
      product =
          figures ->
              times ? left.of(figures) * right.of(figures) : left.of(figures) / right.of(figures);
    }
  }

  private Term factor() {
    if (take('(')) {
      Term inner = sum();
      if (!take(')')) {
        throw unexpected();
      }
      return inner;
    }
    Matcher name = NAME.matcher(text).region(next, text.length());
    if (name.lookingAt()) {
      String figure = name.group();
      next = name.end();
      names.add(figure);
      return figures -> figures.applyAsDouble(figure);
    }
    Matcher number = NUMBER.matcher(text).region(next, text.length());
    if (!number.lookingAt()) {
      throw unexpected();
    }
    double constant = Double.parseDouble(number.group());
    next = number.end();
    return figures -> constant;
  }

  private boolean take(char symbol) {
    while (next < text.length() && Character.isWhitespace(text.charAt(next))) {
      next++;
    }
    boolean found = next < text.length() && text.charAt(next) == symbol;
    next += found ? 1 : 0;
    return found;
  }

  private InputException unexpected() {
    return new InputException(
        this
            + (next < text.length()
                ? ": '" + text.substring(next) + "' is unexpected"
                : " ends early")
            + "; write figures and numbers, with a decimal point and no unit, joined by + - * /");
  }
}
