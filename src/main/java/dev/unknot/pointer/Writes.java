package dev.unknot.pointer;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Program;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Who writes what. Memory is divided into <em>regions</em>, numbered from 0: one for each struct
 * field, whichever object it is in, and one for each other variable or allocation site.
 */
public final class Writes {
  private static final int[] NONE = {};
  private static final int MAX_INIT_WRAPPER = 100;
  private static final long VARIOUS = Long.MIN_VALUE;

  private final Shapes shapes;
  private final PointsTo pointsTo;
  private final CallGraph calls;
  private final EscapeAnalysis escapes;
  private final Map<Object, Integer> regions = new HashMap<>();
  private final Map<Global, Int2ObjectMap<int[]>> direct = new HashMap<>();
  private final Map<Global, BitSet> transitive = new HashMap<>();
  private final Map<Integer, List<Site>> writers = new HashMap<>();
  private final BitSet written = new BitSet();
  private final BitSet rewritten = new BitSet();
  private final BitSet preset = new BitSet();
  private final BitSet late = new BitSet();
  private final BitSet racing = new BitSet();
  private final BitSet byOtherThreads = new BitSet();
  private final Set<Global> settingUpLocks;
  private final Map<Integer, Long> constants = new HashMap<>();

  Writes(
      Program program,
      Shapes shapes,
      PointsTo pointsTo,
      CallGraph calls,
      EscapeAnalysis escapes,
      Epochs epochs) {
    this.shapes = shapes;
    this.pointsTo = pointsTo;
    this.calls = calls;
    this.escapes = escapes;
    settingUpLocks = calls.reaching(call -> call.is(Role.INIT));
    for (Global global : program.globals()) {
      global.symbol().initializer().stream()
          .filter(datum -> datum.symbol() >= 0)
          .forEach(datum -> preset.set(region(pointsTo.start(global).shift(datum.offset()))));
    }
    for (List<Global> component : calls.components()) {
      BitSet all = new BitSet();
      component.forEach(function -> transitive.put(function, all));
      for (Global function : component) {
        scan(function, all, epochs);
        calls.from(function).stream()
            .filter(CallGraph::descends)
            .forEach(call -> all.or(transitive.get(call.callee())));
      }
    }
  }

  private void scan(Global function, BitSet all, Epochs epochs) {
    Body body = function.body();
    Int2ObjectMap<int[]> own = new Int2ObjectOpenHashMap<>();
    direct.put(function, own);
    BitSet beingSetUp = beingSetUp(function);
    for (int value = body.start(0); value < body.size(); value++) {
      Op op = body.op(value);
      boolean bulk = op == Op.COPY || op == Op.FILL;
      if (!bulk && op != Op.STORE && op != Op.ATOMIC && op != Op.CALL) {
        continue;
      }
      Site site = new Site(function, value);
      IntSet found = new IntLinkedOpenHashSet();
      if (op == Op.CALL) {
        calls.at(site).forEach(call -> addOutputs(call, found));
      } else {
        add(new Site(function, body.operand(value, 0)), bulk, found);
      }
      if (found.isEmpty()) {
        continue;
      }
      own.put(value, found.toIntArray());
      long stored =
          op == Op.STORE && body.op(body.operand(value, 1)) == Op.CONSTANT
              ? body.immediate(body.operand(value, 1))
              : VARIOUS;
      found.forEach(
          (int region) ->
              constants.merge(region, stored, (old, next) -> old.equals(next) ? old : VARIOUS));
      // Filling in an object that nobody else has yet changes nothing that others have read.
      Site root = new Site(function, Shapes.root(body, body.operand(value, 0)));
      boolean fresh = op != Op.CALL && escapes.isFresh(root) && !escapes.escapesBefore(root, value);
      boolean initialises = fresh || (op != Op.CALL && beingSetUp.get(root.value()));
      boolean races = !initialises && epochs.isAfterSpawn(site);
      boolean isLate = races || (!initialises && epochs.isCalledFromOutside(function));
      found.forEach(
          (int region) -> {
            rewritten.set(region, written.get(region));
            written.set(region);
            all.set(region, all.get(region) || !fresh);
            byOtherThreads.set(
                region,
                byOtherThreads.get(region)
                    || (!initialises && epochs.runsOnOtherThreads(function)));
            late.set(region, late.get(region) || isLate);
            racing.set(region, racing.get(region) || races);
          });
    }
  }

  /**
   * The pointers to objects whose lock the function initialises, so that nobody shares them yet.
   */
  public BitSet beingSetUp(Global function) {
    BitSet roots = new BitSet();
    for (Call call : calls.from(function)) {
      boolean wrapper =
          call.entersBody()
              && settingUpLocks.contains(call.callee())
              && call.callee().body().size() <= MAX_INIT_WRAPPER;
      int root =
          (call.is(Role.INIT) || wrapper) && call.argument(0) >= 0
              ? Shapes.root(function.body(), call.argument(0))
              : -1;
      if (root >= 0
          && function.body().op(root) != Op.SYMBOL
          && (!wrapper || function.body().op(call.argument(0)) == Op.OFFSET)) {
        roots.set(root);
      }
    }
    return roots;
  }

  private void addOutputs(Call call, IntSet found) {
    Primitive primitive = call.primitive();
    if (call.entersBody() || call.kind() != Call.Kind.PLAIN) {
      return;
    }
    for (int i = 0; i < call.arguments(); i++) {
      boolean output =
          primitive == null
              ? call.site().body().isPointer(call.argument(i))
              : (call.is(Role.JOIN) || call.is(Role.QUEUE_RECEIVE))
                  ? i != primitive.object() && call.site().body().isPointer(call.argument(i))
                  : i == primitive.object()
                      && (call.is(Role.SPAWN)
                          || call.is(Role.ALLOCATE)
                          || call.is(Role.SET_KIND)
                          || call.is(Role.QUEUE_OPEN));
      if (output) {
        add(new Site(call.caller(), call.argument(i)), false, found);
      }
    }
  }

  private void add(Site address, boolean bulk, IntSet found) {
    View view = shapes.view(address.function(), address.value());
    Field field = shapes.layouts().field(view);
    if (field != null && view != null) {
      found.add(region(field));
      if (bulk && !(field.member().type() instanceof Type.Array)) {
        addMembers(view, found);
      }
      return;
    }
    for (Place place : pointsTo.of(address).places()) {
      found.add(region(place));
      View whole = place.object().view(place.offset());
      if (bulk && whole != null && whole.offset() == 0) {
        addMembers(whole, found);
      }
    }
  }

  /** Adds the fields of the largest struct that starts at the view. */
  private void addMembers(View view, IntSet found) {
    View at = view;
    while (at != null && (at.offset() != 0 || at.type() instanceof Type.Array)) {
      at = shapes.layouts().enter(at);
    }
    Field first = at == null ? null : shapes.layouts().select(at);
    if (first != null) {
      for (Struct.Member member : first.owner().members()) {
        found.add(region(new Field(first.owner(), member)));
        addMembers(new View(member.type(), 0), found);
      }
    }
  }

  /**
   * The regions that an access through an address touches; a {@code bulk} one covers a whole
   * struct.
   */
  public int[] regions(Site address, boolean bulk) {
    IntSet found = new IntLinkedOpenHashSet();
    add(address, bulk, found);
    View view = shapes.view(address.function(), address.value());
    if (bulk && view != null && view.offset() == 0) {
      addMembers(view, found); // The struct may begin with an array.
    }
    return found.toIntArray();
  }

  public int region(Field field) {
    return regions.computeIfAbsent(field, unused -> regions.size());
  }

  public int region(Place place) {
    MemoryObject object = place.object();
    Field field = shapes.layouts().field(object.view(place.offset()));
    return field != null
        ? region(field)
        : regions.computeIfAbsent(object.site(), unused -> regions.size());
  }

  /** The regions that an instruction writes, apart from what analysed callees do. */
  public int[] at(Site site) {
    return requireNonNull(direct.get(site.function())).getOrDefault(site.value(), NONE);
  }

  /** The instructions that write a region. */
  public List<Site> into(int region) {
    if (writers.isEmpty()) {
      direct.forEach(
          (function, own) ->
              own.forEach(
                  (value, written) ->
                      Arrays.stream(written)
                          .forEach(
                              one ->
                                  writers
                                      .computeIfAbsent(one, unused -> new ArrayList<>())
                                      .add(new Site(function, value)))));
    }
    return writers.getOrDefault(region, List.of());
  }

  /** Whether a function or its callees may change the region in an object that existed before. */
  public boolean changes(Global function, int region) {
    return requireNonNull(transitive.get(function)).get(region);
  }

  /** All the regions that it may change so. Callers must not change the set. */
  public BitSet changedBy(Global function) {
    return requireNonNull(transitive.get(function));
  }

  /** Whether the region is written, and always with one and the same constant. */
  public boolean isUniform(int region) {
    return constants.getOrDefault(region, VARIOUS) != VARIOUS;
  }

  /** Whether just one instruction writes the region. */
  public boolean hasOneWriter(int region) {
    return written.get(region) && !rewritten.get(region);
  }

  /** Whether no initialiser of a global puts an address into the region. */
  public boolean startsEmpty(int region) {
    return !preset.get(region);
  }

  /** Whether any instruction writes the region. */
  public boolean isWritten(int region) {
    return written.get(region);
  }

  /** Whether a thread other than the main one may change the region in a shared object. */
  public boolean isWrittenByOtherThreads(int region) {
    return byOtherThreads.get(region);
  }

  /** Whether the region may change while other threads run. */
  public boolean isLate(int region) {
    return late.get(region);
  }

  /** Whether the program's own threads, rather than a library's clients, make it late. */
  public boolean isRacing(int region) {
    return racing.get(region);
  }

  /** Whether part of a global variable keeps its initial value for ever. */
  public boolean isUnchanging(Global global, long offset) {
    return hasInitializer(global)
        && (global.symbol().is(Symbol.Trait.CONSTANT)
            || (!written.get(region(pointsTo.start(global).shift(offset)))
                && seesAllWrites(global)));
  }

  /** Whether a variable's first value is known, and only code with a body can change it. */
  public boolean seesAllWrites(Global global) {
    return hasInitializer(global) && !pointsTo.isUntracked(global) && !handedOut().contains(global);
  }

  private static boolean hasInitializer(Global global) {
    return global.symbol().linkage() != Symbol.Linkage.DECLARED
        && !global.symbol().is(Symbol.Trait.OPAQUE_DATA)
        && !global.isFunction();
  }

  private @Nullable Set<Global> handedOut;

  /** The globals that code without a body is given, and so may change anywhere. */
  private Set<Global> handedOut() {
    if (handedOut == null) {
      Set<Global> found = new HashSet<>();
      for (Call call : calls.calls()) {
        for (int i = 0;
            !call.entersBody()
                && (call.primitive() == null || call.is(Role.IGNORE) || call.is(Role.TABLE))
                && i < call.arguments();
            i++) {
          if (call.argument(i) >= 0 && call.site().body().isPointer(call.argument(i))) {
            pointsTo
                .of(new Site(call.caller(), call.argument(i)))
                .places()
                .forEach(place -> found.add(place.object().owner()));
          }
        }
      }
      handedOut = found;
    }
    return handedOut;
  }
}
