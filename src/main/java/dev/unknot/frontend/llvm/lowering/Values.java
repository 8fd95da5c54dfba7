package dev.unknot.frontend.llvm.lowering;

import static dev.unknot.ir.BodyBuilder.CONSTANTS;
import static org.bytedeco.llvm.global.LLVM.LLVMAddrSpaceCast;
import static org.bytedeco.llvm.global.LLVM.LLVMAliasGetAliasee;
import static org.bytedeco.llvm.global.LLVM.LLVMBitCast;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantAggregateZeroValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantArrayValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantExprValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantIntValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantPointerNullValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantStructValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantVectorValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGetConstOpcode;
import static org.bytedeco.llvm.global.LLVM.LLVMGetElementPtr;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNumOperands;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMGetValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGlobalAliasValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMIntToPtr;
import static org.bytedeco.llvm.global.LLVM.LLVMIsConstant;
import static org.bytedeco.llvm.global.LLVM.LLVMPtrToInt;

import dev.unknot.ir.BodyBuilder;
import dev.unknot.ir.Op;
import dev.unknot.ir.type.Type;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import org.bytedeco.llvm.LLVM.LLVMValueRef;

/** The values of the function being lowered, and which of them stands for each of LLVM's. */
public final class Values {
  private final ModuleFacts facts;
  private final BodyBuilder builder;
  private final Long2IntOpenHashMap numbers = new Long2IntOpenHashMap();

  /** What the declarations of variables say that values point at. */
  private final Int2ObjectOpenHashMap<Type> pointees = new Int2ObjectOpenHashMap<>();

  Values(ModuleFacts facts, BodyBuilder builder) {
    this.facts = facts;
    this.builder = builder;
    numbers.defaultReturnValue(-1);
  }

  void bind(LLVMValueRef original, int value) {
    numbers.put(original.address(), value);
  }

  public void notePointee(int value, Type type) {
    pointees.putIfAbsent(value, type);
  }

  /** Appends a value that has the given shape. */
  int add(int block, LlvmType shape, Op op, long immediate, int... operands) {
    int value = builder.add(block, op, immediate, operands);
    setShape(value, shape);
    return value;
  }

  void setShape(int value, LlvmType shape) {
    builder.setBits(value, shape.bits);
    if (shape.holdsPointer) {
      builder.setFlag(value, BodyBuilder.Flag.POINTER);
    }
  }

  int operand(LLVMValueRef user, int index) {
    return of(LLVMGetOperand(user, index));
  }

  int[] operands(LLVMValueRef user) {
    int[] operands = new int[LLVMGetNumOperands(user)];
    for (int i = 0; i < operands.length; i++) {
      operands[i] = operand(user, i);
    }
    return operands;
  }

  /** The value for a constant, or for an instruction or parameter that has been lowered, or -1. */
  public int find(LLVMValueRef original) {
    int value = numbers.get(original.address());
    if (value < 0 && LLVMIsConstant(original) != 0) {
      value = constant(original);
      bind(original, value);
    }
    return value;
  }

  /** Like {@link #find}, but an instruction that never runs counts as unknown. */
  int of(LLVMValueRef original) {
    int value = find(original);
    return value >= 0 ? value : add(CONSTANTS, facts.shapes.ofValue(original), Op.UNKNOWN, 0);
  }

  private int constant(LLVMValueRef constant) {
    LlvmType shape = facts.shapes.ofValue(constant);
    int symbol = facts.globals.indexOf(constant);
    if (symbol >= 0) {
      int value = add(CONSTANTS, shape, Op.SYMBOL, symbol);
      notePointee(value, facts.variableTypes[symbol]);
      return value;
    }
    return switch (LLVMGetValueKind(constant)) {
      case LLVMConstantIntValueKind ->
          shape.bits == 0
              ? add(CONSTANTS, shape, Op.UNKNOWN, 0)
              : add(CONSTANTS, shape, Op.CONSTANT, Globals.integer(constant, shape.bits));
      case LLVMConstantPointerNullValueKind, LLVMConstantAggregateZeroValueKind ->
          add(CONSTANTS, shape, Op.CONSTANT, 0);
      case LLVMGlobalAliasValueKind -> of(LLVMAliasGetAliasee(constant));
      case LLVMConstantStructValueKind, LLVMConstantArrayValueKind, LLVMConstantVectorValueKind ->
          add(CONSTANTS, shape, Op.AGGREGATE, 0, operands(constant));
      case LLVMConstantExprValueKind -> expression(constant, shape);
      default -> add(CONSTANTS, shape, Op.UNKNOWN, 0);
    };
  }

  private int expression(LLVMValueRef expression, LlvmType shape) {
    switch (LLVMGetConstOpcode(expression)) {
      case LLVMGetElementPtr -> {
        return address(CONSTANTS, expression, shape);
      }
      case LLVMBitCast, LLVMAddrSpaceCast, LLVMPtrToInt, LLVMIntToPtr -> {
        int operand = operand(expression, 0);
        if (builder.bits(operand) == shape.bits) {
          return operand;
        }
      }
      default -> {}
    }
    return add(CONSTANTS, shape, Op.UNKNOWN, 0);
  }

  /** Lowers a getelementptr, be it an instruction or a constant. */
  int address(int block, LLVMValueRef gep, LlvmType shape) {
    if (shape.kind != LlvmType.Kind.POINTER) {
      return add(block, shape, Op.AGGREGATE, 0, operands(gep));
    }
    int address = operand(gep, 0);
    for (ElementPointers.Step step : ElementPointers.of(gep, facts.shapes)) {
      Type declared = pointees.getOrDefault(address, Type.UNKNOWN);
      LLVMValueRef index = step.index();
      address =
          index == null
              ? add(block, shape, Op.OFFSET, step.bytes(), address)
              : add(block, shape, Op.INDEX, step.bytes(), address, of(index));
      if (step.from().kind == LlvmType.Kind.STRUCT || step.from().kind == LlvmType.Kind.ARRAY) {
        builder.setHint(address, facts.hints.of(step.from(), declared));
      }
    }
    return address;
  }
}
