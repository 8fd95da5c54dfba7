package dev.unknot.frontend.llvm.lowering;

import static org.bytedeco.llvm.global.LLVM.LLVMConstIntGetSExtValue;
import static org.bytedeco.llvm.global.LLVM.LLVMConstIntGetZExtValue;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantIntValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGetGEPSourceElementType;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNumOperands;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMGetValueKind;

import java.util.ArrayList;
import java.util.List;
import org.bytedeco.llvm.LLVM.LLVMValueRef;
import org.jspecify.annotations.Nullable;

/** Takes a getelementptr apart into constant offsets and variable indices. */
final class ElementPointers {
  /**
   * Adds {@code bytes} to an address, times the index if there is one.
   *
   * @param from what the address pointed at before
   */
  record Step(LlvmType from, long bytes, @Nullable LLVMValueRef index) {}

  private final List<Step> steps = new ArrayList<>(2);

  /** Where the current run of constant indices began, if there is one. */
  private @Nullable LlvmType start;

  private long offset;

  /** A step into a struct is kept even if it adds nothing, since it tells the type. */
  private boolean throughStruct;

  private ElementPointers() {}

  /** The steps of an instruction or constant expression, of which there may be none. */
  static List<Step> of(LLVMValueRef gep, LlvmTypes shapes) {
    ElementPointers walk = new ElementPointers();
    LlvmType current = shapes.of(LLVMGetGEPSourceElementType(gep));
    int count = LLVMGetNumOperands(gep);
    for (int i = 1; i < count; i++) {
      LLVMValueRef index = LLVMGetOperand(gep, i);
      boolean constant = LLVMGetValueKind(index) == LLVMConstantIntValueKind;
      if (i > 1 && current.kind == LlvmType.Kind.STRUCT) {
        LlvmType.Part field = current.parts.get((int) LLVMConstIntGetZExtValue(index));
        walk.advance(current, field.offset());
        current = field.shape();
        continue;
      }
      // The first index steps over whole objects, and the others go into one.
      LlvmType next = i == 1 ? current : current.element();
      if (!constant) {
        walk.endRun();
        walk.steps.add(new Step(current, next.size, index));
      } else {
        long bytes = LLVMConstIntGetSExtValue(index) * next.size;
        if (i > 1) {
          walk.advance(current, bytes);
        } else if (bytes != 0 || count == 2) {
          walk.advance(current, bytes);
          walk.endRun();
        }
      }
      current = next;
    }
    walk.endRun();
    return walk.steps;
  }

  private void advance(LlvmType from, long bytes) {
    if (start == null) {
      start = from;
    }
    offset += bytes;
    throughStruct |= from.kind == LlvmType.Kind.STRUCT;
  }

  private void endRun() {
    if (start != null && (offset != 0 || throughStruct)) {
      steps.add(new Step(start, offset, null));
    }
    start = null;
    offset = 0;
    throughStruct = false;
  }
}
