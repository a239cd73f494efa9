package io.queuescope.agent.input;

/** Reads a bare number, where an address to listen on is expected, as a port. */
public final class BarePort {
  private BarePort() {}

  /** For a reflector, which is of no use unless other hosts reach it. */
  public static String onEveryAddress(String text) {
    return on("", text);
  }

  /** For HTTP, which nobody should open to a network without saying so. */
  public static String onLoopback(String text) {
    return on("127.0.0.1", text);
  }

  private static String on(String host, String text) {
    return text.strip().matches("[0-9]+") ? host + ":" + text.strip() : text;
  }
}
