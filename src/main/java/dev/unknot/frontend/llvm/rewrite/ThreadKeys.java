package dev.unknot.frontend.llvm.rewrite;

import static org.bytedeco.llvm.global.LLVM.LLVMAddGlobal;
import static org.bytedeco.llvm.global.LLVM.LLVMBuildLoad2;
import static org.bytedeco.llvm.global.LLVM.LLVMBuildStore;
import static org.bytedeco.llvm.global.LLVM.LLVMConstNull;
import static org.bytedeco.llvm.global.LLVM.LLVMCreateBuilderInContext;
import static org.bytedeco.llvm.global.LLVM.LLVMDisposeBuilder;
import static org.bytedeco.llvm.global.LLVM.LLVMGetCalledValue;
import static org.bytedeco.llvm.global.LLVM.LLVMGetLinkage;
import static org.bytedeco.llvm.global.LLVM.LLVMGetModuleContext;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNamedFunction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNumArgOperands;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMInstructionEraseFromParent;
import static org.bytedeco.llvm.global.LLVM.LLVMInternalLinkage;
import static org.bytedeco.llvm.global.LLVM.LLVMIsACallInst;
import static org.bytedeco.llvm.global.LLVM.LLVMIsAGlobalVariable;
import static org.bytedeco.llvm.global.LLVM.LLVMIsALoadInst;
import static org.bytedeco.llvm.global.LLVM.LLVMPointerTypeInContext;
import static org.bytedeco.llvm.global.LLVM.LLVMPositionBuilderBefore;
import static org.bytedeco.llvm.global.LLVM.LLVMReplaceAllUsesWith;
import static org.bytedeco.llvm.global.LLVM.LLVMSetInitializer;
import static org.bytedeco.llvm.global.LLVM.LLVMSetLinkage;
import static org.bytedeco.llvm.global.LLVM.LLVMSetThreadLocal;
import static org.bytedeco.llvm.global.LLVM.LLVMTypeOf;

import dev.unknot.frontend.llvm.Strings;
import dev.unknot.frontend.llvm.Uses;
import org.bytedeco.llvm.LLVM.LLVMBuilderRef;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;
import org.bytedeco.llvm.LLVM.LLVMTypeRef;
import org.bytedeco.llvm.LLVM.LLVMValueRef;

/**
 * Turns a pthread key into the thread-local variable that it amounts to, where the key is a static
 * variable that is only ever handed straight to the pthread functions.
 */
public final class ThreadKeys {
  private static final String GET = "pthread_getspecific";
  private static final String SET = "pthread_setspecific";

  private ThreadKeys() {}

  public static void replace(LLVMModuleRef module) {
    LLVMValueRef setter = LLVMGetNamedFunction(module, SET);
    if (setter == null) {
      return;
    }
    LLVMTypeRef pointer = LLVMPointerTypeInContext(LLVMGetModuleContext(module), 0);
    Uses.of(setter).stream()
        .filter(call -> calls(call, SET, 2) && LLVMIsALoadInst(LLVMGetOperand(call, 0)) != null)
        .map(call -> LLVMGetOperand(LLVMGetOperand(call, 0), 0))
        .distinct()
        .filter(key -> isPlainKey(key, pointer))
        .toList()
        .forEach(key -> replace(module, key, pointer));
  }

  private static boolean isPlainKey(LLVMValueRef key, LLVMTypeRef pointer) {
    return LLVMIsAGlobalVariable(key) != null
        && LLVMGetLinkage(key) == LLVMInternalLinkage
        && Uses.of(key).stream()
            .allMatch(
                user ->
                    LLVMIsALoadInst(user) == null
                        ? calls(user, "pthread_key_create", 2)
                        : Uses.of(user).stream().allMatch(call -> isPlainUse(call, pointer)));
  }

  private static boolean isPlainUse(LLVMValueRef call, LLVMTypeRef pointer) {
    return (calls(call, GET, 1) && LLVMTypeOf(call).equals(pointer))
        || (calls(call, SET, 2) && LLVMTypeOf(LLVMGetOperand(call, 1)).equals(pointer))
        || calls(call, "pthread_key_delete", 1);
  }

  private static void replace(LLVMModuleRef module, LLVMValueRef key, LLVMTypeRef pointer) {
    LLVMValueRef slot = LLVMAddGlobal(module, pointer, GET + "(" + Strings.name(key) + ")");
    LLVMSetLinkage(slot, LLVMInternalLinkage);
    LLVMSetThreadLocal(slot, 1);
    LLVMSetInitializer(slot, LLVMConstNull(pointer));
    LLVMBuilderRef builder = LLVMCreateBuilderInContext(LLVMGetModuleContext(module));
    for (LLVMValueRef call :
        Uses.of(key).stream().flatMap(load -> Uses.of(load).stream()).distinct().toList()) {
      if (calls(call, GET, 1)) {
        LLVMPositionBuilderBefore(builder, call);
        LLVMReplaceAllUsesWith(call, LLVMBuildLoad2(builder, pointer, slot, ""));
        LLVMInstructionEraseFromParent(call);
      } else if (calls(call, SET, 2)) {
        // The call stays, for the key's destructor is given the value too.
        LLVMPositionBuilderBefore(builder, call);
        LLVMBuildStore(builder, LLVMGetOperand(call, 1), slot);
      }
    }
    LLVMDisposeBuilder(builder);
  }

  private static boolean calls(LLVMValueRef user, String function, int arguments) {
    return LLVMIsACallInst(user) != null
        && Strings.name(LLVMGetCalledValue(user)).equals(function)
        && LLVMGetNumArgOperands(user) == arguments;
  }
}
