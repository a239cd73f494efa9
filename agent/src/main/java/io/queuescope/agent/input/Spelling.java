package io.queuescope.agent.input;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;

/** Matches what users type against the words that are allowed. */
public final class Spelling {
  private static final int MOST_LISTED = 24;

  private Spelling() {}

  /** Whether two words differ at most in letter case and in the choice of dash or underscore. */
  public static boolean same(String one, String other) {
    return fold(one).equals(fold(other));
  }

  /** "did you mean 'x'?" if a word is close to {@code typed}, or else the list of words. */
  public static String advice(String typed, Collection<String> words) {
    String folded = fold(typed.length() > 64 ? typed.substring(0, 64) : typed);
    return words.stream()
        .filter(
            word ->
                distance(folded, fold(word))
                    <= Math.min(word.length() / 2, 1 + folded.length() / 4))
        .min(Comparator.comparingInt(word -> distance(folded, fold(word))))
        .map(word -> "did you mean '" + word + "'?")
        .orElseGet(
            () ->
                "expected one of "
                    + String.join(", ", words.stream().limit(MOST_LISTED).toList())
                    + (words.size() > MOST_LISTED ? ", ..." : ""));
  }

  private static String fold(String word) {
    return word.strip().toLowerCase(Locale.ROOT).replace('-', '_');
  }

  /** Levenshtein's edit distance. */
  private static int distance(String from, String to) {
    int[] row = new int[to.length() + 1];
    Arrays.setAll(row, j -> j);
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= to.length(); j++) {
        int substitute = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(substitute, 1 + Math.min(row[j], row[j - 1]));
      }
    }
    return row[to.length()];
  }
}
