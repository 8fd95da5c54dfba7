package dev.unknot.frontend.llvm.lowering;

import static org.bytedeco.llvm.global.LLVM.LLVMAvailableExternallyLinkage;
import static org.bytedeco.llvm.global.LLVM.LLVMDISubprogramGetLine;
import static org.bytedeco.llvm.global.LLVM.LLVMDIVariableGetFile;
import static org.bytedeco.llvm.global.LLVM.LLVMDIVariableGetLine;
import static org.bytedeco.llvm.global.LLVM.LLVMExternalLinkage;
import static org.bytedeco.llvm.global.LLVM.LLVMFunctionValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGetAggregateElement;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstGlobalAlias;
import static org.bytedeco.llvm.global.LLVM.LLVMGetInitializer;
import static org.bytedeco.llvm.global.LLVM.LLVMGetLinkage;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNamedGlobal;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextGlobalAlias;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNumOperands;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMGetSubprogram;
import static org.bytedeco.llvm.global.LLVM.LLVMGetValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGetVisibility;
import static org.bytedeco.llvm.global.LLVM.LLVMGlobalGetValueType;
import static org.bytedeco.llvm.global.LLVM.LLVMGlobalVariableValueKind;
import static org.bytedeco.llvm.global.LLVM.LLVMHiddenVisibility;
import static org.bytedeco.llvm.global.LLVM.LLVMInternalLinkage;
import static org.bytedeco.llvm.global.LLVM.LLVMIsDeclaration;
import static org.bytedeco.llvm.global.LLVM.LLVMIsGlobalConstant;
import static org.bytedeco.llvm.global.LLVM.LLVMIsThreadLocal;
import static org.bytedeco.llvm.global.LLVM.LLVMLinkOnceODRLinkage;
import static org.bytedeco.llvm.global.LLVM.LLVMPrivateLinkage;

import dev.unknot.frontend.llvm.Strings;
import dev.unknot.frontend.llvm.debug.Hints;
import dev.unknot.frontend.llvm.debug.Metadata;
import dev.unknot.frontend.llvm.debug.Scopes;
import dev.unknot.ir.Location;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.Symbol.Linkage;
import dev.unknot.ir.Symbol.Trait;
import dev.unknot.ir.Unit;
import dev.unknot.ir.type.Type;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bytedeco.llvm.LLVM.LLVMMetadataRef;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;
import org.bytedeco.llvm.LLVM.LLVMValueRef;
import org.jspecify.annotations.Nullable;

/** Makes a unit of a module: its symbols, aliases and structs. */
public final class ModuleLowering {
  private final LLVMModuleRef module;
  private final ModuleFacts facts;
  private final Globals globals;
  private final BitSet constructors;
  private final BitSet destructors;

  private ModuleLowering(LLVMModuleRef module) {
    this.module = module;
    facts = new ModuleFacts(module);
    globals = facts.globals;
    constructors = listedIn("llvm.global_ctors");
    destructors = listedIn("llvm.global_dtors");
  }

  public static Unit lower(String name, LLVMModuleRef module) {
    ModuleLowering lowering = new ModuleLowering(module);
    List<Symbol> symbols = new ArrayList<>();
    Hints hints = lowering.facts.hints;
    List<List<LlvmType>> guesses = new ArrayList<>();
    for (int i = 0; i < lowering.globals.size(); i++) {
      symbols.add(lowering.symbol(i));
      guesses.add(hints.takeGuesses());
    }
    // A later function may show which type an earlier one works on.
    for (int i = 0; i < symbols.size(); i++) {
      if (guesses.get(i).stream().anyMatch(hints::wasMistaken)) {
        symbols.set(i, lowering.symbol(i));
      }
    }
    boolean hasDebugInfo = !Metadata.compileUnits(module).isEmpty();
    return new Unit(name, hasDebugInfo, symbols, lowering.aliases(), lowering.facts.structs.all());
  }

  private Symbol symbol(int index) {
    return LLVMGetValueKind(globals.value(index)) == LLVMGlobalVariableValueKind
        ? variable(index)
        : function(index);
  }

  private Symbol variable(int index) {
    LLVMValueRef global = globals.value(index);
    LlvmType shape = facts.shapes.of(LLVMGlobalGetValueType(global));
    Initializer initializer = new Initializer(LLVMGetInitializer(global), shape, globals);
    Set<Trait> traits = commonTraits(global);
    addIf(traits, Trait.CONSTANT, LLVMIsGlobalConstant(global) != 0);
    addIf(traits, Trait.THREAD_LOCAL, LLVMIsThreadLocal(global) != 0);
    addIf(traits, Trait.OPAQUE_DATA, initializer.isPartial());
    addIf(traits, Trait.ASSERTION_TEXT, initializer.isAssertionText());

    String sourceName = globals.name(index);
    Location location = Location.UNKNOWN;
    Type type;
    LLVMMetadataRef described = facts.metadata.describe(global);
    if (described == null) {
      type = facts.hints.of(shape);
    } else {
      type = facts.types.of(facts.metadata.operand(described, Metadata.VARIABLE_TYPE));
      facts.hints.learn(shape, type);
      Scopes.Scope scope = scopeOfVariable(described);
      String name = facts.metadata.string(described, Metadata.VARIABLE_NAME);
      if (!name.isEmpty()) {
        sourceName = scope.local() ? name : scope.qualify(name);
      }
      location =
          new Location(
              facts.scopes.path(LLVMDIVariableGetFile(described)),
              LLVMDIVariableGetLine(described),
              0,
              scope.local() ? scope.name() : "",
              scope.library(),
              null);
    }
    facts.variableTypes[index] = type;
    return new Symbol(
        globals.name(index),
        sourceName,
        linkage(global),
        traits,
        type,
        shape.size,
        0,
        location,
        null,
        initializer.data());
  }

  /** Of a static member, only the declaration lies in its class. */
  private Scopes.Scope scopeOfVariable(LLVMMetadataRef variable) {
    LLVMMetadataRef member = facts.metadata.operand(variable, Metadata.MEMBER_DECLARATION);
    return member != null
        ? facts.scopes.around(member)
        : facts.scopes.of(facts.metadata.operand(variable, Metadata.VARIABLE_SCOPE));
  }

  private Symbol function(int index) {
    LLVMValueRef function = globals.value(index);
    String name = globals.name(index);
    LlvmType shape = facts.shapes.of(LLVMGlobalGetValueType(function));
    // The other kind is an ifunc, whose code the dynamic linker picks.
    boolean plain = LLVMGetValueKind(function) == LLVMFunctionValueKind;
    boolean defined = plain && LLVMIsDeclaration(function) == 0;
    int linkage = LLVMGetLinkage(function);
    Set<Trait> traits = commonTraits(function);
    traits.add(Trait.FUNCTION);
    addIf(
        traits,
        Trait.INLINE,
        linkage == LLVMLinkOnceODRLinkage || linkage == LLVMAvailableExternallyLinkage);
    addIf(traits, Trait.CONSTRUCTOR, constructors.get(index));
    addIf(traits, Trait.DESTRUCTOR, destructors.get(index));

    LLVMMetadataRef subprogram = plain ? LLVMGetSubprogram(function) : null;
    addIf(
        traits,
        Trait.PRIVATE,
        subprogram != null
            && linkage == LLVMExternalLinkage
            && facts.metadata.isPrivateMethod(subprogram));
    Location location = locate(name, subprogram);
    Type result = subprogram == null ? Type.UNKNOWN : facts.types.resultOf(subprogram);
    if (subprogram == null && shape.kind == LlvmType.Kind.FUNCTION) {
      result = facts.hints.of(shape.element());
    }
    return new Symbol(
        name,
        location.function(),
        plain ? linkage(function) : Linkage.DECLARED,
        traits,
        result,
        0,
        shape.hash,
        location,
        defined ? FunctionLowering.lower(function, location, facts) : null,
        List.of());
  }

  private Location locate(String name, @Nullable LLVMMetadataRef subprogram) {
    if (subprogram == null) {
      return new Location("", 0, 0, name, Scopes.isLibrarySymbol(name), null);
    }
    Scopes.Scope scope = facts.scopes.of(subprogram);
    return new Location(
        facts.scopes.fileOf(subprogram),
        LLVMDISubprogramGetLine(subprogram),
        0,
        scope.name().isEmpty() ? name : scope.name(),
        scope.library(),
        null);
  }

  private static Set<Trait> commonTraits(LLVMValueRef global) {
    Set<Trait> traits = EnumSet.noneOf(Trait.class);
    addIf(traits, Trait.HIDDEN, LLVMGetVisibility(global) == LLVMHiddenVisibility);
    return traits;
  }

  private static void addIf(Set<Trait> traits, Trait trait, boolean holds) {
    if (holds) {
      traits.add(trait);
    }
  }

  private static Linkage linkage(LLVMValueRef global) {
    if (LLVMIsDeclaration(global) != 0) {
      return Linkage.DECLARED;
    }
    return switch (LLVMGetLinkage(global)) {
      case LLVMExternalLinkage -> Linkage.STRONG;
      case LLVMInternalLinkage, LLVMPrivateLinkage -> Linkage.LOCAL;
      default -> Linkage.WEAK;
    };
  }

  /** The functions in a table of {priority, function, key} entries. */
  private BitSet listedIn(String tableName) {
    BitSet listed = new BitSet();
    LLVMValueRef table = LLVMGetNamedGlobal(module, tableName);
    LLVMValueRef entries = table == null ? null : LLVMGetInitializer(table);
    int count = entries == null ? 0 : LLVMGetNumOperands(entries);
    for (int i = 0; i < count; i++) {
      int symbol = symbolAt(LLVMGetAggregateElement(LLVMGetOperand(entries, i), 1));
      if (symbol >= 0) {
        listed.set(symbol);
      }
    }
    return listed;
  }

  private Map<String, Integer> aliases() {
    Map<String, Integer> aliases = new LinkedHashMap<>();
    for (LLVMValueRef alias = LLVMGetFirstGlobalAlias(module);
        alias != null;
        alias = LLVMGetNextGlobalAlias(alias)) {
      int symbol = symbolAt(alias);
      if (symbol >= 0 && linkage(alias) != Linkage.LOCAL) {
        aliases.put(Strings.name(alias), symbol);
      }
    }
    return aliases;
  }

  /** The symbol whose very start a constant points at, or -1. */
  private int symbolAt(LLVMValueRef constant) {
    Globals.Address address = globals.evaluate(constant);
    return address == null || address.offset() != 0 ? -1 : address.symbol();
  }
}
