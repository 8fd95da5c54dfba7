package dev.unknot.frontend.llvm.rewrite;

import static org.bytedeco.llvm.global.LLVM.LLVMBuildGEP2;
import static org.bytedeco.llvm.global.LLVM.LLVMBuildLoad2;
import static org.bytedeco.llvm.global.LLVM.LLVMBuildStore;
import static org.bytedeco.llvm.global.LLVM.LLVMConstInt;
import static org.bytedeco.llvm.global.LLVM.LLVMCreateBuilderInContext;
import static org.bytedeco.llvm.global.LLVM.LLVMDisposeBuilder;
import static org.bytedeco.llvm.global.LLVM.LLVMGetCalledValue;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstBasicBlock;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstInstruction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetGlobalParent;
import static org.bytedeco.llvm.global.LLVM.LLVMGetModuleContext;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextBasicBlock;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextInstruction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMInt64TypeInContext;
import static org.bytedeco.llvm.global.LLVM.LLVMInt8TypeInContext;
import static org.bytedeco.llvm.global.LLVM.LLVMIsACallInst;
import static org.bytedeco.llvm.global.LLVM.LLVMIsAInvokeInst;
import static org.bytedeco.llvm.global.LLVM.LLVMPointerTypeInContext;
import static org.bytedeco.llvm.global.LLVM.LLVMPositionBuilderBefore;

import dev.unknot.frontend.llvm.Strings;
import org.bytedeco.javacpp.PointerPointer;
import org.bytedeco.llvm.LLVM.LLVMBasicBlockRef;
import org.bytedeco.llvm.LLVM.LLVMBuilderRef;
import org.bytedeco.llvm.LLVM.LLVMContextRef;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;
import org.bytedeco.llvm.LLVM.LLVMTypeRef;
import org.bytedeco.llvm.LLVM.LLVMValueRef;
import org.jspecify.annotations.Nullable;

/**
 * Makes libc++'s std::async leave in the shared state what waiting for it amounts to: the handle of
 * the thread that it would detach, or the function that it defers. The model of the wait reads
 * them.
 */
final class FutureHandles {
  /** Words of the state's condition variable, which no model uses. */
  private static final long HANDLE = 64;

  private static final long DEFERRED = 72;

  /** The place of __execute in the state's vtable. */
  private static final long EXECUTE = 24;

  private FutureHandles() {}

  static void keep(LLVMModuleRef module) {
    for (LLVMValueRef function : CxxLibrary.functions(module)) {
      String name = Strings.name(function);
      if (name.startsWith("_ZNSt3__124__make_async_assoc_state")) {
        insert(function, "_ZNSt3__16thread6detachEv");
      } else if (name.startsWith("_ZNSt3__127__make_deferred_assoc_state")) {
        insert(function, "_ZNSt3__16futureI");
      }
    }
  }

  private static void insert(LLVMValueRef function, String before) {
    LLVMValueRef state = firstCall(function, "_Znw");
    LLVMValueRef call = firstCall(function, before);
    if (state == null || call == null) {
      return;
    }
    LLVMContextRef context = LLVMGetModuleContext(LLVMGetGlobalParent(function));
    LLVMBuilderRef builder = LLVMCreateBuilderInContext(context);
    LLVMPositionBuilderBefore(builder, call);
    LLVMTypeRef pointer = LLVMPointerTypeInContext(context, 0);
    if (before.endsWith("detachEv")) {
      LLVMValueRef handle =
          LLVMBuildLoad2(builder, LLVMInt64TypeInContext(context), LLVMGetOperand(call, 0), "");
      LLVMBuildStore(builder, handle, at(builder, context, state, HANDLE));
    } else {
      LLVMValueRef slot =
          at(builder, context, LLVMBuildLoad2(builder, pointer, state, ""), EXECUTE);
      LLVMBuildStore(
          builder,
          LLVMBuildLoad2(builder, pointer, slot, ""),
          at(builder, context, state, DEFERRED));
    }
    LLVMDisposeBuilder(builder);
  }

  static LLVMValueRef at(
      LLVMBuilderRef builder, LLVMContextRef context, LLVMValueRef base, long offset) {
    try (PointerPointer<LLVMValueRef> indices =
        new PointerPointer<>(
            new LLVMValueRef[] {LLVMConstInt(LLVMInt64TypeInContext(context), offset, 0)})) {
      return LLVMBuildGEP2(builder, LLVMInt8TypeInContext(context), base, indices, 1, "");
    }
  }

  private static @Nullable LLVMValueRef firstCall(LLVMValueRef function, String prefix) {
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function);
        block != null;
        block = LLVMGetNextBasicBlock(block)) {
      for (LLVMValueRef at = LLVMGetFirstInstruction(block);
          at != null;
          at = LLVMGetNextInstruction(at)) {
        if ((LLVMIsACallInst(at) != null || LLVMIsAInvokeInst(at) != null)
            && Strings.name(LLVMGetCalledValue(at)).startsWith(prefix)) {
          return at;
        }
      }
    }
    return null;
  }
}
