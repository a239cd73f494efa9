package io.queuescope.agent.model;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A figure's name, split before its unit.
 *
 * @param unit with its leading underscore; empty for a count or a verdict
 */
public record GaugeName(String stem, String unit) {
  private static final Pattern UNIT =
      Pattern.compile("_((bytes_|packets_)?per_(second|byte)|ratio|seconds|bytes|packets)$");

  public static GaugeName of(String name) {
    Matcher unit = UNIT.matcher(name);
    return unit.find()
        ? new GaugeName(name.substring(0, unit.start()), unit.group())
        : new GaugeName(name, "");
  }

  /** The name of a related gauge. Prometheus wants the unit last. */
  public String with(String word) {
    return stem + "_" + word + unit;
  }
}
