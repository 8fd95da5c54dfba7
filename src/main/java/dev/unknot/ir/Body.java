package dev.unknot.ir;

import dev.unknot.ir.type.Type;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A function's code in SSA form. Values are numbered: the parameters, then the constants, then the
 * instructions block by block, phis first and a terminator last. Every block is reachable, and
 * blocks are in reverse post-order, so an edge closes a loop exactly when it does not go forward.
 */
public final class Body {
  static final int POINTER = 1;
  static final int VOLATILE = 2;
  static final int NO_SIGNED_WRAP = 4;
  static final int NO_UNWIND = 8;
  static final int ATOMIC = 16;
  private static final Op[] OPS = Op.values();

  public final int parameters;
  public final byte[] ops;
  public final byte[] bits;
  public final byte[] flags;
  public final long[] immediates;
  final int[] operandStarts;
  public final int[] operands;
  final int[] blockStarts;
  final int[][] successors;
  final int[][] predecessors;
  public final @Nullable Location[] locations;
  public final @Nullable Type[] hints;
  public final List<Variable> variables;

  public Body(
      int parameters,
      byte[] ops,
      byte[] bits,
      byte[] flags,
      long[] immediates,
      int[] operandStarts,
      int[] operands,
      int[] blockStarts,
      int[][] successors,
      int[][] predecessors,
      @Nullable Location[] locations,
      @Nullable Type[] hints,
      List<Variable> variables) {
    this.parameters = parameters;
    this.ops = ops;
    this.bits = bits;
    this.flags = flags;
    this.immediates = immediates;
    this.operandStarts = operandStarts;
    this.operands = operands;
    this.blockStarts = blockStarts;
    this.successors = successors;
    this.predecessors = predecessors;
    this.locations = locations;
    this.hints = hints;
    this.variables = variables;
  }

  /** The number of values. */
  public int size() {
    return ops.length;
  }

  public int parameters() {
    return parameters;
  }

  public Op op(int value) {
    return OPS[ops[value]];
  }

  /** The width of an integer or pointer of up to 64 bits, else 0. */
  public int bits(int value) {
    return bits[value];
  }

  /** Whether the value is a pointer, or an aggregate or vector that holds one. */
  public boolean isPointer(int value) {
    return (flags[value] & POINTER) != 0;
  }

  /** Whether a memory access is volatile or atomic. */
  public boolean isVolatile(int value) {
    return (flags[value] & VOLATILE) != 0;
  }

  public boolean isAtomic(int value) {
    return (flags[value] & ATOMIC) != 0;
  }

  public boolean hasNoSignedWrap(int value) {
    return (flags[value] & NO_SIGNED_WRAP) != 0;
  }

  /** Whether a call is known not to throw. */
  public boolean neverUnwinds(int value) {
    return (flags[value] & NO_UNWIND) != 0;
  }

  public long immediate(int value) {
    return immediates[value];
  }

  public int operandCount(int value) {
    return operandStarts[value + 1] - operandStarts[value];
  }

  public int operand(int value, int index) {
    return operands[operandStarts[value] + index];
  }

  /** Where an instruction is. Kept for calls, memory accesses, allocas and terminators. */
  public Location location(int value) {
    Location location = locations[value];
    return location == null ? Location.UNKNOWN : location;
  }

  /**
   * The struct or array that LLVM takes the base of an offset or index to point at, or the type of
   * an alloca. A linked module may give the name of another struct of the same layout.
   */
  public Type hint(int value) {
    Type hint = hints[value];
    return hint == null ? Type.UNKNOWN : hint;
  }

  public List<Variable> variables() {
    return variables;
  }

  public int blocks() {
    return successors.length;
  }

  /** The block's first instruction. */
  public int start(int block) {
    return blockStarts[block];
  }

  public int terminator(int block) {
    return blockStarts[block + 1] - 1;
  }

  /** The block of an instruction, or -1 for a parameter or constant. */
  public int blockOf(int value) {
    int found = Arrays.binarySearch(blockStarts, value);
    return found >= 0 ? found : -found - 2;
  }

  /** The targets of the block's terminator, which may repeat. Callers must not change the array. */
  public int[] successors(int block) {
    return successors[block];
  }

  /** The distinct blocks that lead here, ascending. Callers must not change the array. */
  public int[] predecessors(int block) {
    return predecessors[block];
  }
}
