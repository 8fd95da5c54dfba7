package dev.unknot.frontend.llvm;

/** One module could not be lowered, and others still can. The message is a phrase. */
public final class BadModuleException extends Exception {
  private final boolean exhausted;

  private BadModuleException(String reason, boolean exhausted) {
    super(reason);
    this.exhausted = exhausted;
  }

  public static BadModuleException invalid(String reason) {
    return new BadModuleException(reason, false);
  }

  static BadModuleException exhausted(String reason) {
    return new BadModuleException(reason, true);
  }

  /** Whether time or memory ran out, which a sound module on a busy machine can also cause. */
  public boolean isExhaustion() {
    return exhausted;
  }
}
