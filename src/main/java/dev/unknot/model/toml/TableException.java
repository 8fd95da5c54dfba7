package dev.unknot.model.toml;

/** A mistake in a table, with its line and what to do about it. The caller knows the file. */
public final class TableException extends Exception {
  private static final long serialVersionUID = 1;

  private final int line;

  TableException(int line, String cause, String remedy) {
    super(cause + "; " + remedy);
    this.line = line;
  }

  public int line() {
    return line;
  }
}
