package dev.unknot.ir;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.type.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes a {@link Body} from values and blocks that are added in any order. The numbers that it
 * hands out hold only within the builder: {@link #build} drops unreachable blocks and renumbers the
 * rest. The first block is the entry, and each block needs its phis first and a terminator last.
 */
public final class BodyBuilder {
  /** Stands for the block of values that are computed before any instruction runs. */
  public static final int CONSTANTS = -1;

  private static final int PARAMETERS = -2;

  /** A yes-or-no property of a value; {@link Body} says what each means. */
  public enum Flag {
    POINTER(Body.POINTER),
    VOLATILE(Body.VOLATILE),
    NO_SIGNED_WRAP(Body.NO_SIGNED_WRAP),
    NO_UNWIND(Body.NO_UNWIND),
    ATOMIC(Body.ATOMIC);

    private final int mask;

    Flag(int mask) {
      this.mask = mask;
    }
  }

  private static final class Value {
    final int block;
    final Op op;
    final long immediate;
    int[] operands;
    int @Nullable [] incomingBlocks;
    int bits;
    int flags;
    @Nullable Location location;
    @Nullable Type hint;

    Value(int block, Op op, long immediate, int[] operands) {
      this.block = block;
      this.op = op;
      this.immediate = immediate;
      this.operands = operands;
    }
  }

  private final List<Value> values = new ArrayList<>();
  private final List<int[]> successors = new ArrayList<>();
  private final List<Variable> variables = new ArrayList<>();
  private int parameters;

  public int addParameter() {
    return add(PARAMETERS, Op.PARAMETER, parameters++);
  }

  public int addBlock() {
    successors.add(new int[0]);
    return successors.size() - 1;
  }

  /** Appends a value to a block, or to the {@link #CONSTANTS}. */
  public int add(int block, Op op, long immediate, int... operands) {
    values.add(new Value(block, op, immediate, operands));
    return values.size() - 1;
  }

  /**
   * Names the value that a phi takes from each block. Blocks that do not lead to it are ignored.
   */
  public void setIncoming(int phi, int[] blocks, int[] incoming) {
    values.get(phi).incomingBlocks = blocks;
    values.get(phi).operands = incoming;
  }

  public void setSuccessors(int block, int... targets) {
    successors.set(block, targets);
  }

  public void setBits(int value, int bits) {
    values.get(value).bits = bits;
  }

  public void setFlag(int value, Flag flag) {
    values.get(value).flags |= flag.mask;
  }

  public void setLocation(int value, Location location) {
    values.get(value).location = location;
  }

  public void setHint(int value, Type hint) {
    values.get(value).hint = hint;
  }

  public void addVariable(Variable variable) {
    variables.add(variable);
  }

  public Op op(int value) {
    return values.get(value).op;
  }

  public int bits(int value) {
    return values.get(value).bits;
  }

  @SuppressWarnings("EnumOrdinal") // A body stores each op as its ordinal.
  public Body build() {
    BlockOrder order = new BlockOrder(successors);
    int[] starts = groupStarts(order);
    int size = starts[starts.length - 1];
    int[] numbers = new int[values.size()];
    Value[] sorted = new Value[size];
    int[] next = starts.clone();
    for (int i = 0; i < numbers.length; i++) {
      int group = group(values.get(i), order);
      numbers[i] = group < 0 ? -1 : next[group]++;
      if (group >= 0) {
        sorted[numbers[i]] = values.get(i);
      }
    }

    int[][] targets = order.successors();
    int[][] predecessors = BlockOrder.predecessors(targets);
    int[] operandStarts = new int[size + 1];
    int[][] operandLists = new int[size][];
    for (int v = 0; v < size; v++) {
      Value value = sorted[v];
      operandLists[v] =
          value.op == Op.PHI
              ? phiOperands(value, predecessors[order.position(value.block)], order)
              : value.operands;
      operandStarts[v + 1] = operandStarts[v] + operandLists[v].length;
    }

    Body body =
        new Body(
            parameters,
            new byte[size],
            new byte[size],
            new byte[size],
            new long[size],
            operandStarts,
            new int[operandStarts[size]],
            Arrays.copyOfRange(starts, -PARAMETERS, starts.length),
            targets,
            predecessors,
            new Location[size],
            new Type[size],
            renumberedVariables(numbers));
    for (int v = 0; v < size; v++) {
      Value value = sorted[v];
      body.ops[v] = (byte) value.op.ordinal();
      body.bits[v] = (byte) value.bits;
      body.flags[v] = (byte) value.flags;
      body.immediates[v] = value.immediate;
      body.locations[v] = value.location;
      body.hints[v] = value.hint;
      int at = operandStarts[v];
      for (int operand : operandLists[v]) {
        if (numbers[operand] < 0) {
          throw new IllegalStateException("a value is used outside its unreachable block");
        }
        body.operands[at++] = numbers[operand];
      }
    }
    return body;
  }

  /**
   * Values are sorted by group: parameters, constants, then each block. Unreachable ones get -1.
   */
  private static int group(Value value, BlockOrder order) {
    if (value.block < 0) {
      return value.block - PARAMETERS;
    }
    int position = order.position(value.block);
    return position < 0 ? -1 : position - PARAMETERS;
  }

  private int[] groupStarts(BlockOrder order) {
    int[] starts = new int[order.size() - PARAMETERS + 1];
    for (Value value : values) {
      int group = group(value, order);
      if (group >= 0) {
        starts[group + 1]++;
      }
    }
    for (int group = 1; group < starts.length; group++) {
      starts[group] += starts[group - 1];
    }
    return starts;
  }

  private static int[] phiOperands(Value phi, int[] predecessors, BlockOrder order) {
    int[] blocks = requireNonNull(phi.incomingBlocks);
    int[] operands = new int[predecessors.length];
    Arrays.fill(operands, -1);
    for (int i = 0; i < blocks.length; i++) {
      int slot = Arrays.binarySearch(predecessors, order.position(blocks[i]));
      if (slot >= 0) {
        operands[slot] = phi.operands[i];
      }
    }
    for (int operand : operands) {
      if (operand < 0) {
        throw new IllegalStateException("a phi lacks a value for one of its predecessors");
      }
    }
    return operands;
  }

  private List<Variable> renumberedVariables(int[] numbers) {
    List<Variable> kept = new ArrayList<>();
    for (Variable v : variables) {
      if (numbers[v.value()] >= 0) {
        kept.add(new Variable(numbers[v.value()], v.name(), v.type(), v.inMemory(), v.library()));
      }
    }
    return List.copyOf(kept);
  }
}
