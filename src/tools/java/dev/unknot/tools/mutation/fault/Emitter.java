package dev.unknot.tools.mutation.fault;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Body;
import dev.unknot.ir.BodyBuilder;
import dev.unknot.ir.Location;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.ir.Variable;
import dev.unknot.tools.mutation.site.Expression;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntBiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Appends instructions to a body: new ones, and copies of those of an original. */
final class Emitter {
  private final BodyBuilder builder = new BodyBuilder();
  private final UnitEditor unit;
  private final @Nullable Body original;

  /** The builder's number for each value of the original. */
  private final int[] numbers;

  private Location location;
  private int block;
  private boolean endsInCall;

  private Emitter(UnitEditor unit, @Nullable Body original, Location location) {
    this.unit = unit;
    this.original = original;
    this.location = location;
    numbers = new int[original == null ? 0 : original.size()];
  }

  /** Begins a function that takes and returns a pointer. */
  static Emitter ofThread(UnitEditor unit, Location location) {
    Emitter code = new Emitter(unit, null, location);
    code.pointer(code.builder.addParameter());
    code.block = code.builder.addBlock();
    return code;
  }

  /** Copies a function, with other code in place of some of its calls. */
  static Body rewrite(
      UnitEditor unit, List<Site> calls, ToIntBiFunction<Emitter, Integer> replacement) {
    Site call = calls.get(0);
    Body body = call.body();
    Emitter code = new Emitter(unit, body, call.location());
    code.block = BodyBuilder.CONSTANTS;
    for (int value = 0; value < body.start(0); value++) {
      code.numbers[value] = code.copy(value);
    }
    // The replacement may split its block, whose successors then follow the last piece.
    int[] lastPieces = new int[body.blocks()];
    Arrays.setAll(lastPieces, unused -> code.builder.addBlock());
    for (int block = 0; block < body.blocks(); block++) {
      code.block = block;
      for (int value = body.start(block); value < body.terminator(block); value++) {
        code.numbers[value] =
            calls.contains(new Site(call.function(), value))
                ? replacement.applyAsInt(code, value)
                : code.copy(value);
      }
      code.copyTerminator(body, block);
      lastPieces[block] = code.block;
    }
    code.copyPhisAndVariables(body, lastPieces);
    return code.builder.build();
  }

  private void copyTerminator(Body body, int from) {
    int end = body.terminator(from);
    if (body.op(end) == Op.INVOKE && !endsInCall) {
      add(Op.JUMP, 0);
      builder.setSuccessors(block, body.successors(from)[0]);
    } else {
      copy(end);
      builder.setSuccessors(block, body.successors(from));
    }
  }

  private void copyPhisAndVariables(Body body, int[] lastPieces) {
    for (int value = body.start(0); value < body.size(); value++) {
      if (body.op(value) == Op.PHI) {
        int[] from =
            Arrays.stream(body.predecessors(body.blockOf(value)))
                .map(old -> lastPieces[old])
                .toArray();
        builder.setIncoming(numbers[value], from, operands(body, value));
      }
    }
    for (Variable old : body.variables()) {
      builder.addVariable(
          new Variable(
              numbers[old.value()], old.name(), old.type(), old.inMemory(), old.library()));
    }
  }

  private int[] operands(Body body, int value) {
    return IntStream.range(0, body.operandCount(value))
        .map(i -> numbers[body.operand(value, i)])
        .toArray();
  }

  int copy(int value) {
    Body body = requireNonNull(original);
    Op op = body.op(value);
    int copy =
        op == Op.PARAMETER
            ? builder.addParameter()
            : add(op, body.immediate(value), operands(body, value));
    builder.setBits(copy, body.bits(value));
    builder.setLocation(copy, body.location(value));
    builder.setHint(copy, body.hint(value));
    flag(copy, BodyBuilder.Flag.POINTER, body.isPointer(value));
    flag(copy, BodyBuilder.Flag.VOLATILE, body.isVolatile(value));
    flag(copy, BodyBuilder.Flag.ATOMIC, body.isAtomic(value));
    flag(copy, BodyBuilder.Flag.NO_SIGNED_WRAP, body.hasNoSignedWrap(value));
    flag(copy, BodyBuilder.Flag.NO_UNWIND, body.neverUnwinds(value));
    return copy;
  }

  /** An unknown value as wide as one of the original. */
  int unknownLike(int value) {
    return sized(add(Op.UNKNOWN, 0), requireNonNull(original).bits(value));
  }

  /** Computes one of the original's expressions afresh. */
  int compute(Expression expression) {
    Op op = expression.op();
    if (op == Op.PARAMETER || op == Op.UNKNOWN) {
      return numbers[(int) expression.immediate()];
    } else if (op == Op.SYMBOL) {
      return symbol(unit.indexOf(requireNonNull(expression.global())));
    } else if (op == Op.CONSTANT) {
      return constant(expression.immediate(), expression.bits());
    }
    int value =
        add(
            op,
            expression.immediate(),
            expression.operands().stream().mapToInt(this::compute).toArray());
    flag(value, BodyBuilder.Flag.POINTER, expression.isAccess() && expression.bits() == Long.SIZE);
    return sized(value, expression.bits());
  }

  /** Sets the location of the new instructions that follow. */
  Emitter at(Location place) {
    location = place;
    return this;
  }

  int symbol(int index) {
    return pointer(builder.add(BodyBuilder.CONSTANTS, Op.SYMBOL, index));
  }

  int nullPointer() {
    return pointer(constant(0, Long.SIZE));
  }

  int offset(int base, long bytes) {
    return bytes == 0 ? base : pointer(add(Op.OFFSET, bytes, base));
  }

  int loadPointer(int address) {
    return pointer(add(Op.LOAD, Long.BYTES, address));
  }

  int loadVolatile(int address) {
    int value = sized(add(Op.LOAD, Integer.BYTES, address), Integer.SIZE);
    builder.setFlag(value, BodyBuilder.Flag.VOLATILE);
    return value;
  }

  void storePointer(int address, int value) {
    add(Op.STORE, Long.BYTES, address, value);
  }

  void call(int function, int... arguments) {
    int[] operands =
        IntStream.concat(IntStream.of(symbol(function)), Arrays.stream(arguments)).toArray();
    int call = sized(add(Op.CALL, unit.signature(function), operands), Integer.SIZE);
    builder.setFlag(call, BodyBuilder.Flag.NO_UNWIND);
  }

  /** Emits code that runs only if a value is not zero. */
  void onlyIf(int value, Runnable guarded) {
    int then = builder.addBlock();
    int join = builder.addBlock();
    add(Op.BRANCH, 0, sized(add(Op.NE, 0, value, constant(0, builder.bits(value))), 1));
    builder.setSuccessors(block, then, join);
    block = then;
    guarded.run();
    add(Op.JUMP, 0);
    builder.setSuccessors(block, join);
    block = join;
  }

  Body returnNull() {
    add(Op.RETURN, 0, nullPointer());
    return builder.build();
  }

  private int add(Op op, long immediate, int... operands) {
    int value = builder.add(block, op, immediate, operands);
    builder.setLocation(value, location);
    endsInCall = op == Op.CALL;
    return value;
  }

  private int constant(long value, int bits) {
    return sized(builder.add(BodyBuilder.CONSTANTS, Op.CONSTANT, value), bits);
  }

  private int pointer(int value) {
    builder.setFlag(value, BodyBuilder.Flag.POINTER);
    return sized(value, Long.SIZE);
  }

  private int sized(int value, int bits) {
    builder.setBits(value, bits);
    return value;
  }

  private void flag(int value, BodyBuilder.Flag flag, boolean set) {
    if (set) {
      builder.setFlag(value, flag);
    }
  }
}
