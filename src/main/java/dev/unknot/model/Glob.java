package dev.unknot.model;

import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A pattern in which {@code *} and {@code ?} match within one folder's name, and {@code **} across
 * folders.
 */
public final class Glob {
  private static final Pattern PIECE = Pattern.compile("\\*\\*/|\\*+|\\?|[^*?]+");

  private final String text;
  private final Pattern pattern;

  public Glob(String text) {
    this.text = text;
    pattern =
        Pattern.compile(
            PIECE
                .matcher(text)
                .results()
                .map(piece -> translate(piece.group()))
                .collect(Collectors.joining()),
            Pattern.DOTALL);
  }

  private static String translate(String piece) {
    return switch (piece) {
      case "**/" -> "(?:.*/)?";
      case "*" -> "[^/]*";
      case "?" -> "[^/]";
      default -> piece.startsWith("**") ? ".*" : Pattern.quote(piece);
    };
  }

  public boolean matches(String name) {
    return pattern.matcher(name).matches();
  }

  /** Whether a path matches, or one of the folders that it lies in. */
  public boolean covers(String path) {
    int slash = path.lastIndexOf('/');
    return matches(path) || (slash > 0 && covers(path.substring(0, slash)));
  }

  @Override
  public String toString() {
    return text;
  }
}
