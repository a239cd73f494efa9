package io.queuescope.agent.history;

import org.jspecify.annotations.Nullable;

/**
 * Something that happened, as the API shows it.
 *
 * @param path null for an event of the agent itself
 * @param kind one of the constants here
 * @param state the path's new state, where it changed
 */
public record Event(
    double timeSeconds, @Nullable String path, String kind, @Nullable String state, String text) {
  public static final String STATE = "state";
  public static final String ROUTE = "route";
  public static final String CAPACITY = "capacity";
  public static final String START = "start";
  public static final String RELOAD = "reload";
  public static final String STORAGE = "storage";

  /** A refusal may quote a user's file, and the store's size must not depend on that. */
  private static final int LONGEST_TEXT = 1000;

  public Event {
    text = text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) + "..." : text;
  }

  String logLine() {
    return (path == null ? "" : "path " + path + ": ")
        + (state == null ? "" : "now " + state + ": ")
        + text;
  }
}
