package dev.unknot.frontend.llvm.rewrite;

import static org.bytedeco.llvm.global.LLVM.LLVMAnd;
import static org.bytedeco.llvm.global.LLVM.LLVMBr;
import static org.bytedeco.llvm.global.LLVM.LLVMBuildICmp;
import static org.bytedeco.llvm.global.LLVM.LLVMBuildSelect;
import static org.bytedeco.llvm.global.LLVM.LLVMConstInt;
import static org.bytedeco.llvm.global.LLVM.LLVMConstStructInContext;
import static org.bytedeco.llvm.global.LLVM.LLVMCreateBuilderInContext;
import static org.bytedeco.llvm.global.LLVM.LLVMDisposeBuilder;
import static org.bytedeco.llvm.global.LLVM.LLVMGetCondition;
import static org.bytedeco.llvm.global.LLVM.LLVMGetElementPtr;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstInstruction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstUse;
import static org.bytedeco.llvm.global.LLVM.LLVMGetGEPSourceElementType;
import static org.bytedeco.llvm.global.LLVM.LLVMGetInstructionOpcode;
import static org.bytedeco.llvm.global.LLVM.LLVMGetModuleContext;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextUse;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNumOperands;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMGetSuccessor;
import static org.bytedeco.llvm.global.LLVM.LLVMGetTypeContext;
import static org.bytedeco.llvm.global.LLVM.LLVMGetUser;
import static org.bytedeco.llvm.global.LLVM.LLVMICmp;
import static org.bytedeco.llvm.global.LLVM.LLVMInt1TypeInContext;
import static org.bytedeco.llvm.global.LLVM.LLVMInt64TypeInContext;
import static org.bytedeco.llvm.global.LLVM.LLVMInt8TypeInContext;
import static org.bytedeco.llvm.global.LLVM.LLVMIntEQ;
import static org.bytedeco.llvm.global.LLVM.LLVMIsAConstant;
import static org.bytedeco.llvm.global.LLVM.LLVMIsAGetElementPtrInst;
import static org.bytedeco.llvm.global.LLVM.LLVMLoad;
import static org.bytedeco.llvm.global.LLVM.LLVMPositionBuilderBefore;
import static org.bytedeco.llvm.global.LLVM.LLVMReplaceAllUsesWith;
import static org.bytedeco.llvm.global.LLVM.LLVMSetCondition;
import static org.bytedeco.llvm.global.LLVM.LLVMTypeOf;

import java.util.ArrayList;
import java.util.List;
import org.bytedeco.javacpp.PointerPointer;
import org.bytedeco.llvm.LLVM.LLVMBuilderRef;
import org.bytedeco.llvm.LLVM.LLVMContextRef;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;
import org.bytedeco.llvm.LLVM.LLVMTypeRef;
import org.bytedeco.llvm.LLVM.LLVMUseRef;
import org.bytedeco.llvm.LLVM.LLVMValueRef;

/**
 * Simplifies calls through pointers to member functions. Such a call adjusts the object's address
 * and then either calls a function or, if the pointer is odd, looks one up in the vtable. The
 * adjustment is taken to be zero, and the lookup to be of a slot that the module names.
 */
final class MemberPointers {
  /** Classes with more virtual functions than this are rare. */
  private static final int MAX_SLOTS = 128;

  private final LLVMContextRef context;
  private final LLVMTypeRef word;

  private MemberPointers(LLVMModuleRef module) {
    context = LLVMGetModuleContext(module);
    word = LLVMInt64TypeInContext(context);
  }

  static void simplify(LLVMModuleRef module) {
    new MemberPointers(module).run();
  }

  private void run() {
    List<LLVMValueRef> branches =
        users(LLVMConstInt(word, 1, 0), LLVMAnd).stream()
            .flatMap(mask -> users(mask, LLVMICmp).stream())
            .flatMap(test -> users(test, LLVMBr).stream())
            .toList();
    List<Long> slots = branches.isEmpty() ? List.of() : namedSlots();
    for (LLVMValueRef branch : branches) {
      for (int side = 0; side < 2; side++) {
        LLVMValueRef table = LLVMGetFirstInstruction(LLVMGetSuccessor(branch, side));
        if (LLVMGetInstructionOpcode(table) == LLVMLoad && isByteStep(LLVMGetOperand(table, 0))) {
          users(table, LLVMGetElementPtr).stream()
              .filter(MemberPointers::isByteStep)
              .findFirst()
              .ifPresent(new Lookup(branch, side, table, slots)::replace);
        }
      }
    }
  }

  /** The offsets in vtables of the virtual functions whose address the module takes. */
  private List<Long> namedSlots() {
    List<Long> slots = new ArrayList<>();
    for (long offset = 0; offset < (long) MAX_SLOTS * Long.BYTES; offset += Long.BYTES) {
      try (PointerPointer<LLVMValueRef> parts =
          new PointerPointer<>(LLVMConstInt(word, offset + 1, 0), LLVMConstInt(word, 0, 0))) {
        if (LLVMGetFirstUse(LLVMConstStructInContext(context, parts, 2, 0)) != null) {
          slots.add(offset);
        }
      }
    }
    return slots;
  }

  /** The side of a branch on which a function is looked up in {@code table}. */
  private final class Lookup {
    private final LLVMValueRef branch;
    private final int side;
    private final LLVMValueRef table;
    private final List<Long> slots;

    Lookup(LLVMValueRef branch, int side, LLVMValueRef table, List<Long> slots) {
      this.branch = branch;
      this.side = side;
      this.table = table;
      this.slots = slots;
    }

    void replace(LLVMValueRef slot) {
      LLVMValueRef adjusted = LLVMGetOperand(table, 0);
      LLVMValueRef pointer = LLVMGetOperand(LLVMGetOperand(LLVMGetCondition(branch), 0), 0);
      LLVMReplaceAllUsesWith(adjusted, LLVMGetOperand(adjusted, 0));
      if (slots.isEmpty()) {
        LLVMSetCondition(branch, LLVMConstInt(LLVMInt1TypeInContext(context), side, 0));
        return;
      }
      LLVMBuilderRef builder = LLVMCreateBuilderInContext(context);
      LLVMPositionBuilderBefore(builder, slot);
      LLVMValueRef chosen = FutureHandles.at(builder, context, table, slots.get(0));
      for (long offset : slots.subList(1, slots.size())) {
        LLVMValueRef is =
            LLVMBuildICmp(builder, LLVMIntEQ, pointer, LLVMConstInt(word, offset + 1, 0), "");
        chosen =
            LLVMBuildSelect(
                builder, is, FutureHandles.at(builder, context, table, offset), chosen, "");
      }
      LLVMDisposeBuilder(builder);
      // An optimiser may have left the subtraction of the tag for a second step.
      List<LLVMValueRef> untagged = users(slot, LLVMGetElementPtr);
      LLVMReplaceAllUsesWith(untagged.isEmpty() ? slot : untagged.get(0), chosen);
    }
  }

  private static boolean isByteStep(LLVMValueRef value) {
    return LLVMIsAGetElementPtrInst(value) != null
        && LLVMGetNumOperands(value) == 2
        && LLVMIsAConstant(LLVMGetOperand(value, 1)) == null
        && LLVMGetGEPSourceElementType(value)
            .equals(LLVMInt8TypeInContext(LLVMGetTypeContext(LLVMTypeOf(value))));
  }

  private static List<LLVMValueRef> users(LLVMValueRef value, int opcode) {
    List<LLVMValueRef> found = new ArrayList<>();
    for (LLVMUseRef use = LLVMGetFirstUse(value); use != null; use = LLVMGetNextUse(use)) {
      LLVMValueRef user = LLVMGetUser(use);
      if (LLVMGetInstructionOpcode(user) == opcode) {
        found.add(user);
      }
    }
    return found;
  }
}
