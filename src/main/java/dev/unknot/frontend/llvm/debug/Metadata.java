package dev.unknot.frontend.llvm.debug;

import static org.bytedeco.llvm.global.LLVM.LLVMConstIntGetSExtValue;
import static org.bytedeco.llvm.global.LLVM.LLVMConstantIntValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMCreateDIBuilder;
import static org.bytedeco.llvm.global.LLVM.LLVMDIBuilderCreateExpression;
import static org.bytedeco.llvm.global.LLVM.LLVMDICompositeTypeMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMDIGlobalVariableExpressionGetExpression;
import static org.bytedeco.llvm.global.LLVM.LLVMDIGlobalVariableExpressionGetVariable;
import static org.bytedeco.llvm.global.LLVM.LLVMDIGlobalVariableExpressionMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMDITypeGetSizeInBits;
import static org.bytedeco.llvm.global.LLVM.LLVMDisposeDIBuilder;
import static org.bytedeco.llvm.global.LLVM.LLVMDisposeValueMetadataEntries;
import static org.bytedeco.llvm.global.LLVM.LLVMGetDINodeTag;
import static org.bytedeco.llvm.global.LLVM.LLVMGetMDNodeNumOperands;
import static org.bytedeco.llvm.global.LLVM.LLVMGetMDString;
import static org.bytedeco.llvm.global.LLVM.LLVMGetMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGetModuleContext;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNamedMetadataNumOperands;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNamedMetadataOperands;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMGetValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGlobalCopyAllMetadata;
import static org.bytedeco.llvm.global.LLVM.LLVMMetadataAsValue;
import static org.bytedeco.llvm.global.LLVM.LLVMPrintValueToString;
import static org.bytedeco.llvm.global.LLVM.LLVMValueAsMetadata;
import static org.bytedeco.llvm.global.LLVM.LLVMValueMetadataEntriesGetMetadata;

import dev.unknot.frontend.llvm.Strings;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bytedeco.javacpp.PointerPointer;
import org.bytedeco.javacpp.SizeTPointer;
import org.bytedeco.llvm.LLVM.LLVMContextRef;
import org.bytedeco.llvm.LLVM.LLVMDIBuilderRef;
import org.bytedeco.llvm.LLVM.LLVMMetadataRef;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;
import org.bytedeco.llvm.LLVM.LLVMValueMetadataEntry;
import org.bytedeco.llvm.LLVM.LLVMValueRef;
import org.jspecify.annotations.Nullable;

/**
 * Reads the operands of debug-info nodes. The C API has few named accessors, so this class knows
 * which slot holds what in LLVM 20.
 */
public final class Metadata {
  // Types, namespaces, subprograms and lexical blocks.
  static final int SCOPE = 1;
  static final int NAME = 2;
  static final int BASE_TYPE = 3;
  static final int ELEMENTS = 4;
  static final int STORAGE_OFFSET = 4;
  static final int TYPE_IDENTIFIER = 7;
  static final int LINKAGE_NAME = 3;
  static final int SUBPROGRAM_TYPE = 4;
  static final int DECLARATION = 6;
  static final int SIGNATURE_TYPES = 3;
  // Variables.
  public static final int VARIABLE_SCOPE = 0;
  public static final int VARIABLE_NAME = 1;
  public static final int VARIABLE_TYPE = 3;
  public static final int MEMBER_DECLARATION = 6;
  // Others.
  static final int SUBRANGE_COUNT = 0;
  static final int RETAINED_TYPES = 5;

  // DWARF's tags.
  static final int ARRAY = 0x01;
  static final int CLASS = 0x02;
  static final int MEMBER = 0x0d;
  static final int POINTER = 0x0f;
  static final int REFERENCE = 0x10;
  static final int STRUCT = 0x13;
  static final int TYPEDEF = 0x16;
  static final int UNION = 0x17;
  static final int INHERITANCE = 0x1c;
  static final int POINTER_TO_MEMBER = 0x1f;
  static final int RVALUE_REFERENCE = 0x42;

  private static final long DEREFERENCE = 0x06;
  private static final long FRAGMENT = 0x1000;
  private static final Pattern ENUMERATOR_VALUE = Pattern.compile(", value: (\\d{1,9})[,)]");

  private final LLVMModuleRef module;
  private final LLVMContextRef context;
  private final Long2ObjectOpenHashMap<String> strings = new Long2ObjectOpenHashMap<>();
  private final long emptyExpression;
  private final long dereferenceExpression;

  public Metadata(LLVMModuleRef module) {
    this.module = module;
    context = LLVMGetModuleContext(module);
    emptyExpression = expression();
    dereferenceExpression = expression(DEREFERENCE);
  }

  /** An expression cannot be read through the C API, but equal ones are the same object. */
  private long expression(long... operations) {
    LLVMDIBuilderRef builder = LLVMCreateDIBuilder(module);
    long address = LLVMDIBuilderCreateExpression(builder, operations, operations.length).address();
    LLVMDisposeDIBuilder(builder);
    return address;
  }

  /** Whether an expression says that a value is just some bytes of its variable. */
  boolean isFragment(LLVMMetadataRef expression, long offset, long size) {
    return expression.address() == expression(FRAGMENT, offset * Byte.SIZE, size * Byte.SIZE);
  }

  boolean isEmptyExpression(LLVMMetadataRef expression) {
    return expression.address() == emptyExpression;
  }

  boolean isLoneDereference(LLVMMetadataRef expression) {
    return expression.address() == dereferenceExpression;
  }

  static boolean is(@Nullable LLVMMetadataRef node, int kind) {
    return node != null && LLVMGetMetadataKind(node) == kind;
  }

  /** Whether the node is a struct, class or union. */
  static boolean isRecord(LLVMMetadataRef node) {
    if (!is(node, LLVMDICompositeTypeMetadataKind)) {
      return false;
    }
    int tag = LLVMGetDINodeTag(node);
    return tag == STRUCT || tag == CLASS || tag == UNION;
  }

  static long size(LLVMMetadataRef type) {
    return LLVMDITypeGetSizeInBits(type) / Byte.SIZE;
  }

  /** The node that a debug intrinsic has as an argument. */
  static LLVMMetadataRef argument(LLVMValueRef call, int index) {
    return LLVMValueAsMetadata(LLVMGetOperand(call, index));
  }

  public @Nullable LLVMMetadataRef operand(LLVMMetadataRef node, int slot) {
    LLVMValueRef operand = slot(node, slot);
    return operand == null ? null : LLVMValueAsMetadata(operand);
  }

  /** The nodes in the tuple that a slot holds, without the null ones. */
  List<LLVMMetadataRef> list(LLVMMetadataRef node, int slot) {
    List<LLVMMetadataRef> nodes = new ArrayList<>();
    LLVMValueRef tuple = slot(node, slot);
    int count = tuple == null ? 0 : LLVMGetMDNodeNumOperands(tuple);
    for (int i = 0; i < count; i++) {
      LLVMValueRef element = LLVMGetOperand(tuple, i);
      if (element != null) {
        nodes.add(LLVMValueAsMetadata(element));
      }
    }
    return nodes;
  }

  /** The string in a slot, or an empty one. */
  public String string(LLVMMetadataRef node, int slot) {
    LLVMValueRef operand = slot(node, slot);
    if (operand == null) {
      return "";
    }
    String string = strings.get(operand.address());
    if (string == null) {
      int[] length = new int[1];
      string = Strings.copy(LLVMGetMDString(operand, length), length[0]);
      strings.put(operand.address(), string);
    }
    return string;
  }

  /** The integer constant in a slot, or -1. */
  long integer(LLVMMetadataRef node, int slot) {
    LLVMValueRef operand = slot(node, slot);
    return operand != null && LLVMGetValueKind(operand) == LLVMConstantIntValueKind
        ? LLVMConstIntGetSExtValue(operand)
        : -1;
  }

  /** An enumerator's value, or -1 if it is large. */
  long enumeratorValue(LLVMMetadataRef enumerator) {
    Matcher value = ENUMERATOR_VALUE.matcher(text(enumerator));
    return value.find() ? Long.parseLong(value.group(1)) : -1;
  }

  /** Whether a function is a private method, and not virtual. A class's default has no flag. */
  public boolean isPrivateMethod(LLVMMetadataRef subprogram) {
    LLVMMetadataRef declaration = operand(subprogram, DECLARATION);
    LLVMMetadataRef owner = declaration == null ? null : operand(declaration, SCOPE);
    if (declaration == null || owner == null || !isRecord(owner)) {
      return false;
    }
    String text = text(declaration);
    return !text.contains("DISPFlagVirtual")
        && (text.contains("DIFlagPrivate")
            || (LLVMGetDINodeTag(owner) == CLASS
                && !text.contains("DIFlagPublic")
                && !text.contains("DIFlagProtected")));
  }

  /** The C API gives some fields of a node only as part of its text. */
  private String text(LLVMMetadataRef node) {
    return Strings.take(LLVMPrintValueToString(LLVMMetadataAsValue(context, node)));
  }

  private @Nullable LLVMValueRef slot(LLVMMetadataRef node, int slot) {
    LLVMValueRef value = LLVMMetadataAsValue(context, node);
    return slot < LLVMGetMDNodeNumOperands(value) ? LLVMGetOperand(value, slot) : null;
  }

  /** The variable's description, unless it has none or is only a piece of a source variable. */
  public @Nullable LLVMMetadataRef describe(LLVMValueRef global) {
    try (SizeTPointer count = new SizeTPointer(1)) {
      LLVMValueMetadataEntry entries = LLVMGlobalCopyAllMetadata(global, count);
      LLVMMetadataRef variable = null;
      for (int i = 0; i < count.get() && variable == null; i++) {
        LLVMMetadataRef node = LLVMValueMetadataEntriesGetMetadata(entries, i);
        if (is(node, LLVMDIGlobalVariableExpressionMetadataKind)) {
          LLVMMetadataRef expression = LLVMDIGlobalVariableExpressionGetExpression(node);
          if (expression == null || isEmptyExpression(expression)) {
            variable = LLVMDIGlobalVariableExpressionGetVariable(node);
          }
        }
      }
      LLVMDisposeValueMetadataEntries(entries);
      return variable;
    }
  }

  public static List<LLVMMetadataRef> compileUnits(LLVMModuleRef module) {
    String name = "llvm.dbg.cu";
    int count = LLVMGetNamedMetadataNumOperands(module, name);
    List<LLVMMetadataRef> units = new ArrayList<>();
    try (PointerPointer<LLVMValueRef> nodes = new PointerPointer<>(count + 1L)) {
      LLVMGetNamedMetadataOperands(module, name, nodes);
      for (int i = 0; i < count; i++) {
        units.add(LLVMValueAsMetadata(new LLVMValueRef(nodes.get(i))));
      }
    }
    return units;
  }
}
