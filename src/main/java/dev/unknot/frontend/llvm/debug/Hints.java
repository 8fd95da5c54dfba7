package dev.unknot.frontend.llvm.debug;

import dev.unknot.frontend.llvm.Strings;
import dev.unknot.frontend.llvm.lowering.LlvmType;
import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.Type;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.bytedeco.llvm.LLVM.LLVMMetadataRef;

/**
 * Says which source type an LLVM type stands for. Clang names a struct's LLVM type after it, but
 * leaves out template arguments and calls every unnamed one "anon". Among the records that share
 * such a stem, the size, the offsets and the types of variables decide.
 */
public final class Hints {
  private static final String ANONYMOUS = "anon";
  private static final Pattern DECORATION =
      Pattern.compile("^(struct|class|union)\\.|(\\.(\\d+|base))+$|\\(anonymous namespace\\)::");

  private final StructTable structs;
  private final Map<String, List<Type.Named>> byStem = new HashMap<>();
  private final IdentityHashMap<LlvmType, List<Type.Named>> candidates = new IdentityHashMap<>();
  private final IdentityHashMap<LlvmType, Type> proven = new IdentityHashMap<>();
  private final IdentityHashMap<LlvmType, Type> guessed = new IdentityHashMap<>();

  private final Set<LlvmType> relied = Collections.newSetFromMap(new IdentityHashMap<>());

  public Hints(RecordNames names, Scopes scopes, DebugTypes types, StructTable structs) {
    this.structs = structs;
    for (LLVMMetadataRef record : names.records()) {
      String name = names.simpleName(record);
      Scopes.Scope scope = scopes.around(record);
      String stem = name.isEmpty() ? ANONYMOUS : scope.local() ? name : scope.qualify(name);
      byStem
          .computeIfAbsent(withoutTemplateArguments(stem), unused -> new ArrayList<>())
          .add((Type.Named) types.of(record));
    }
  }

  /** The source type, or one made up from the layout if the debug info has none. */
  public Type of(LlvmType shape) {
    if (shape.kind == LlvmType.Kind.ARRAY) {
      return arrayOf(shape);
    }
    Type type = proven.get(shape);
    if (type == null) {
      type = guessed.get(shape);
    }
    if (type == null) {
      type = guess(shape);
      guessed.put(shape, type);
    }
    if (shape.kind == LlvmType.Kind.STRUCT && !proven.containsKey(shape)) {
      relied.add(shape);
    }
    return type;
  }

  /** The shapes whose types were guessed since this was last asked. */
  public List<LlvmType> takeGuesses() {
    List<LlvmType> shapes = List.copyOf(relied);
    relied.clear();
    return shapes;
  }

  /**
   * Whether a shape has since turned out to be another instance of its template than was guessed.
   */
  public boolean wasMistaken(LlvmType shape) {
    Type type = proven.get(shape);
    return type != null && !type.equals(guessed.get(shape));
  }

  /** Like {@link #of}, for memory that a variable's declaration says is a {@code declared}. */
  public Type of(LlvmType shape, Type declared) {
    return learn(shape, declared) ? declared : of(shape);
  }

  /** Notes that memory of this shape has the declared type, if that can be so. */
  public boolean learn(LlvmType shape, Type declared) {
    if (shape.kind == LlvmType.Kind.ARRAY && declared instanceof Type.Array array) {
      return learn(shape.element(), array.element()) && shape.size == array.size();
    }
    if (shape.kind != LlvmType.Kind.STRUCT || !isCandidate(shape, declared)) {
      return false;
    }
    if (proven.putIfAbsent(shape, declared) == null) {
      learnMembers(shape, declared);
    }
    return true;
  }

  @SuppressWarnings("ReferenceEquality") // The table has one object for each named type.
  private boolean isCandidate(LlvmType shape, Type declared) {
    for (Type candidate : candidates(shape)) {
      if (candidate == declared) {
        return true;
      }
    }
    return false;
  }

  private void learnMembers(LlvmType shape, Type type) {
    Struct struct = structs.definition(type);
    if (struct == null) {
      // Plain -g only declares a class whose constructor is emitted elsewhere, or nowhere.
      if (type instanceof Type.Named named
          && named.size() == shape.size
          && !named.name().startsWith("std::")) {
        defineByLayout(named, shape);
      }
      return;
    }
    for (LlvmType.Part part : shape.parts) {
      if (part.shape().isAggregate()) {
        for (Struct.Member member : struct.members()) {
          if (member.offset() == part.offset()) {
            learn(part.shape(), member.type());
          }
        }
      }
    }
  }

  /** An array is made afresh when more has been learnt about its element. */
  @SuppressWarnings("ReferenceEquality")
  private Type arrayOf(LlvmType shape) {
    Type element = of(shape.element());
    if (guessed.get(shape) instanceof Type.Array array && array.element() == element) {
      return array;
    }
    Type array = new Type.Array(element, shape.size);
    guessed.put(shape, array);
    return array;
  }

  private Type guess(LlvmType shape) {
    return switch (shape.kind) {
      case STRUCT -> guessStruct(shape);
      case POINTER -> new Type.Pointer(Type.UNKNOWN);
      case INTEGER -> new Type.Scalar("i" + shape.storeSize * Byte.SIZE, shape.size);
      default -> shape.size == 0 ? Type.UNKNOWN : new Type.Scalar("(opaque)", shape.size);
    };
  }

  private Type guessStruct(LlvmType shape) {
    List<Type.Named> fitting = new ArrayList<>();
    for (Type.Named candidate : candidates(shape)) {
      if (fits(shape, candidate)) {
        fitting.add(candidate);
      }
    }
    boolean anonymous = stem(shape).equals(ANONYMOUS);
    if (fitting.isEmpty() && !anonymous) {
      fitting = candidates(shape);
    }
    if (fitting.size() == 1) {
      learn(shape, fitting.get(0));
    } else if (fitting.isEmpty() || anonymous) {
      return synthesise(shape);
    }
    return fitting.get(0);
  }

  /** Whether each member starts where one of LLVM's fields does. */
  private boolean fits(LlvmType shape, Type.Named type) {
    Struct struct = structs.definition(type);
    if (struct == null) {
      return true;
    }
    if (struct.union() != shape.name.startsWith("union.")) {
      return false;
    }
    int field = 0;
    for (Struct.Member member : struct.members()) {
      while (field < shape.parts.size() && shape.parts.get(field).offset() < member.offset()) {
        field++;
      }
      if (field == shape.parts.size() || shape.parts.get(field).offset() != member.offset()) {
        return false;
      }
    }
    return true;
  }

  private List<Type.Named> candidates(LlvmType shape) {
    List<Type.Named> found = candidates.get(shape);
    if (found == null) {
      // As a base class, a struct lacks its tail padding and its virtual bases.
      boolean base = shape.name.contains(".base");
      Map<String, Type.Named> sorted = new TreeMap<>();
      for (Type.Named type : byStem.getOrDefault(stem(shape), List.of())) {
        if (type.size() == shape.size || (base && type.size() > shape.size)) {
          sorted.putIfAbsent(type.name(), type);
        }
      }
      found = List.copyOf(sorted.values());
      candidates.put(shape, found);
    }
    return found;
  }

  private Type synthesise(LlvmType shape) {
    String name = DECORATION.matcher(shape.name).replaceAll("");
    if (name.isEmpty() || name.equals(ANONYMOUS)) {
      name = "(anonymous #" + Strings.digest(Long.toString(shape.hash)) + ")";
    }
    Type.Named type = structs.type(name, shape.size);
    defineByLayout(type, shape);
    return type;
  }

  private void defineByLayout(Type.Named type, LlvmType shape) {
    List<Struct.Member> members = new ArrayList<>();
    for (LlvmType.Part part : shape.parts) {
      members.add(
          new Struct.Member(Struct.numbered(members.size()), part.offset(), of(part.shape())));
    }
    if (shape.size > 0) {
      structs.define(new Struct(type, shape.name.startsWith("union."), List.copyOf(members)));
    }
  }

  private static String stem(LlvmType struct) {
    return DECORATION.matcher(withoutTemplateArguments(struct.name)).replaceAll("");
  }

  private static String withoutTemplateArguments(String name) {
    if (name.indexOf('<') < 0) {
      return name;
    }
    StringBuilder kept = new StringBuilder();
    int depth = 0;
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c == '<') {
        depth++;
      } else if (c == '>') {
        depth--;
      } else if (depth == 0) {
        kept.append(c);
      }
    }
    return kept.toString();
  }
}
