package dev.unknot.concurrency.lock;

import dev.unknot.ir.Global;
import dev.unknot.ir.Program;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.Glob;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.PointsTo;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The names that locks have throughout a program, as opposed to those of one function's variables.
 */
public final class LockNames {
  private final Program program;
  private final Layouts layouts;
  private final PointsTo pointsTo;
  private final Locks locks;
  private final Map<MemoryObject, Optional<String>> holders = new HashMap<>();
  private final Map<LockId, String> names = new HashMap<>();
  private final Map<Field, String> fields = new HashMap<>();

  /** The global that each name was first given to. Statics of several files can share a name. */
  private final Map<String, Global> owners = new HashMap<>();

  public LockNames(Program program, Memory memory, Locks locks) {
    this.program = program;
    layouts = memory.layouts();
    pointsTo = memory.pointsTo();
    this.locks = locks;
  }

  /**
   * A global and its members, as in {@code cache.lock}, or else the class, as in {@code
   * item::lock}.
   */
  public String of(LockId id) {
    return names.computeIfAbsent(id, this::name);
  }

  private String name(LockId id) {
    Place place = id.place();
    if (place == null || place.object().kind() != MemoryObject.Kind.GLOBAL) {
      return place != null && id.family() instanceof LockClass.InObject
          ? holderOf(place.object()).orElse(of(id.family()))
          : of(id.family());
    }
    Global global = place.object().owner();
    String name =
        global.name() + members(place.object().view(place.offset()), locks.words()::isWhole);
    String file = global.symbol().location().file();
    return owners.computeIfAbsent(name, unused -> global).equals(global)
        ? name
        : name + " (" + file.substring(file.lastIndexOf('/') + 1) + ")";
  }

  /** The global pointer that a lock on the heap is kept in, as an array of locks often is. */
  private Optional<String> holderOf(MemoryObject object) {
    return holders.computeIfAbsent(
        object,
        unused ->
            program.globals().stream()
                .filter(
                    global ->
                        !global.isFunction() && global.symbol().type() instanceof Type.Pointer)
                .filter(
                    global ->
                        pointsTo.load(pointsTo.of(global), null).places().stream()
                            .anyMatch(place -> place.object().equals(object)))
                .map(Global::name)
                .findFirst());
  }

  private String of(LockClass family) {
    return family instanceof LockClass.InField inside
        ? of(inside.field())
        : family instanceof LockClass.BehindField behind ? of(behind.field()) : family.name();
  }

  /** A member of a struct without a name goes by the member that holds the struct. */
  public String of(Field field) {
    String known = fields.get(field);
    if (known == null) {
      Type.Named owner = field.owner().type();
      known =
          program.structs().stream()
                  .filter(outer -> owner.name().contains("(anonymous"))
                  .flatMap(
                      outer ->
                          outer.members().stream()
                              .filter(member -> member.type().equals(owner))
                              .map(member -> new Field(outer, member)))
                  .findFirst()
                  .map(outer -> of(outer) + (outer.member().name().isEmpty() ? "" : "."))
                  .orElse(owner.name() + "::")
              + field.member().name();
      fields.put(field, known);
    }
    return known;
  }

  /**
   * The members that lead to a view, as in {@code .rows.lock}, down to a type that is {@code
   * whole}.
   */
  public String members(@Nullable View view, Predicate<Type> whole) {
    return view == null
        ? ""
        : layouts.path(view).stream()
            .takeWhile(
                field ->
                    !whole.test(field.owner().type())
                        && !field.owner().type().name().startsWith("std::"))
            .map(field -> field.member().name())
            .filter(member -> !member.isEmpty())
            .map(member -> "." + member)
            .collect(Collectors.joining());
  }

  /**
   * A test for the locks that a user means by a name, which may be a class's and may have stars.
   */
  public Predicate<LockId> meantBy(String name) {
    Glob glob = new Glob(plain(name));
    return id -> glob.matches(plain(of(id))) || glob.matches(plain(of(id.family())));
  }

  private static String plain(String name) {
    return name.replace("::", ".").replace("->", ".").replace("[]", "");
  }
}
