package dev.unknot.symbolic.memory;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.Field;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.solver.Closures;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.BitSet;
import java.util.OptionalLong;
import java.util.function.IntPredicate;

/** An address that one function reads, and the function's instructions that may change it. */
public final class Cell {

  final Global function;
  final Term address;
  final int bits;

  /** The instructions that may write it on this thread. */
  final BitSet writers = new BitSet();

  /** The calls during which another thread's write may become visible. */
  final BitSet handOffs = new BitSet();

  public final int[] regions;

  /** What it holds at the start of a block. */
  final Int2ObjectMap<Term> atStart = new Int2ObjectOpenHashMap<>(2);

  private final Memory memory;
  private final Term root;
  private final boolean isField;
  private final boolean cautious;

  /** A stack object whose address is never stored is changed only by those who are given it. */
  private final boolean isPrivate;

  Cell(Global function, Term address, int bits, Terms terms) {
    this.function = function;
    this.address = address;
    this.bits = bits;
    memory = terms.memory();
    cautious = terms.isCautious();
    root = address.root();
    Field field = memory.layouts().field(address.view());
    isField = field != null && !Closures.sharesBytes(field);
    regions =
        field != null
            ? new int[] {memory.writes().region(field)}
            : terms.aliases().targets(address).places().stream()
                .filter(place -> !place.object().isFunction() && !place.object().isVtable())
                .mapToInt(memory.writes()::region)
                .distinct()
                .toArray();
    isPrivate = isOnStack() && !memory.escapes().everEscapes(root.site());
  }

  int bytes() {
    return (bits + 7) / 8;
  }

  boolean isOnStack() {
    return root.is(Term.Kind.VALUE) && root.owner().body().op((int) root.number()) == Op.ALLOCA;
  }

  public boolean any(IntPredicate test) {
    for (int region : regions) {
      if (test.test(region)) {
        return true;
      }
    }
    return false;
  }

  /** Whether another thread may write it while its function runs. */
  boolean isContended() {
    boolean threadLocal =
        root.is(Term.Kind.GLOBAL) && root.owner().symbol().is(Symbol.Trait.THREAD_LOCAL);
    return !isPrivate
        && !threadLocal
        && any(
            memory.epochs().runsOnOtherThreads(function)
                ? memory.writes()::isLate
                : memory.writes()::isWrittenByOtherThreads);
  }

  /** Whether it is a global that the program's own threads change, as they do a shared flag. */
  boolean isSharedFlag() {
    return root.is(Term.Kind.GLOBAL)
        && memory.layouts().pointee(address.view()) == null
        && isContended()
        && any(memory.writes()::isRacing);
  }

  boolean isWrittenBy(int instruction) {
    if (!isOnStack()
        && root.number() != instruction
        && isField
        && !memory.writes().isWritten(regions[0])
        && function.body().op(instruction) == Op.CALL) {
      return false;
    }
    Body body = function.body();
    Site site = new Site(function, instruction);
    if (body.op(instruction) == Op.CALL) {
      return (root.is(Term.Kind.VALUE) && root.number() == instruction) || isWrittenByCall(site);
    }
    int pointer = body.operand(instruction, 0);
    int other = Shapes.root(body, pointer);
    if (isRoot(other)) {
      boolean sized = body.op(instruction) == Op.STORE || body.op(instruction) == Op.ATOMIC;
      OptionalLong offset = constantOffset(pointer);
      if (sized && offset.isPresent() && address.base().equals(root)) {
        return offset.getAsLong() < address.offset() + bytes()
            && address.offset() < offset.getAsLong() + body.immediate(instruction);
      }
      return !sized || !isField || sharesRegion(site);
    }
    Op op = body.op(other);
    boolean distinct =
        op == Op.ALLOCA
            ? isOnStack() || root.isExportable()
            : op == Op.SYMBOL
                ? isOnStack() || root.is(Term.Kind.GLOBAL)
                : op == Op.PARAMETER
                    ? isOnStack() || (root.is(Term.Kind.PARAMETER) && !cautious)
                    : isPrivate && isLoaded(other);
    return !distinct && (sharesRegion(site) || (cautious && mayAliasUntracked(site)));
  }

  /**
   * Pointers from outside have no targets, so there a store may hit any plain variable of its size.
   */
  private boolean mayAliasUntracked(Site store) {
    Body body = store.body();
    int pointer = body.operand(store.value(), 0);
    return regions.length == 0
        && body.op(store.value()) == Op.STORE
        && body.immediate(store.value()) == bytes()
        && !memory.pointsTo().of(new Site(function, pointer)).isClosed();
  }

  /** Whether a pointer came out of memory, on every path. */
  private boolean isLoaded(int pointer) {
    Body body = function.body();
    return Shapes.roots(body, pointer)
        .allMatch(value -> body.op(value) == Op.LOAD || body.op(value) == Op.CONSTANT);
  }

  private boolean isWrittenByCall(Site site) {
    boolean given = false;
    for (int i = 1; i < site.body().operandCount(site.value()); i++) {
      int argument = site.body().operand(site.value(), i);
      given |= site.body().isPointer(argument) && isRoot(Shapes.root(site.body(), argument));
    }
    if (isPrivate && !given) {
      return false;
    }
    for (Call call : memory.calls().at(site)) {
      if (call.is(Role.SPAWN) && receivesHandle(call)) {
        return true;
      }
      if (CallGraph.descends(call)
          ? any(region -> memory.writes().changes(call.callee(), region)) || (given && !isField)
          : given
              && (call.primitive() == null
                  || call.is(Role.IGNORE)
                  || call.is(Role.LOCK_ALL)
                  || call.is(Role.QUEUE_RECEIVE)
                  || call.is(Role.QUEUE_OPEN))
              && call.kind() == Call.Kind.PLAIN
              && (isOnStack() || !isField)) {
        return true;
      }
    }
    boolean identified = isOnStack() || root.is(Term.Kind.GLOBAL);
    return (sharesRegion(site) && (given || !identified || !isField))
        || (given && memory.calls().at(site).isEmpty());
  }

  private boolean sharesRegion(Site site) {
    for (int written : memory.writes().at(site)) {
      if (any(region -> region == written)) {
        return true;
      }
    }
    return false;
  }

  private boolean isRoot(int value) {
    Body body = function.body();
    return root.is(Term.Kind.GLOBAL)
        ? body.op(value) == Op.SYMBOL
            && function.resolve(body.immediate(value)).equals(root.owner())
        : (root.is(Term.Kind.VALUE) || root.is(Term.Kind.PARAMETER)) && root.number() == value;
  }

  private OptionalLong constantOffset(int pointer) {
    Body body = function.body();
    long offset = 0;
    for (; body.op(pointer) == Op.OFFSET; pointer = body.operand(pointer, 0)) {
      offset += body.immediate(pointer);
    }
    return body.op(pointer) == Op.INDEX ? OptionalLong.empty() : OptionalLong.of(offset);
  }

  private boolean receivesHandle(Call spawn) {
    int target = spawn.argument(requireNonNull(spawn.primitive()).object());
    return target >= 0
        && isRoot(Shapes.root(function.body(), target))
        && address.base().equals(root)
        && constantOffset(target).equals(OptionalLong.of(address.offset()));
  }
}
