package dev.unknot.frontend.llvm.lowering;

import static org.bytedeco.llvm.global.LLVM.LLVMAddrSpaceCast;
import static org.bytedeco.llvm.global.LLVM.LLVMAliasGetAliasee;
import static org.bytedeco.llvm.global.LLVM.LLVMBitCast;
import static org.bytedeco.llvm.global.LLVM.LLVMConstIntGetSExtValue;
import static org.bytedeco.llvm.global.LLVM.LLVMConstIntGetZExtValue;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantExprValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantIntValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantPointerNullValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGetConstOpcode;
import static org.bytedeco.llvm.global.LLVM.LLVMGetElementPtr;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstFunction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstGlobal;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstGlobalIFunc;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextFunction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextGlobal;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextGlobalIFunc;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMGetValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGlobalAliasValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMInlineAsmValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMIntToPtr;
import static org.bytedeco.llvm.global.LLVM.LLVMPtrToInt;

import dev.unknot.frontend.llvm.Strings;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;
import org.bytedeco.llvm.LLVM.LLVMValueRef;
import org.jspecify.annotations.Nullable;

/** Numbers a module's symbols, and works out which one a constant points into. */
public final class Globals {
  /** A symbol's address plus an offset, or a mere number if the symbol is -1. */
  public record Address(int symbol, long offset) {}

  /** What a function's declaration says about each call of it. */
  record Callee(Builtin builtin, boolean neverReturns, boolean neverUnwinds) {
    static final Callee INDIRECT = new Callee(Builtin.NONE, false, false);
    static final Callee ASSEMBLY = new Callee(Builtin.OPAQUE, false, true);
  }

  private final LlvmTypes shapes;
  private final List<LLVMValueRef> values = new ArrayList<>();
  private final List<String> names = new ArrayList<>();
  private final Long2IntOpenHashMap indices = new Long2IntOpenHashMap();
  private final Long2ObjectOpenHashMap<Callee> callees = new Long2ObjectOpenHashMap<>();

  Globals(LLVMModuleRef module, LlvmTypes shapes) {
    this.shapes = shapes;
    indices.defaultReturnValue(-1);
    for (LLVMValueRef g = LLVMGetFirstGlobal(module); g != null; g = LLVMGetNextGlobal(g)) {
      add(g, Strings.name(g));
    }
    for (LLVMValueRef f = LLVMGetFirstFunction(module); f != null; f = LLVMGetNextFunction(f)) {
      String name = Strings.name(f);
      add(f, name);
      callees.put(
          f.address(),
          new Callee(
              Builtin.of(name),
              Attribute.NO_RETURN.isOnFunction(f),
              Attribute.NO_UNWIND.isOnFunction(f)));
    }
    for (LLVMValueRef f = LLVMGetFirstGlobalIFunc(module);
        f != null;
        f = LLVMGetNextGlobalIFunc(f)) {
      add(f, Strings.name(f));
    }
  }

  private void add(LLVMValueRef global, String name) {
    if (!Builtin.isReserved(name)) {
      indices.put(global.address(), values.size());
      values.add(global);
      names.add(name);
    }
  }

  /** The number of symbols. Variables come before functions. */
  int size() {
    return values.size();
  }

  LLVMValueRef value(int symbol) {
    return values.get(symbol);
  }

  String name(int symbol) {
    return names.get(symbol);
  }

  /** The symbol that a value is, or -1. */
  int indexOf(LLVMValueRef value) {
    return indices.get(value.address());
  }

  Callee callee(LLVMValueRef called) {
    Callee callee = callees.get(called.address());
    if (callee != null) {
      return callee;
    }
    return LLVMGetValueKind(called) == LLVMInlineAsmValueKind ? Callee.ASSEMBLY : Callee.INDIRECT;
  }

  /** An integer as the IR holds it: sign-extended, except that a one-bit value is 0 or 1. */
  static long integer(LLVMValueRef constant, int bits) {
    return bits == 1 ? LLVMConstIntGetZExtValue(constant) : LLVMConstIntGetSExtValue(constant);
  }

  /** The value of a scalar constant, or null if it is neither an address nor a small integer. */
  public @Nullable Address evaluate(LLVMValueRef constant) {
    int symbol = indexOf(constant);
    if (symbol >= 0) {
      return new Address(symbol, 0);
    }
    return switch (LLVMGetValueKind(constant)) {
      case LLVMConstantPointerNullValueKind -> new Address(-1, 0);
      case LLVMConstantIntValueKind -> evaluateInteger(constant);
      case LLVMGlobalAliasValueKind -> evaluate(LLVMAliasGetAliasee(constant));
      case LLVMConstantExprValueKind -> evaluateExpression(constant);
      default -> null;
    };
  }

  private @Nullable Address evaluateInteger(LLVMValueRef constant) {
    int bits = shapes.ofValue(constant).bits;
    return bits == 0 ? null : new Address(-1, integer(constant, bits));
  }

  private @Nullable Address evaluateExpression(LLVMValueRef expression) {
    Address base = evaluate(LLVMGetOperand(expression, 0));
    if (base == null) {
      return null;
    }
    return switch (LLVMGetConstOpcode(expression)) {
      case LLVMBitCast, LLVMAddrSpaceCast, LLVMPtrToInt, LLVMIntToPtr -> base;
      case LLVMGetElementPtr -> {
        long offset = base.offset();
        for (ElementPointers.Step step : ElementPointers.of(expression, shapes)) {
          if (step.index() != null) {
            yield null;
          }
          offset += step.bytes();
        }
        yield new Address(base.symbol(), offset);
      }
      default -> null;
    };
  }
}
