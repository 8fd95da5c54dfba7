package dev.unknot.llvm;

import dev.unknot.ir.Struct;
import dev.unknot.ir.Type;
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
final class Hints {
  private static final String ANONYMOUS = "anon";
  private static final Pattern DECORATION =
      Pattern.compile("^(struct|class|union)\\.|(\\.(\\d+|base))+$|\\(anonymous namespace\\)::");

  private final StructTable structs;
  private final Map<String, List<Type.Named>> byStem = new HashMap<>();
  private final IdentityHashMap<Shape, List<Type.Named>> candidates = new IdentityHashMap<>();
  private final IdentityHashMap<Shape, Type> proven = new IdentityHashMap<>();
  private final IdentityHashMap<Shape, Type> guessed = new IdentityHashMap<>();

  private final Set<Shape> relied = Collections.newSetFromMap(new IdentityHashMap<>());

  Hints(RecordNames names, Scopes scopes, DebugTypes types, StructTable structs) {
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
  Type of(Shape shape) {
    if (shape.kind == Shape.Kind.ARRAY) {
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
    if (shape.kind == Shape.Kind.STRUCT && !proven.containsKey(shape)) {
      relied.add(shape);
    }
    return type;
  }

  /** The shapes whose types were guessed since this was last asked. */
  List<Shape> takeGuesses() {
    List<Shape> shapes = List.copyOf(relied);
    relied.clear();
    return shapes;
  }

  /**
   * Whether a shape has since turned out to be another instance of its template than was guessed.
   */
  boolean wasMistaken(Shape shape) {
    Type type = proven.get(shape);
    return type != null && !type.equals(guessed.get(shape));
  }

  /** Like {@link #of}, for memory that a variable's declaration says is a {@code declared}. */
  Type of(Shape shape, Type declared) {
    return learn(shape, declared) ? declared : of(shape);
  }

  /** Notes that memory of this shape has the declared type, if that can be so. */
  boolean learn(Shape shape, Type declared) {
    if (shape.kind == Shape.Kind.ARRAY && declared instanceof Type.Array array) {
      return learn(shape.element(), array.element()) && shape.size == array.size();
    }
    if (shape.kind != Shape.Kind.STRUCT || !isCandidate(shape, declared)) {
      return false;
    }
    if (proven.putIfAbsent(shape, declared) == null) {
      learnMembers(shape, declared);
    }
    return true;
  }

  @SuppressWarnings("ReferenceEquality") // The table has one object for each named type.
  private boolean isCandidate(Shape shape, Type declared) {
    for (Type candidate : candidates(shape)) {
      if (candidate == declared) {
        return true;
      }
    }
    return false;
  }

  private void learnMembers(Shape shape, Type type) {
    Struct struct = structs.definition(type);
    if (struct == null) {
      return;
    }
    for (Shape.Part part : shape.parts) {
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
  private Type arrayOf(Shape shape) {
    Type element = of(shape.element());
    if (guessed.get(shape) instanceof Type.Array array && array.element() == element) {
      return array;
    }
    Type array = new Type.Array(element, shape.size);
    guessed.put(shape, array);
    return array;
  }

  private Type guess(Shape shape) {
    return switch (shape.kind) {
      case STRUCT -> guessStruct(shape);
      case POINTER -> new Type.Pointer(Type.UNKNOWN);
      case INTEGER -> new Type.Scalar("i" + shape.storeSize * Byte.SIZE, shape.size);
      default -> shape.size == 0 ? Type.UNKNOWN : new Type.Scalar("(opaque)", shape.size);
    };
  }

  private Type guessStruct(Shape shape) {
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
  private boolean fits(Shape shape, Type.Named type) {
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

  private List<Type.Named> candidates(Shape shape) {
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

  private Type synthesise(Shape shape) {
    List<Struct.Member> members = new ArrayList<>();
    for (Shape.Part part : shape.parts) {
      members.add(new Struct.Member("field" + members.size(), part.offset(), of(part.shape())));
    }
    String name = DECORATION.matcher(shape.name).replaceAll("");
    if (name.isEmpty() || name.equals(ANONYMOUS)) {
      name = "(anonymous #" + Strings.digest(Long.toString(shape.hash)) + ")";
    }
    Type.Named type = structs.type(name, shape.size);
    if (shape.size > 0) {
      structs.define(new Struct(type, shape.name.startsWith("union."), List.copyOf(members)));
    }
    return type;
  }

  private static String stem(Shape struct) {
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
