package dev.unknot.model;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;

/** Guesses which known word a mistyped one stands for. */
public final class Spelling {
  /** One slip is allowed for this many letters; more makes unrelated words look alike. */
  private static final int LETTERS_PER_SLIP = 3;

  /** A shorter word is part of too many others to mean any of them. */
  private static final int SHORTEST_FRAGMENT = 4;

  private Spelling() {}

  /** The first of the nearest words, if any is near. */
  public static Optional<String> nearest(String typed, Collection<String> known) {
    String word = fold(typed);
    int best = Math.max(1, word.length() / LETTERS_PER_SLIP) + 1;
    Optional<String> nearest = Optional.empty();
    for (String candidate : known) {
      if (Math.abs(candidate.length() - word.length()) < best) {
        int distance = distance(word, fold(candidate));
        if (distance < best) {
          best = distance;
          nearest = Optional.of(candidate);
        }
      }
    }
    if (nearest.isPresent() || word.length() < SHORTEST_FRAGMENT) {
      return nearest;
    }
    return known.stream().filter(candidate -> fold(candidate).contains(word)).findFirst();
  }

  /** A question that names the nearest word, or else the list of all. */
  public static String advice(String typed, Collection<String> known) {
    return nearest(typed, known)
        .map(word -> "did you mean `" + word + "`?")
        .orElseGet(() -> "choose from " + String.join(", ", known));
  }

  /** How an enum's constant is written in files and on the command line. */
  public static String of(Enum<?> constant) {
    return fold(constant.name());
  }

  private static String fold(String word) {
    return word.toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Insertions, deletions, replacements and swaps of neighbours each count as one. */
  private static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
