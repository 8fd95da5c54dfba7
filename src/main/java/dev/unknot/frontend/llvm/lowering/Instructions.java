package dev.unknot.frontend.llvm.lowering;

import static org.bytedeco.llvm.global.LLVM.LLVMAShr;
import static org.bytedeco.llvm.global.LLVM.LLVMAdd;
import static org.bytedeco.llvm.global.LLVM.LLVMAddrSpaceCast;
import static org.bytedeco.llvm.global.LLVM.LLVMAlloca;
import static org.bytedeco.llvm.global.LLVM.LLVMAnd;
import static org.bytedeco.llvm.global.LLVM.LLVMAtomicCmpXchg;
import static org.bytedeco.llvm.global.LLVM.LLVMAtomicOrderingNotAtomic;
import static org.bytedeco.llvm.global.LLVM.LLVMAtomicRMW;
import static org.bytedeco.llvm.global.LLVM.LLVMBitCast;
import static org.bytedeco.llvm.global.LLVM.LLVMConstIntGetZExtValue;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantIntValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMExtractElement;
import static org.bytedeco.llvm.global.LLVM.LLVMExtractValue;
import static org.bytedeco.llvm.global.LLVM.LLVMFreeze;
import static org.bytedeco.llvm.global.LLVM.LLVMGetAllocatedType;
import static org.bytedeco.llvm.global.LLVM.LLVMGetElementPtr;
import static org.bytedeco.llvm.global.LLVM.LLVMGetICmpPredicate;
import static org.bytedeco.llvm.global.LLVM.LLVMGetIndices;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNSW;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNumIndices;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOrdering;
import static org.bytedeco.llvm.global.LLVM.LLVMGetValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGetVolatile;
import static org.bytedeco.llvm.global.LLVM.LLVMICmp;
import static org.bytedeco.llvm.global.LLVM.LLVMInsertElement;
import static org.bytedeco.llvm.global.LLVM.LLVMInsertValue;
import static org.bytedeco.llvm.global.LLVM.LLVMInstructionGetDebugLoc;
import static org.bytedeco.llvm.global.LLVM.LLVMIntEQ;
import static org.bytedeco.llvm.global.LLVM.LLVMIntNE;
import static org.bytedeco.llvm.global.LLVM.LLVMIntSGE;
import static org.bytedeco.llvm.global.LLVM.LLVMIntSGT;
import static org.bytedeco.llvm.global.LLVM.LLVMIntSLE;
import static org.bytedeco.llvm.global.LLVM.LLVMIntSLT;
import static org.bytedeco.llvm.global.LLVM.LLVMIntToPtr;
import static org.bytedeco.llvm.global.LLVM.LLVMIntUGT;
import static org.bytedeco.llvm.global.LLVM.LLVMIntULE;
import static org.bytedeco.llvm.global.LLVM.LLVMIntULT;
import static org.bytedeco.llvm.global.LLVM.LLVMLShr;
import static org.bytedeco.llvm.global.LLVM.LLVMLoad;
import static org.bytedeco.llvm.global.LLVM.LLVMMul;
import static org.bytedeco.llvm.global.LLVM.LLVMOr;
import static org.bytedeco.llvm.global.LLVM.LLVMPtrToInt;
import static org.bytedeco.llvm.global.LLVM.LLVMSDiv;
import static org.bytedeco.llvm.global.LLVM.LLVMSExt;
import static org.bytedeco.llvm.global.LLVM.LLVMSRem;
import static org.bytedeco.llvm.global.LLVM.LLVMSelect;
import static org.bytedeco.llvm.global.LLVM.LLVMShl;
import static org.bytedeco.llvm.global.LLVM.LLVMShuffleVector;
import static org.bytedeco.llvm.global.LLVM.LLVMStore;
import static org.bytedeco.llvm.global.LLVM.LLVMSub;
import static org.bytedeco.llvm.global.LLVM.LLVMTrunc;
import static org.bytedeco.llvm.global.LLVM.LLVMUDiv;
import static org.bytedeco.llvm.global.LLVM.LLVMURem;
import static org.bytedeco.llvm.global.LLVM.LLVMXor;
import static org.bytedeco.llvm.global.LLVM.LLVMZExt;

import dev.unknot.ir.BodyBuilder;
import dev.unknot.ir.BodyBuilder.Flag;
import dev.unknot.ir.Location;
import dev.unknot.ir.Op;
import dev.unknot.ir.type.Type;
import org.bytedeco.llvm.LLVM.LLVMMetadataRef;
import org.bytedeco.llvm.LLVM.LLVMValueRef;

/** Lowers the instructions that neither call nor branch. */
final class Instructions {
  private final ModuleFacts facts;
  private final BodyBuilder builder;
  private final Values values;
  private final Bundles bundles;

  /** For an instruction without a location: the function is known, the line is not. */
  private final Location somewhere;

  Instructions(ModuleFacts facts, BodyBuilder builder, Values values, Location start) {
    this.facts = facts;
    this.builder = builder;
    this.values = values;
    bundles = new Bundles(facts, builder, values, this);
    somewhere = new Location(start.file(), 0, 0, start.function(), start.library(), null);
  }

  void locate(int value, LLVMValueRef instruction) {
    LLVMMetadataRef place = LLVMInstructionGetDebugLoc(instruction);
    builder.setLocation(value, place == null ? somewhere : facts.scopes.location(place));
  }

  /** Appends the value that stands for an instruction's result. */
  int define(int block, LLVMValueRef instruction, Op op, int... operands) {
    int value = values.add(block, facts.shapes.ofValue(instruction), op, 0, operands);
    values.bind(instruction, value);
    return value;
  }

  /** Makes the instruction's result unknown, if it has one. */
  void unknown(int block, LLVMValueRef instruction) {
    if (facts.shapes.ofValue(instruction).kind != LlvmType.Kind.VOID) {
      define(block, instruction, Op.UNKNOWN);
    }
  }

  void lower(int block, LLVMValueRef instruction, int opcode) {
    if (bundles.lower(block, instruction, opcode)) {
      return;
    }
    switch (opcode) {
      case LLVMAlloca -> alloca(block, instruction);
      case LLVMLoad -> access(block, instruction, Op.LOAD, instruction, 0);
      case LLVMStore -> access(block, instruction, Op.STORE, LLVMGetOperand(instruction, 0), 1);
      case LLVMAtomicRMW ->
          access(block, instruction, Op.ATOMIC, LLVMGetOperand(instruction, 1), 0);
      case LLVMAtomicCmpXchg ->
          access(block, instruction, Op.ATOMIC, LLVMGetOperand(instruction, 2), 0);
      case LLVMGetElementPtr ->
          values.bind(
              instruction, values.address(block, instruction, facts.shapes.ofValue(instruction)));
      case LLVMICmp -> compare(block, instruction);
      case LLVMFreeze -> values.bind(instruction, values.operand(instruction, 0));
      case LLVMBitCast, LLVMAddrSpaceCast, LLVMPtrToInt, LLVMIntToPtr, LLVMTrunc, LLVMZExt ->
          cast(block, instruction, Op.ZEXT);
      case LLVMSExt -> cast(block, instruction, Op.SEXT);
      case LLVMSelect -> {
        int[] operands = values.operands(instruction);
        boolean lanewise = builder.bits(operands[0]) == 0;
        define(block, instruction, lanewise ? Op.AGGREGATE : Op.SELECT, operands);
      }
      case LLVMExtractValue -> extract(block, instruction);
      case LLVMInsertValue -> atMember(block, instruction, values.operands(instruction));
      case LLVMExtractElement, LLVMInsertElement, LLVMShuffleVector ->
          define(block, instruction, Op.AGGREGATE, values.operands(instruction));
      default -> arithmetic(block, instruction, binary(opcode));
    }
  }

  private static Op binary(int opcode) {
    return switch (opcode) {
      case LLVMAdd -> Op.ADD;
      case LLVMSub -> Op.SUB;
      case LLVMMul -> Op.MUL;
      case LLVMSDiv -> Op.SDIV;
      case LLVMUDiv -> Op.UDIV;
      case LLVMSRem -> Op.SREM;
      case LLVMURem -> Op.UREM;
      case LLVMAnd -> Op.AND;
      case LLVMOr -> Op.OR;
      case LLVMXor -> Op.XOR;
      case LLVMShl -> Op.SHL;
      case LLVMLShr -> Op.LSHR;
      case LLVMAShr -> Op.ASHR;
      default -> Op.UNKNOWN;
    };
  }

  private void arithmetic(int block, LLVMValueRef instruction, Op op) {
    if (op == Op.UNKNOWN || facts.shapes.ofValue(instruction).bits == 0) {
      unknown(block, instruction);
      return;
    }
    int value = define(block, instruction, op, values.operands(instruction));
    boolean mayWrap = op == Op.ADD || op == Op.SUB || op == Op.MUL || op == Op.SHL;
    if (mayWrap && LLVMGetNSW(instruction) != 0) {
      builder.setFlag(value, Flag.NO_SIGNED_WRAP);
    }
  }

  private void compare(int block, LLVMValueRef instruction) {
    int left = values.operand(instruction, 0);
    int right = values.operand(instruction, 1);
    if (builder.bits(left) == 0) {
      unknown(block, instruction);
      return;
    }
    switch (LLVMGetICmpPredicate(instruction)) {
      case LLVMIntEQ -> define(block, instruction, Op.EQ, left, right);
      case LLVMIntNE -> define(block, instruction, Op.NE, left, right);
      case LLVMIntSLT -> define(block, instruction, Op.SLT, left, right);
      case LLVMIntSLE -> define(block, instruction, Op.SLE, left, right);
      case LLVMIntULT -> define(block, instruction, Op.ULT, left, right);
      case LLVMIntULE -> define(block, instruction, Op.ULE, left, right);
      case LLVMIntSGT -> define(block, instruction, Op.SLT, right, left);
      case LLVMIntSGE -> define(block, instruction, Op.SLE, right, left);
      case LLVMIntUGT -> define(block, instruction, Op.ULT, right, left);
      default -> define(block, instruction, Op.ULE, right, left);
    }
  }

  private void cast(int block, LLVMValueRef instruction, Op widening) {
    LLVMValueRef source = LLVMGetOperand(instruction, 0);
    int operand = values.of(source);
    int from = builder.bits(operand);
    LlvmType result = facts.shapes.ofValue(instruction);
    if (from == 0 || result.bits == 0) {
      if (result.isAggregate() || facts.shapes.ofValue(source).isAggregate()) {
        define(block, instruction, Op.AGGREGATE, operand);
      } else {
        unknown(block, instruction);
      }
    } else if (from == result.bits) {
      values.bind(instruction, operand);
    } else {
      define(block, instruction, from < result.bits ? widening : Op.TRUNC, operand);
    }
  }

  private void extract(int block, LLVMValueRef instruction) {
    int aggregate = values.operand(instruction, 0);
    if (builder.op(aggregate) == Op.ATOMIC && LLVMGetIndices(instruction).get() == 0) {
      values.bind(instruction, aggregate);
    } else {
      atMember(block, instruction, aggregate);
    }
  }

  private void atMember(int block, LLVMValueRef instruction, int... operands) {
    long member = LLVMGetNumIndices(instruction) == 1 ? LLVMGetIndices(instruction).get() + 1L : 0;
    aggregate(block, instruction, member, operands);
  }

  void aggregate(int block, LLVMValueRef instruction, long member, int... operands) {
    values.bind(
        instruction,
        values.add(block, facts.shapes.ofValue(instruction), Op.AGGREGATE, member, operands));
  }

  private void alloca(int block, LLVMValueRef instruction) {
    LlvmType allocated = facts.shapes.of(LLVMGetAllocatedType(instruction));
    LLVMValueRef countOperand = LLVMGetOperand(instruction, 0);
    boolean fixed = LLVMGetValueKind(countOperand) == LLVMConstantIntValueKind;
    long count = fixed ? LLVMConstIntGetZExtValue(countOperand) : 0;
    long size = count * allocated.size;
    int value = values.add(block, facts.shapes.ofValue(instruction), Op.ALLOCA, size);
    Type element = facts.hints.of(allocated);
    builder.setHint(value, count == 1 ? element : new Type.Array(element, size));
    locate(value, instruction);
    values.bind(instruction, value);
  }

  /** A load, store or atomic, which moves {@code moved} and has its address as that operand. */
  private void access(
      int block, LLVMValueRef instruction, Op op, LLVMValueRef moved, int addressOperand) {
    LlvmType shape = facts.shapes.ofValue(moved);
    int address = values.operand(instruction, addressOperand);
    int value =
        op == Op.LOAD
            ? values.add(block, shape, op, shape.storeSize, address)
            : values.add(block, shape, op, shape.storeSize, address, values.of(moved));
    if (op == Op.STORE) {
      builder.setBits(value, 0);
    } else {
      values.bind(instruction, value);
    }
    describeAccess(value, instruction);
  }

  /** Gives a memory access its instruction's place, and says whether it is volatile or atomic. */
  void describeAccess(int value, LLVMValueRef instruction) {
    boolean atomic =
        builder.op(value) == Op.ATOMIC
            || LLVMGetOrdering(instruction) != LLVMAtomicOrderingNotAtomic;
    if (atomic) {
      builder.setFlag(value, Flag.ATOMIC);
    }
    if (atomic || LLVMGetVolatile(instruction) != 0) {
      builder.setFlag(value, Flag.VOLATILE);
    }
    locate(value, instruction);
  }
}
