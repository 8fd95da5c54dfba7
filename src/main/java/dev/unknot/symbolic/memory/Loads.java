package dev.unknot.symbolic.memory;

import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Says what an address holds at a point of a function: the value last stored there if that is
 * known, or else a load whose version is the last instruction, or the last meeting of paths, that
 * may have changed it. Two loads are equal terms exactly when nothing came between them.
 */
public final class Loads {

  private record Key(Global function, Term address, int bits) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key
          && function.equals(key.function)
          && bits == key.bits
          && address.equals(key.address);
    }

    @Override
    public int hashCode() {
      return function.id() * 1_000_003 + address.hashCode();
    }
  }

  private final Terms terms;
  private final Memory memory;
  private final Setters setters;
  private final Set<Global> synchronising;
  private final Set<Global> handingOff;
  private final Map<Global, BitSet> synchronisingCalls = new HashMap<>();
  private final Map<Global, BitSet> handOffCalls = new HashMap<>();
  private final Map<Key, Cell> cells = new HashMap<>();
  private final Map<Global, int[]> effects = new HashMap<>();
  private final Map<Global, Int2ObjectMap<List<Term>>> merges = new HashMap<>();

  public Loads(Terms terms, Memory memory) {
    this.terms = terms;
    this.memory = memory;
    setters = new Setters(this, terms, memory);
    synchronising = memory.calls().reaching(call -> synchronises(call));
    handingOff = memory.calls().reaching(Loads::handsOff);
  }

  private static boolean handsOff(Call call) {
    return call.is(Role.WAIT)
        || call.is(Role.JOIN)
        || call.is(Role.BARRIER)
        || call.is(Role.SEMAPHORE_WAIT)
        || call.is(Role.SPAWN);
  }

  private static boolean synchronises(Call call) {
    return handsOff(call) || call.is(Role.LOCK) || call.is(Role.LOCK_ALL);
  }

  /** Whether a call can wait for another thread, or start one. */
  public boolean mayHandOff(Call call) {
    return handsOff(call) || handingOff.contains(call.callee());
  }

  public boolean maySynchronise(Call call) {
    return synchronises(call) || synchronising.contains(call.callee());
  }

  public boolean synchronises(Global function) {
    return synchronising.contains(function);
  }

  /** The value of a load instruction, or null if each execution may read something new. */
  public @Nullable Term of(Site load) {
    Body body = load.body();
    int bits = body.bits(load.value());
    Term address = terms.of(load.function(), body.operand(load.value(), 0));
    if (terms.isCautious()) {
      return body.isVolatile(load.value()) ? null : before(load, address, bits);
    }
    if (body.isVolatile(load.value()) && !body.isPointer(load.value())) {
      Cell cell = cell(load.function(), address, bits);
      return cell.isContended() || !cell.any(memory.writes()::isWritten)
          ? null
          : before(load, address, bits);
    }
    boolean polls =
        memory.shapes().flow(load.function()).exitsLoop(load.block())
            && body.op(body.terminator(load.block())) != Op.SWITCH
            && !body.isPointer(load.value())
            && !isLoopLimit(load)
            && cell(load.function(), address, bits).isContended();
    return polls ? null : before(load, address, bits);
  }

  private static boolean isLoopLimit(Site load) {
    Body body = load.body();
    int first = body.start(load.block());
    for (int phi = first; body.op(phi) == Op.PHI; phi++) {
      int test =
          body.operandCount(body.terminator(load.block())) == 1
              ? body.operand(body.terminator(load.block()), 0)
              : first;
      if (Terms.step(new Site(load.function(), phi)) != 0
          && body.op(test).isComparison()
          && body.op(test) != Op.EQ
          && body.op(test) != Op.NE) {
        return true;
      }
    }
    return false;
  }

  /** What an address holds just before an instruction. */
  public Term before(Site position, Term address, int bits) {
    Term initial = initialValue(address, bits);
    if (initial != null) {
      return initial;
    }
    Cell cell = cell(position.function(), address, bits);
    Term value =
        cell.writers.isEmpty() && cell.handOffs.isEmpty()
            ? version(cell, Term.ENTRY)
            : walk(cell, position.value());
    if (value.is(Term.Kind.LOAD) && isOtherField(value.part(0), address)) {
      value = value.through(address);
    }
    return value.is(Term.Kind.CONSTANT)
        ? value
        : value.seenAs(
            memory.layouts().best(value.view(), memory.layouts().pointee(address.view())));
  }

  /**
   * Whether one address is seen as two fields, as when a dispatcher's callbacks each take its
   * argument for a struct of their own.
   */
  private boolean isOtherField(Term known, Term address) {
    Field field = memory.layouts().field(address.view());
    return field != null
        && known.equals(address)
        && !field.equals(memory.layouts().field(known.view()));
  }

  /** What part of a global holds, if it never changes. */
  public @Nullable Term initialValue(Term address, int bits) {
    return address.base().is(Term.Kind.GLOBAL)
            && memory.writes().isUnchanging(address.base().owner(), address.offset())
        ? initializer(address, bits)
        : null;
  }

  /** What part of a global holds at first. */
  public @Nullable Term initializer(Term address, int bits) {
    Global global = address.base().owner();
    int bytes = (bits + 7) / 8;
    for (Symbol.Datum datum : global.symbol().initializer()) {
      if (datum.offset() < address.offset() + bytes
          && address.offset() < datum.offset() + datum.bytes()) {
        if (datum.offset() != address.offset() || datum.bytes() != bytes) {
          return null;
        }
        if (datum.symbol() < 0) {
          return Term.constant(datum.value(), bits);
        }
        Global target = global.resolve(datum.symbol());
        View view =
            target.isFunction() || target.isVtable()
                ? null
                : memory.layouts().start(target.symbol().type());
        return terms.shift(Term.global(target).seenAs(view), datum.value());
      }
    }
    return Term.constant(0, bits);
  }

  public Cell cell(Global function, Term address, int bits) {
    Key key = new Key(function, address, bits);
    Cell cell = cells.get(key);
    if (cell == null) {
      memory.budgets().requireTime();
      cell = new Cell(function, address, bits, terms);
      boolean contended = cell.isContended();
      boolean flag = cell.isSharedFlag() || terms.isCautious();
      for (int instruction : effects(function)) {
        if (cell.isWrittenBy(instruction)) {
          cell.writers.set(instruction);
        }
      }
      if (contended) {
        cell.handOffs.or(
            flag
                ? callsThat(function, synchronisingCalls, Loads::synchronises, synchronising)
                : callsThat(function, handOffCalls, Loads::handsOff, handingOff));
      }
      cells.put(key, cell);
    }
    return cell;
  }

  private BitSet callsThat(
      Global function, Map<Global, BitSet> known, Predicate<Call> test, Set<Global> callees) {
    return known.computeIfAbsent(
        function,
        unused -> {
          BitSet sites = new BitSet();
          memory.calls().from(function).stream()
              .filter(call -> test.test(call) || callees.contains(call.callee()))
              .forEach(call -> sites.set(call.site().value()));
          return sites;
        });
  }

  int[] effects(Global function) {
    Body body = function.body();
    return effects.computeIfAbsent(
        function,
        unused ->
            IntStream.range(body.start(0), body.size())
                .filter(
                    value ->
                        switch (body.op(value)) {
                          case STORE, ATOMIC, COPY, FILL, CALL -> true;
                          default -> false;
                        })
                .toArray());
  }

  static Term version(Cell cell, int version) {
    return Term.load(cell.address, cell.bits, cell.function, version);
  }

  private Term walk(Cell cell, int position) {
    Body body = cell.function.body();
    int block = body.blockOf(position);
    for (int at = previous(cell, position); at >= body.start(block); at = previous(cell, at)) {
      Term value = cell.handOffs.get(at) ? version(cell, at) : written(cell, at);
      if (value != null) {
        return value;
      }
    }
    Term known = cell.atStart.get(block);
    if (known == null) {
      known = atStart(cell, block);
      cell.atStart.put(block, known);
    }
    return known;
  }

  private static int previous(Cell cell, int position) {
    return Math.max(
        cell.writers.previousSetBit(position - 1), cell.handOffs.previousSetBit(position - 1));
  }

  private Term atStart(Cell cell, int block) {
    Body body = cell.function.body();
    if (block == 0) {
      return version(cell, Term.ENTRY);
    }
    ControlFlow flow = memory.shapes().flow(cell.function);
    if (body.predecessors(block).length > 1
        && flow.region(block).stream()
            .anyMatch(other -> previous(cell, body.terminator(other)) >= body.start(other))) {
      Term merge = version(cell, -block);
      if (!cell.address.mentions(leaf -> Terms.definingBlock(leaf) >= block)) {
        merges
            .computeIfAbsent(cell.function, unused -> new Int2ObjectOpenHashMap<>())
            .computeIfAbsent(block, unused -> new ArrayList<>())
            .add(merge);
      }
      return merge;
    }
    return walk(cell, body.terminator(flow.dominator(block)));
  }

  /** The loads, among those asked for so far, that take their value from the path into a block. */
  public List<Term> merges(Global function, int block) {
    Int2ObjectMap<List<Term>> byBlock = merges.get(function);
    return byBlock == null ? List.of() : List.copyOf(byBlock.getOrDefault(block, List.of()));
  }

  /** What the cell holds after an instruction, or null if the instruction leaves it alone. */
  private @Nullable Term written(Cell cell, int instruction) {
    Body body = cell.function.body();
    Op op = body.op(instruction);
    if (op == Op.CALL) {
      return setters.writtenByCall(cell, new Site(cell.function, instruction));
    }
    Term target = terms.of(cell.function, body.operand(instruction, 0));
    Term source = terms.of(cell.function, body.operand(instruction, 1));
    Term length =
        op == Op.COPY || op == Op.FILL
            ? terms.of(cell.function, body.operand(instruction, 2))
            : Term.constant(body.immediate(instruction), 64);
    if (!target.base().equals(cell.address.base()) || !length.is(Term.Kind.CONSTANT)) {
      return areDistinctObjects(target.root(), cell.address.root())
          ? null
          : version(cell, instruction);
    }
    long delta = cell.address.offset() - target.offset();
    if (delta + cell.bytes() <= 0 || delta >= length.number()) {
      return null;
    }
    boolean covered = delta >= 0 && delta + cell.bytes() <= length.number();
    if (op == Op.STORE && delta == 0 && source.bits() == cell.bits) {
      return source;
    } else if (op == Op.COPY && covered) {
      Term from = terms.shift(source, delta);
      return before(
          new Site(cell.function, instruction),
          from.seenAs(memory.layouts().best(from.view(), cell.address.view())),
          cell.bits);
    }
    return op == Op.FILL && covered && source.is(Term.Kind.CONSTANT) && source.number() == 0
        ? Term.constant(0, cell.bits)
        : version(cell, instruction);
  }

  boolean areDistinctObjects(Term first, Term second) {
    return !first.equals(second)
        && Stream.of(first, second)
            .allMatch(
                root ->
                    root.is(Term.Kind.GLOBAL)
                        || (root.is(Term.Kind.VALUE) && memory.escapes().isFresh(root.site())));
  }

  /** Whether an object is like a unique_lock: the address of a lock, then whether it owns it. */
  public boolean isGuard(Term object) {
    View view = object.view();
    return view != null
        && view.type().size() - view.offset() == 2L * Long.BYTES
        && memory.layouts().leaf(view) instanceof Type.Pointer;
  }

  /**
   * Whether an address keeps its contents from a spawn on, so that the new thread reads the same.
   */
  public boolean isStableAfter(Site spawn, Term address, int bits) {
    Cell cell = cell(spawn.function(), address, bits);
    Term root = address.root();
    if (root.is(Term.Kind.GLOBAL) && root.owner().symbol().is(Symbol.Trait.THREAD_LOCAL)) {
      return false;
    }
    ControlFlow flow = memory.shapes().flow(spawn.function());
    boolean ownsRest = cell.isOnStack() || memory.calls().callers(spawn.function()).isEmpty();
    return !cell.any(memory.writes()::isLate)
        || (ownsRest
            && !cell.any(memory.writes()::isWrittenByOtherThreads)
            && !memory.epochs().runsOnOtherThreads(spawn.function())
            && cell.writers.stream()
                .noneMatch(
                    writer ->
                        flow.mayPrecede(spawn.value(), writer)
                            && !fillsNextElement(cell, writer, spawn)
                            && (writer <= spawn.value() || written(cell, writer) != null)));
  }

  /**
   * Whether a store before a spawn in a loop comes round again only for the next thread's element.
   */
  private boolean fillsNextElement(Cell cell, int writer, Site spawn) {
    Body body = spawn.body();
    Term element = cell.address.base();
    Term index = element.is(Term.Kind.INDEX) ? element.part(1) : element;
    Term counter = index.is(Op.SEXT) || index.is(Op.ZEXT) ? index.part(0) : index;
    ControlFlow flow = memory.shapes().flow(spawn.function());
    return writer < spawn.value()
        && (body.op(writer) == Op.STORE || body.op(writer) == Op.COPY)
        && counter.is(Term.Kind.VALUE)
        && Terms.step(counter.site()) != 0
        && counter.site().block() == flow.loopOf(spawn.block())
        && terms.of(spawn.function(), body.operand(writer, 0)).base().equals(element);
  }
}
