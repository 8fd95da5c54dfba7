package dev.unknot.llvm;

/** The fault lies with one module, and others can still be lowered. The message is a phrase. */
public final class BadModuleException extends Exception {
  BadModuleException(String reason) {
    super(reason);
  }
}
