package dev.unknot.frontend.llvm.lowering;

import static org.bytedeco.llvm.global.LLVM.LLVMBr;
import static org.bytedeco.llvm.global.LLVM.LLVMCall;
import static org.bytedeco.llvm.global.LLVM.LLVMCallBr;
import static org.bytedeco.llvm.global.LLVM.LLVMCatchRet;
import static org.bytedeco.llvm.global.LLVM.LLVMCatchSwitch;
import static org.bytedeco.llvm.global.LLVM.LLVMCleanupRet;
import static org.bytedeco.llvm.global.LLVM.LLVMCountIncoming;
import static org.bytedeco.llvm.global.LLVM.LLVMCountParams;
import static org.bytedeco.llvm.global.LLVM.LLVMGetCondition;
import static org.bytedeco.llvm.global.LLVM.LLVMGetEntryBasicBlock;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstInstruction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetIncomingBlock;
import static org.bytedeco.llvm.global.LLVM.LLVMGetIncomingValue;
import static org.bytedeco.llvm.global.LLVM.LLVMGetInstructionOpcode;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextInstruction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNormalDest;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNumSuccessors;
import static org.bytedeco.llvm.global.LLVM.LLVMGetParam;
import static org.bytedeco.llvm.global.LLVM.LLVMGetSuccessor;
import static org.bytedeco.llvm.global.LLVM.LLVMGetUnwindDest;
import static org.bytedeco.llvm.global.LLVM.LLVMIndirectBr;
import static org.bytedeco.llvm.global.LLVM.LLVMInvoke;
import static org.bytedeco.llvm.global.LLVM.LLVMIsConditional;
import static org.bytedeco.llvm.global.LLVM.LLVMPHI;
import static org.bytedeco.llvm.global.LLVM.LLVMResume;
import static org.bytedeco.llvm.global.LLVM.LLVMRet;
import static org.bytedeco.llvm.global.LLVM.LLVMSwitch;
import static org.bytedeco.llvm.global.LLVM.LLVMUnreachable;

import dev.unknot.ir.Body;
import dev.unknot.ir.BodyBuilder;
import dev.unknot.ir.Location;
import dev.unknot.ir.Op;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bytedeco.llvm.LLVM.LLVMBasicBlockRef;
import org.bytedeco.llvm.LLVM.LLVMValueRef;

/**
 * Lowers a function's control flow. A block is lowered only once a lowered block leads to it, so
 * every operand but a phi's is met before its use, and dead code is never looked at.
 */
final class FunctionLowering {
  private record Phi(LLVMValueRef original, int value) {}

  private final ModuleFacts facts;
  private final BodyBuilder builder = new BodyBuilder();
  private final Values values;
  private final Instructions instructions;
  private final Calls calls;
  private final Long2IntOpenHashMap blocks = new Long2IntOpenHashMap();
  private final ArrayDeque<LLVMBasicBlockRef> pending = new ArrayDeque<>();
  private final List<Phi> phis = new ArrayList<>();

  private FunctionLowering(Location start, ModuleFacts facts) {
    this.facts = facts;
    blocks.defaultReturnValue(-1);
    values = new Values(facts, builder);
    instructions = new Instructions(facts, builder, values, start);
    calls = new Calls(facts, builder, values, instructions);
  }

  static Body lower(LLVMValueRef function, Location start, ModuleFacts facts) {
    return new FunctionLowering(start, facts).lower(function);
  }

  private Body lower(LLVMValueRef function) {
    for (int i = 0, count = LLVMCountParams(function); i < count; i++) {
      LLVMValueRef parameter = LLVMGetParam(function, i);
      int value = builder.addParameter();
      values.setShape(value, facts.shapes.ofValue(parameter));
      values.bind(parameter, value);
    }
    reach(LLVMGetEntryBasicBlock(function));
    while (!pending.isEmpty()) {
      LLVMBasicBlockRef original = pending.remove();
      int block = blocks.get(original.address());
      LLVMValueRef instruction = LLVMGetFirstInstruction(original);
      while (goesOn(block, instruction)) {
        instruction = LLVMGetNextInstruction(instruction);
      }
    }
    for (Phi phi : phis) {
      complete(phi);
    }
    return builder.build();
  }

  private int reach(LLVMBasicBlockRef original) {
    int block = blocks.get(original.address());
    if (block < 0) {
      block = builder.addBlock();
      blocks.put(original.address(), block);
      pending.add(original);
    }
    return block;
  }

  /** Lowers one instruction, and says whether the block goes on after it. */
  private boolean goesOn(int block, LLVMValueRef instruction) {
    int opcode = LLVMGetInstructionOpcode(instruction);
    switch (opcode) {
      case LLVMCall -> {
        if (calls.lower(block, instruction).returns()) {
          return true;
        }
        end(block, instruction, Op.UNREACHABLE);
      }
      case LLVMInvoke -> invoke(block, instruction);
      case LLVMBr -> {
        if (LLVMIsConditional(instruction) == 0) {
          branch(block, instruction, Op.JUMP);
        } else {
          branch(block, instruction, Op.BRANCH, values.of(LLVMGetCondition(instruction)));
        }
      }
      case LLVMSwitch -> lowerSwitch(block, instruction);
      case LLVMIndirectBr, LLVMCallBr, LLVMCatchSwitch, LLVMCatchRet, LLVMCleanupRet -> {
        instructions.unknown(block, instruction);
        branch(block, instruction, LLVMGetNumSuccessors(instruction) == 0 ? Op.RESUME : Op.JUMP);
      }
      case LLVMRet -> end(block, instruction, Op.RETURN, values.operands(instruction));
      case LLVMResume -> end(block, instruction, Op.RESUME);
      case LLVMUnreachable -> end(block, instruction, Op.UNREACHABLE);
      case LLVMPHI -> {
        phis.add(new Phi(instruction, instructions.define(block, instruction, Op.PHI)));
        return true;
      }
      default -> {
        instructions.lower(block, instruction, opcode);
        return true;
      }
    }
    return false;
  }

  private void end(int block, LLVMValueRef instruction, Op op, int... operands) {
    instructions.locate(builder.add(block, op, 0, operands), instruction);
  }

  private void branch(int block, LLVMValueRef instruction, Op op, int... operands) {
    end(block, instruction, op, operands);
    int[] targets = new int[LLVMGetNumSuccessors(instruction)];
    for (int i = 0; i < targets.length; i++) {
      targets[i] = reach(LLVMGetSuccessor(instruction, i));
    }
    builder.setSuccessors(block, targets);
  }

  private void lowerSwitch(int block, LLVMValueRef instruction) {
    // LLVM's operands alternate with the targets: the value, the default, a case, its target...
    int[] operands = new int[LLVMGetNumSuccessors(instruction)];
    for (int i = 0; i < operands.length; i++) {
      operands[i] = values.operand(instruction, 2 * i);
    }
    if (builder.bits(operands[0]) == 0) {
      branch(block, instruction, Op.JUMP);
    } else {
      branch(block, instruction, Op.SWITCH, operands);
    }
  }

  private void invoke(int block, LLVMValueRef instruction) {
    Calls.Outcome outcome = calls.lower(block, instruction);
    int normal;
    if (outcome.returns()) {
      normal = reach(LLVMGetNormalDest(instruction));
    } else {
      normal = builder.addBlock();
      end(normal, instruction, Op.UNREACHABLE);
    }
    if (outcome.isCall()) {
      end(block, instruction, Op.INVOKE);
      builder.setSuccessors(block, normal, reach(LLVMGetUnwindDest(instruction)));
    } else {
      end(block, instruction, Op.JUMP);
      builder.setSuccessors(block, normal);
    }
  }

  private void complete(Phi phi) {
    int count = LLVMCountIncoming(phi.original());
    int[] sources = new int[count];
    int[] incoming = new int[count];
    int reached = 0;
    for (int i = 0; i < count; i++) {
      int source = blocks.get(LLVMGetIncomingBlock(phi.original(), i).address());
      if (source >= 0) {
        sources[reached] = source;
        incoming[reached++] = values.of(LLVMGetIncomingValue(phi.original(), i));
      }
    }
    builder.setIncoming(
        phi.value(), Arrays.copyOf(sources, reached), Arrays.copyOf(incoming, reached));
  }
}
