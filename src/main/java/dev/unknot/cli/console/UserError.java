package dev.unknot.cli.console;

/** A failure that the user can put right. The message gives the cause and the remedy. */
public final class UserError extends Exception {
  private static final long serialVersionUID = 1;

  private final String place;

  public UserError(String message) {
    this(Console.PROGRAM, message);
  }

  /** {@code place} is a file, or a file and line, for an editor to jump to. */
  public UserError(String place, String message) {
    super(message);
    this.place = place;
  }

  String place() {
    return place;
  }
}
