package io.queuescope.probe.live;

import io.queuescope.probe.input.InputException;
import java.util.Locale;
import java.util.stream.IntStream;

/** The code points of DiffServ, by number or by their names in IANA's registry. */
public final class Dscp {
  private static final int HIGHEST = 63;

  private Dscp() {}

  /**
   * Reads {@code 46}, {@code 0x2e}, {@code EF}, {@code af41} and the like.
   *
   * @throws InputException if the text is no DSCP
   */
  public static int parse(String text) {
    String wanted = text.strip().toUpperCase(Locale.ROOT);
    String name =
        switch (wanted) {
          case "BE", "DF", "DEFAULT" -> "CS0";
          case "VA" -> "VOICE-ADMIT";
          default -> wanted;
        };
    int number =
        name.matches("\\+?[0-9]{1,9}")
            ? Integer.parseInt(name)
            : name.matches("0X[0-9A-F]{1,2}") ? Integer.parseInt(name.substring(2), 16) : -1;
    return IntStream.rangeClosed(0, HIGHEST)
        .filter(dscp -> dscp == number || name.equals(name(dscp)))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "the DSCP must be from 0 to 63, or a name such as EF, AF41 or CS1"));
  }

  /** For people: {@code EF (46)}, or the bare number of one that has no name. */
  public static String describe(int dscp) {
    String name = name(dscp);
    return dscp == 0 || Character.isDigit(name.charAt(0)) ? "" + dscp : name + " (" + dscp + ")";
  }

  private static String name(int dscp) {
    int precedence = dscp / 8;
    if (dscp % 8 == 0) {
      return "CS" + precedence;
    }
    if (dscp % 2 == 0 && precedence >= 1 && precedence <= 4) {
      return "AF" + precedence + dscp % 8 / 2;
    }
    return switch (dscp) {
      case 1 -> "LE";
      case 44 -> "VOICE-ADMIT";
      case 46 -> "EF";
      default -> String.valueOf(dscp);
    };
  }
}
