package dev.unknot.ir;

/**
 * What a value of a {@link Body} is. Pointers and integers are alike: casts between them vanish,
 * and a field is a byte offset.
 */
public enum Op {
  /** The parameter whose index is the immediate. */
  PARAMETER,
  /** The immediate: sign-extended, except that a one-bit value is 0 or 1. Null is 0. */
  CONSTANT,
  /** The address of the unit's symbol whose index is the immediate. */
  SYMBOL,
  /** A value about which nothing is known, such as a float, undef or a landing pad. */
  UNKNOWN,
  /** A stack object whose size is the immediate, or 0 if that varies. */
  ALLOCA,
  /** (address). The immediate is the size in bytes. */
  LOAD,
  /** (address, value). The immediate is the size in bytes. */
  STORE,
  /** (address, value): exchange, compare-exchange or read-modify-write. Sized like a store. */
  ATOMIC,
  /** (target, source, length): memcpy and memmove. */
  COPY,
  /** (target, byte, length): memset. */
  FILL,
  /** (base) plus the immediate. */
  OFFSET,
  /** (base, index): base plus the sign-extended index times the immediate. */
  INDEX,
  ADD,
  SUB,
  MUL,
  SDIV,
  UDIV,
  SREM,
  UREM,
  AND,
  OR,
  XOR,
  SHL,
  LSHR,
  ASHR,
  EQ,
  NE,
  SLT,
  SLE,
  ULT,
  ULE,
  ZEXT,
  SEXT,
  TRUNC,
  /** (condition, if true, if false). */
  SELECT,
  /** One operand for each of the block's predecessors, in their order. */
  PHI,
  /**
   * An aggregate or vector built from, or a part taken out of, its operands. The immediate is the
   * member that is set or taken, counted from 1; or {@link #ALL_MEMBERS}; or 0 if that is not
   * known.
   */
  AGGREGATE,
  /** (callee, arguments...). The immediate is the {@linkplain Symbol#signature signature}. */
  CALL,
  /** Goes to any one of the block's successors; usually there is one. */
  JUMP,
  /** (condition): to the first successor if it is 1, else to the second. */
  BRANCH,
  /** (value, constants...): to successor i if the value equals operand i, else to successor 0. */
  SWITCH,
  /** Directly follows a call: to the first successor if it returns, to the second if it throws. */
  INVOKE,
  /** () or (value). */
  RETURN,
  /** Passes an exception on to the caller. */
  RESUME,
  UNREACHABLE;

  /** The immediate of an {@link #AGGREGATE} whose operands are its members, in order. */
  public static final long ALL_MEMBERS = -1;

  /** Whether this computes an integer or a truth value from two operands of one width. */
  public boolean isBinary() {
    return compareTo(ADD) >= 0 && compareTo(ULE) <= 0;
  }

  public boolean isComparison() {
    return compareTo(EQ) >= 0 && compareTo(ULE) <= 0;
  }

  public boolean isCast() {
    return this == ZEXT || this == SEXT || this == TRUNC;
  }
}
