package dev.unknot.frontend.llvm.rewrite;

import static org.bytedeco.llvm.global.LLVM.LLVMGetCalledValue;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMInstructionGetDebugLoc;
import static org.bytedeco.llvm.global.LLVM.LLVMInstructionSetDebugLoc;
import static org.bytedeco.llvm.global.LLVM.LLVMIsAAllocaInst;
import static org.bytedeco.llvm.global.LLVM.LLVMIsACallInst;
import static org.bytedeco.llvm.global.LLVM.LLVMIsAInvokeInst;

import dev.unknot.frontend.llvm.Strings;
import dev.unknot.frontend.llvm.Uses;
import dev.unknot.frontend.llvm.debug.Scopes;
import java.util.List;
import org.bytedeco.llvm.LLVM.LLVMMetadataRef;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;
import org.bytedeco.llvm.LLVM.LLVMValueRef;

/** Moves the end of a guard that adopts its lock from the closing brace to the guard's own line. */
final class GuardLocations {
  private GuardLocations() {}

  static void move(LLVMModuleRef module) {
    for (LLVMValueRef function : CxxLibrary.functions(module)) {
      String name = Strings.name(function);
      if (Scopes.isLibrarySymbol(name) && name.contains("12adopt_lock_t")) {
        callsUsing(function).forEach(GuardLocations::moveDestructors);
      }
    }
  }

  private static void moveDestructors(LLVMValueRef construction) {
    LLVMValueRef guard = LLVMGetOperand(construction, 0);
    LLVMMetadataRef location = LLVMInstructionGetDebugLoc(construction);
    if (location == null || LLVMIsAAllocaInst(guard) == null) {
      return;
    }
    for (LLVMValueRef call : callsUsing(guard)) {
      if (Strings.name(LLVMGetCalledValue(call)).matches(".*D[12](B\\w+)?Ev")) {
        LLVMInstructionSetDebugLoc(call, location);
      }
    }
  }

  private static List<LLVMValueRef> callsUsing(LLVMValueRef value) {
    return Uses.of(value).stream()
        .filter(user -> LLVMIsACallInst(user) != null || LLVMIsAInvokeInst(user) != null)
        .toList();
  }
}
