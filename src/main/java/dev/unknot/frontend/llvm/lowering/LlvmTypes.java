package dev.unknot.frontend.llvm.lowering;

import static org.bytedeco.llvm.global.LLVM.LLVMABISizeOfType;
import static org.bytedeco.llvm.global.LLVM.LLVMArrayTypeKind;
import static org.bytedeco.llvm.global.LLVM.LLVMCountParamTypes;
import static org.bytedeco.llvm.global.LLVM.LLVMCountStructElementTypes;
import static org.bytedeco.llvm.global.LLVM.LLVMFunctionTypeKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGetElementType;
import static org.bytedeco.llvm.global.LLVM.LLVMGetModuleDataLayout;
import static org.bytedeco.llvm.global.LLVM.LLVMGetParamTypes;
import static org.bytedeco.llvm.global.LLVM.LLVMGetReturnType;
import static org.bytedeco.llvm.global.LLVM.LLVMGetStructName;
import static org.bytedeco.llvm.global.LLVM.LLVMGetTypeKind;
import static org.bytedeco.llvm.global.LLVM.LLVMIntegerTypeKind;
import static org.bytedeco.llvm.global.LLVM.LLVMIsFunctionVarArg;
import static org.bytedeco.llvm.global.LLVM.LLVMIsLiteralStruct;
import static org.bytedeco.llvm.global.LLVM.LLVMOffsetOfElement;
import static org.bytedeco.llvm.global.LLVM.LLVMPointerTypeKind;
import static org.bytedeco.llvm.global.LLVM.LLVMScalableVectorTypeKind;
import static org.bytedeco.llvm.global.LLVM.LLVMSizeOfTypeInBits;
import static org.bytedeco.llvm.global.LLVM.LLVMStoreSizeOfType;
import static org.bytedeco.llvm.global.LLVM.LLVMStructGetTypeAtIndex;
import static org.bytedeco.llvm.global.LLVM.LLVMStructTypeKind;
import static org.bytedeco.llvm.global.LLVM.LLVMTargetExtTypeKind;
import static org.bytedeco.llvm.global.LLVM.LLVMTypeIsSized;
import static org.bytedeco.llvm.global.LLVM.LLVMTypeOf;
import static org.bytedeco.llvm.global.LLVM.LLVMVectorTypeKind;
import static org.bytedeco.llvm.global.LLVM.LLVMVoidTypeKind;

import dev.unknot.frontend.llvm.Strings;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.List;
import org.bytedeco.javacpp.PointerPointer;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;
import org.bytedeco.llvm.LLVM.LLVMTargetDataRef;
import org.bytedeco.llvm.LLVM.LLVMTypeRef;
import org.bytedeco.llvm.LLVM.LLVMValueRef;

/** Reads each LLVM type of a module once. */
public final class LlvmTypes {
  private final LLVMTargetDataRef layout;
  private final Long2ObjectOpenHashMap<LlvmType> known = new Long2ObjectOpenHashMap<>();

  LlvmTypes(LLVMModuleRef module) {
    layout = LLVMGetModuleDataLayout(module);
  }

  LlvmType ofValue(LLVMValueRef value) {
    return of(LLVMTypeOf(value));
  }

  public LlvmType of(LLVMTypeRef type) {
    LlvmType shape = known.get(type.address());
    if (shape == null) {
      shape = read(type);
      known.put(type.address(), shape);
    }
    return shape;
  }

  private LlvmType read(LLVMTypeRef type) {
    int typeKind = LLVMGetTypeKind(type);
    LlvmType.Kind kind = kind(typeKind);
    List<LlvmType.Part> parts = parts(type, kind);
    boolean sized = hasFixedSize(type, typeKind, parts);
    long size = sized ? LLVMABISizeOfType(layout, type) : 0;
    boolean scalar = kind == LlvmType.Kind.INTEGER || kind == LlvmType.Kind.POINTER;
    long width = scalar ? LLVMSizeOfTypeInBits(layout, type) : 0;

    StringBuilder structure = new StringBuilder(kind.name()).append(scalar ? width : size);
    for (LlvmType.Part part : parts) {
      structure.append(' ').append(part.offset()).append(':').append(part.shape().hash);
    }
    if (kind == LlvmType.Kind.FUNCTION) {
      appendParameters(type, structure);
    }
    return new LlvmType(
        kind,
        kind == LlvmType.Kind.STRUCT && LLVMIsLiteralStruct(type) == 0
            ? Strings.copy(LLVMGetStructName(type))
            : "",
        width <= Long.SIZE ? (int) width : 0,
        size,
        sized ? LLVMStoreSizeOfType(layout, type) : 0,
        parts,
        Strings.hash(structure));
  }

  private static LlvmType.Kind kind(int typeKind) {
    return switch (typeKind) {
      case LLVMVoidTypeKind -> LlvmType.Kind.VOID;
      case LLVMIntegerTypeKind -> LlvmType.Kind.INTEGER;
      case LLVMPointerTypeKind -> LlvmType.Kind.POINTER;
      case LLVMStructTypeKind -> LlvmType.Kind.STRUCT;
      case LLVMArrayTypeKind -> LlvmType.Kind.ARRAY;
      case LLVMVectorTypeKind, LLVMScalableVectorTypeKind -> LlvmType.Kind.VECTOR;
      case LLVMFunctionTypeKind -> LlvmType.Kind.FUNCTION;
      default -> LlvmType.Kind.OTHER;
    };
  }

  /** LLVM aborts when asked for the size of a scalable vector, or of anything made of them. */
  private static boolean hasFixedSize(LLVMTypeRef type, int typeKind, List<LlvmType.Part> parts) {
    for (LlvmType.Part part : parts) {
      if (isScalable(part.shape())) {
        return false;
      }
    }
    return typeKind != LLVMScalableVectorTypeKind
        && typeKind != LLVMTargetExtTypeKind
        && LLVMTypeIsSized(type) != 0;
  }

  private static boolean isScalable(LlvmType shape) {
    return shape.kind == LlvmType.Kind.VECTOR && shape.size == 0;
  }

  private List<LlvmType.Part> parts(LLVMTypeRef type, LlvmType.Kind kind) {
    return switch (kind) {
      case ARRAY, VECTOR -> List.of(new LlvmType.Part(0, of(LLVMGetElementType(type))));
      case FUNCTION -> List.of(new LlvmType.Part(0, of(LLVMGetReturnType(type))));
      case STRUCT -> fields(type);
      default -> List.of();
    };
  }

  private List<LlvmType.Part> fields(LLVMTypeRef struct) {
    LlvmType.Part[] fields = new LlvmType.Part[LLVMCountStructElementTypes(struct)];
    boolean sized = LLVMTypeIsSized(struct) != 0;
    for (int i = 0; i < fields.length; i++) {
      LlvmType field = of(LLVMStructGetTypeAtIndex(struct, i));
      boolean placed = sized && !isScalable(field);
      fields[i] = new LlvmType.Part(placed ? LLVMOffsetOfElement(layout, struct, i) : 0, field);
    }
    return List.of(fields);
  }

  private void appendParameters(LLVMTypeRef function, StringBuilder structure) {
    int count = LLVMCountParamTypes(function);
    try (PointerPointer<LLVMTypeRef> parameters = new PointerPointer<>(count + 1L)) {
      LLVMGetParamTypes(function, parameters);
      for (int i = 0; i < count; i++) {
        structure.append(',').append(of(new LLVMTypeRef(parameters.get(i))).hash);
      }
    }
    structure.append(LLVMIsFunctionVarArg(function) != 0 ? "..." : "");
  }
}
