package dev.unknot.frontend.llvm.lowering;

import static org.bytedeco.llvm.global.LLVM.LLVMAddAttributeAtIndex;
import static org.bytedeco.llvm.global.LLVM.LLVMAttributeFunctionIndex;
import static org.bytedeco.llvm.global.LLVM.LLVMCreateEnumAttribute;
import static org.bytedeco.llvm.global.LLVM.LLVMGetCallSiteEnumAttribute;
import static org.bytedeco.llvm.global.LLVM.LLVMGetEnumAttributeAtIndex;
import static org.bytedeco.llvm.global.LLVM.LLVMGetEnumAttributeKindForName;
import static org.bytedeco.llvm.global.LLVM.LLVMGetTypeContext;
import static org.bytedeco.llvm.global.LLVM.LLVMRemoveEnumAttributeAtIndex;
import static org.bytedeco.llvm.global.LLVM.LLVMTypeOf;

import org.bytedeco.llvm.LLVM.LLVMValueRef;

/** The attributes of functions and calls that lowering looks at. */
public @SuppressWarnings("UnsafeFinalization") // The kind is a plain number, not a native handle.
enum Attribute {
  NO_RETURN("noreturn"),
  NO_UNWIND("nounwind"),
  NO_OPTIMISATION("optnone"),
  NO_INLINE("noinline"),
  ALWAYS_INLINE("alwaysinline");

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

  public void addTo(LLVMValueRef function) {
    LLVMAddAttributeAtIndex(
        function,
        LLVMAttributeFunctionIndex,
        LLVMCreateEnumAttribute(LLVMGetTypeContext(LLVMTypeOf(function)), kind, 0));
  }

  public void removeFrom(LLVMValueRef function) {
    LLVMRemoveEnumAttributeAtIndex(function, LLVMAttributeFunctionIndex, kind);
  }
}
