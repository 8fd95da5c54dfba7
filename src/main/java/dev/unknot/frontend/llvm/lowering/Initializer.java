package dev.unknot.frontend.llvm.lowering;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantDataArrayValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantExprValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGetAggregateElement;
import static org.bytedeco.llvm.global.LLVM.LLVMGetAsString;
import static org.bytedeco.llvm.global.LLVM.LLVMGetValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMIsNull;
import static org.bytedeco.llvm.global.LLVM.LLVMIsUndef;

import dev.unknot.ir.Symbol;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.bytedeco.javacpp.SizeTPointer;
import org.bytedeco.llvm.LLVM.LLVMValueRef;
import org.jspecify.annotations.Nullable;

/** A variable's initial value, flattened to its non-zero integers and addresses. */
final class Initializer {
  /** Larger arrays without pointers are lookup tables, which are bulky and decide no locking. */
  private static final long MAX_TABLE_BYTES = 4096;

  /** The longest text that is read at all, and that is kept unless it is a path. */
  private static final int MAX_MESSAGE_BYTES = 256;

  private static final int MAX_KEPT_BYTES = 32;

  private final Globals globals;
  private final List<Symbol.Datum> data = new ArrayList<>();
  private boolean partial;
  private boolean assertion;

  Initializer(@Nullable LLVMValueRef constant, LlvmType shape, Globals globals) {
    this.globals = globals;
    if (constant != null) {
      flatten(constant, shape, 0);
      if (LLVMGetValueKind(constant) == LLVMConstantDataArrayValueKind
          && shape.element().bits == Byte.SIZE
          && shape.size <= MAX_MESSAGE_BYTES) {
        readText(constant, (int) shape.size);
      }
    }
  }

  /**
   * Keeps what may be the name of a queue or a message on one, and notes what an assertion prints.
   */
  private void readText(LLVMValueRef constant, int size) {
    byte[] bytes = new byte[size + Long.BYTES];
    try (SizeTPointer length = new SizeTPointer(1)) {
      LLVMGetAsString(constant, length).get(bytes, 0, size);
    }
    String text = new String(bytes, 0, size, UTF_8).toLowerCase(Locale.ROOT);
    assertion = text.contains("assert") && text.contains("fail");
    for (int at = 0; at < size && (size <= MAX_KEPT_BYTES || bytes[0] == '/'); at += Long.BYTES) {
      data.add(new Symbol.Datum(at, 0, -1, ByteBuffer.wrap(bytes).getLong(at)));
    }
  }

  boolean isAssertionText() {
    return assertion;
  }

  List<Symbol.Datum> data() {
    return List.copyOf(data);
  }

  /** Whether bytes that {@link #data} leaves out may be other than zero. */
  boolean isPartial() {
    return partial;
  }

  private void flatten(LLVMValueRef constant, LlvmType shape, long offset) {
    if (LLVMIsNull(constant) != 0 || LLVMIsUndef(constant) != 0) {
      return;
    }
    if (!shape.isAggregate()) {
      scalar(constant, shape, offset);
    } else if (isOpaque(constant, shape)) {
      partial = true;
    } else if (shape.kind == LlvmType.Kind.STRUCT) {
      for (int i = 0; i < shape.parts.size(); i++) {
        LlvmType.Part field = shape.parts.get(i);
        flatten(LLVMGetAggregateElement(constant, i), field.shape(), offset + field.offset());
      }
    } else {
      LlvmType element = shape.element();
      LLVMValueRef next;
      for (int i = 0; (next = LLVMGetAggregateElement(constant, i)) != null; i++) {
        flatten(next, element, offset + i * element.size);
      }
    }
  }

  private static boolean isOpaque(LLVMValueRef constant, LlvmType shape) {
    int kind = LLVMGetValueKind(constant);
    boolean text = kind == LLVMConstantDataArrayValueKind && shape.element().bits == Byte.SIZE;
    boolean table =
        shape.kind == LlvmType.Kind.ARRAY && !shape.holdsPointer && shape.size > MAX_TABLE_BYTES;
    return text || table || kind == LLVMConstantExprValueKind;
  }

  private void scalar(LLVMValueRef constant, LlvmType shape, long offset) {
    Globals.Address value = globals.evaluate(constant);
    if (value == null) {
      partial = true;
    } else {
      data.add(new Symbol.Datum(offset, (int) shape.storeSize, value.symbol(), value.offset()));
    }
  }
}
