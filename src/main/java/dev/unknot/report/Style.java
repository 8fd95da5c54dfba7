package dev.unknot.report;

/** The few ways in which text stands out on a terminal. */
public enum Style {
  STRONG("1"),
  ERROR("1;31"),
  WARNING("1;35"),
  NOTE("1;36");

  private final String code;

  Style(String code) {
    this.code = code;
  }

  /** The style of a word such as "error". */
  public static Style ofLevel(String level) {
    return switch (level) {
      case "error" -> ERROR;
      case "warning" -> WARNING;
      default -> NOTE;
    };
  }

  /** The text made {@link Printable}, and in this style if colour is on. */
  public String paint(String text, boolean colour) {
    return colour ? "\033[" + code + "m" + Printable.of(text) + "\033[0m" : Printable.of(text);
  }
}
