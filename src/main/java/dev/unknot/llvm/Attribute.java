package dev.unknot.llvm;

import static org.bytedeco.llvm.global.LLVM.LLVMAttributeFunctionIndex;
import static org.bytedeco.llvm.global.LLVM.LLVMGetCallSiteEnumAttribute;
import static org.bytedeco.llvm.global.LLVM.LLVMGetEnumAttributeAtIndex;
import static org.bytedeco.llvm.global.LLVM.LLVMGetEnumAttributeKindForName;
import static org.bytedeco.llvm.global.LLVM.LLVMRemoveEnumAttributeAtIndex;

import org.bytedeco.llvm.LLVM.LLVMValueRef;

/** The attributes of functions and calls that lowering looks at. */
@SuppressWarnings("UnsafeFinalization") // The kind is a plain number, not a native handle.
enum Attribute {
  NO_RETURN("noreturn"),
  NO_UNWIND("nounwind"),
  NO_OPTIMISATION("optnone");

  private final int kind;

  Attribute(String name) {
    kind = LLVMGetEnumAttributeKindForName(name, name.length());
  }

  boolean isOnFunction(LLVMValueRef function) {
    return LLVMGetEnumAttributeAtIndex(function, LLVMAttributeFunctionIndex, kind) != null;
  }

  boolean isOnCall(LLVMValueRef call) {
    return LLVMGetCallSiteEnumAttribute(call, LLVMAttributeFunctionIndex, kind) != null;
  }

  void removeFrom(LLVMValueRef function) {
    LLVMRemoveEnumAttributeAtIndex(function, LLVMAttributeFunctionIndex, kind);
  }
}
