package dev.unknot.frontend.llvm.debug;

import static org.bytedeco.llvm.global.LLVM.LLVMDICompositeTypeMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMDIDerivedTypeMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMDIFlagFwdDecl;
import static org.bytedeco.llvm.global.LLVM.LLVMDIGlobalVariableMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMDISubprogramMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMDISubroutineTypeMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMDITypeGetFlags;
import static org.bytedeco.llvm.global.LLVM.LLVMDITypeGetLine;
import static org.bytedeco.llvm.global.LLVM.LLVMDITypeGetOffsetInBits;
import static org.bytedeco.llvm.global.LLVM.LLVMGetDINodeTag;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstFunction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstGlobal;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstUse;
import static org.bytedeco.llvm.global.LLVM.LLVMGetIntrinsicID;
import static org.bytedeco.llvm.global.LLVM.LLVMGetMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextFunction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextGlobal;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextUse;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMGetSubprogram;
import static org.bytedeco.llvm.global.LLVM.LLVMGetUser;
import static org.bytedeco.llvm.global.LLVM.LLVMValueAsMetadata;

import dev.unknot.frontend.llvm.Strings;
import dev.unknot.frontend.llvm.lowering.Builtin;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bytedeco.llvm.LLVM.LLVMMetadataRef;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;
import org.bytedeco.llvm.LLVM.LLVMUseRef;
import org.bytedeco.llvm.LLVM.LLVMValueRef;
import org.jspecify.annotations.Nullable;

/**
 * Finds and names the structs, classes and unions of the debug info. One without a tag takes its
 * typedef's name, and as nothing leads from it to the typedef, every type is visited before the
 * first name is given.
 */
public final class RecordNames {
  private record Typedef(String name, int line) {
    boolean precedes(Typedef other) {
      return line != other.line ? line < other.line : name.compareTo(other.name) < 0;
    }
  }

  private final Metadata metadata;
  private final Scopes scopes;
  private final LongOpenHashSet seen = new LongOpenHashSet();
  private final ArrayDeque<LLVMMetadataRef> pending = new ArrayDeque<>();
  private final Map<String, LLVMMetadataRef> records = new LinkedHashMap<>();
  private final Long2ObjectOpenHashMap<String> ownNames = new Long2ObjectOpenHashMap<>();
  private final Map<String, Typedef> typedefs = new HashMap<>();
  private final Set<String> tagged = new HashSet<>();

  public RecordNames(LLVMModuleRef module, Metadata metadata, Scopes scopes) {
    this.metadata = metadata;
    this.scopes = scopes;
    addRoots(module);
    while (!pending.isEmpty()) {
      visit(pending.remove());
    }
  }

  /** Each record once, though a linked module repeats it for each of its source files. */
  Collection<LLVMMetadataRef> records() {
    return records.values();
  }

  String name(LLVMMetadataRef record) {
    String own = ownName(record);
    Typedef typedef = typedefs.get(own);
    if (typedef == null) {
      return own;
    }
    // In C, typedef struct { struct a inner; } a; would give two structs one name and size.
    String name = scopes.around(record).qualify(typedef.name());
    return tagged.contains(name + " " + Metadata.size(record)) ? own : name;
  }

  /** The name without its scopes, which is empty if neither a tag nor a typedef gives one. */
  String simpleName(LLVMMetadataRef record) {
    Typedef typedef = typedefs.get(ownName(record));
    return typedef == null ? scopes.tag(record) : typedef.name();
  }

  static boolean isDeclaration(LLVMMetadataRef record) {
    return (LLVMDITypeGetFlags(record) & LLVMDIFlagFwdDecl) != 0;
  }

  private void addRoots(LLVMModuleRef module) {
    for (LLVMMetadataRef unit : Metadata.compileUnits(module)) {
      addAll(metadata.list(unit, Metadata.RETAINED_TYPES));
    }
    for (LLVMValueRef g = LLVMGetFirstGlobal(module); g != null; g = LLVMGetNextGlobal(g)) {
      add(metadata.describe(g));
    }
    for (LLVMValueRef f = LLVMGetFirstFunction(module); f != null; f = LLVMGetNextFunction(f)) {
      add(LLVMGetSubprogram(f));
      // Only the calls of debug intrinsics lead to the local variables of unoptimised code.
      if (LLVMGetIntrinsicID(f) != 0 && Builtin.of(Strings.name(f)).describesVariable()) {
        for (LLVMUseRef use = LLVMGetFirstUse(f); use != null; use = LLVMGetNextUse(use)) {
          LLVMValueRef variable = LLVMGetOperand(LLVMGetUser(use), 1);
          if (seen.add(variable.address())) {
            LLVMValueRef type = LLVMGetOperand(variable, Metadata.VARIABLE_TYPE);
            add(type == null ? null : LLVMValueAsMetadata(type));
          }
        }
      }
    }
  }

  private void add(@Nullable LLVMMetadataRef node) {
    if (node != null && seen.add(node.address())) {
      pending.add(node);
    }
  }

  private void addAll(List<LLVMMetadataRef> nodes) {
    for (LLVMMetadataRef node : nodes) {
      add(node);
    }
  }

  private void visit(LLVMMetadataRef node) {
    switch (LLVMGetMetadataKind(node)) {
      case LLVMDIGlobalVariableMetadataKind -> add(metadata.operand(node, Metadata.VARIABLE_TYPE));
      case LLVMDISubprogramMetadataKind -> add(metadata.operand(node, Metadata.SUBPROGRAM_TYPE));
      case LLVMDISubroutineTypeMetadataKind ->
          addAll(metadata.list(node, Metadata.SIGNATURE_TYPES));
      case LLVMDIDerivedTypeMetadataKind -> {
        LLVMMetadataRef base = metadata.operand(node, Metadata.BASE_TYPE);
        add(base);
        if (base != null && LLVMGetDINodeTag(node) == Metadata.TYPEDEF) {
          noteTypedef(node, base);
        }
      }
      case LLVMDICompositeTypeMetadataKind -> {
        if (Metadata.isRecord(node)) {
          visitRecord(node);
        } else {
          add(metadata.operand(node, Metadata.BASE_TYPE));
        }
      }
      default -> {}
    }
  }

  private void visitRecord(LLVMMetadataRef record) {
    String sized = ownName(record) + " " + Metadata.size(record);
    String place = isDeclaration(record) ? "" : " " + LLVMDITypeGetLine(record);
    if (records.putIfAbsent(sized + place, record) == null) {
      if (!metadata.string(record, Metadata.NAME).isEmpty()) {
        tagged.add(sized);
      }
      addAll(members(record));
    }
  }

  /** The data members and base classes, static ones included. */
  List<LLVMMetadataRef> members(LLVMMetadataRef record) {
    List<LLVMMetadataRef> members = new ArrayList<>();
    for (LLVMMetadataRef element : metadata.list(record, Metadata.ELEMENTS)) {
      if (Metadata.is(element, LLVMDIDerivedTypeMetadataKind)) {
        members.add(element);
      }
    }
    return members;
  }

  /**
   * Templates give any type more typedefs, such as {@code value_type}. The one that names a record
   * stands in the same file and scope, and comes first.
   */
  private void noteTypedef(LLVMMetadataRef typedef, LLVMMetadataRef base) {
    if (Metadata.isRecord(base)
        && scopes.tag(base).isEmpty()
        && scopes.fileOf(base).equals(scopes.fileOf(typedef))
        && scopes.around(base).name().equals(scopes.around(typedef).name())) {
      Typedef offered =
          new Typedef(metadata.string(typedef, Metadata.NAME), LLVMDITypeGetLine(typedef));
      Typedef best = typedefs.get(ownName(base));
      if (best == null || offered.precedes(best)) {
        typedefs.put(ownName(base), offered);
      }
    }
  }

  private String ownName(LLVMMetadataRef record) {
    String name = ownNames.get(record.address());
    if (name == null) {
      String tag = scopes.tag(record);
      name = scopes.around(record).qualify(tag.isEmpty() ? placeName(record) : tag);
      ownNames.put(record.address(), name);
    }
    return name;
  }

  /**
   * Units reach one header by different paths, so only the file's own name is used. One macro can
   * declare several records on a line, so the members count too.
   */
  private String placeName(LLVMMetadataRef record) {
    StringBuilder layout = new StringBuilder();
    for (LLVMMetadataRef member : members(record)) {
      layout.append(metadata.string(member, Metadata.NAME)).append(' ');
      layout.append(LLVMDITypeGetOffsetInBits(member)).append(' ');
    }
    String path = scopes.fileOf(record);
    String place = path.substring(path.lastIndexOf('/') + 1) + ":" + LLVMDITypeGetLine(record);
    return "(anonymous at " + place + " #" + Strings.digest(layout) + ")";
  }
}
