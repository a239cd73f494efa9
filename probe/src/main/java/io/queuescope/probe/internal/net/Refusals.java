package io.queuescope.probe.internal.net;

/** Sorts the system's words for a refused send or connection, which is all that Java passes on. */
public final class Refusals {
  private Refusals() {}

  /** The finding's code for {@code reason}, or {@code otherwise} if it names no known cause. */
  public static String code(String reason, String otherwise) {
    if (reason.contains("unreachable") || reason.contains("No route")) {
      return "no_route";
    }
    return forbidden(reason) ? "prohibited" : otherwise;
  }

  static boolean forbidden(String reason) {
    return reason.contains("not permitted") || reason.contains("denied");
  }
}
