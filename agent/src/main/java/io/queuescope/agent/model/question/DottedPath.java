package io.queuescope.agent.model.question;

import io.queuescope.agent.input.Spelling;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;

/** Follows a path such as {@code links.*.capacity}. Users' names may have dots of their own. */
final class DottedPath {
  /** A name to enter, and what is left of the path. */
  record Step(String name, String rest) {}

  private DottedPath() {}

  /** The longest name that starts the path, or all of them for a star. Empty if none does. */
  static List<Step> steps(String path, List<String> names) {
    if (path.equals("*") || path.startsWith("*.")) {
      return names.stream().map(name -> new Step(name, rest(path, "*"))).toList();
    }
    return longest(path, names, String::equals)
        .or(() -> longest(path, names, Spelling::same))
        .stream()
        .map(name -> new Step(name, rest(path, name)))
        .toList();
  }

  static String complaint(String path, List<String> names) {
    String first = path.split("\\.", -1)[0];
    return "has no '" + first + "'" + (names.isEmpty() ? "" : "; " + Spelling.advice(first, names));
  }

  private static Optional<String> longest(
      String path, List<String> names, BiPredicate<String, String> same) {
    return names.stream()
        .filter(name -> (path + ".").startsWith(".", name.length()))
        .filter(name -> same.test(name, path.substring(0, name.length())))
        .max(Comparator.comparingInt(String::length));
  }

  private static String rest(String path, String name) {
    return path.substring(Math.min(path.length(), name.length() + 1));
  }
}
