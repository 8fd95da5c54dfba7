package dev.unknot.symbolic.smt;

import static java.util.Objects.requireNonNull;

import com.microsoft.z3.BoolExpr;
import com.microsoft.z3.IntExpr;
import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.memory.Cell;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One call of a function on one route, and the Z3 values of its terms. Routes share a variable, by
 * its name, exactly when it is computed once in the whole run.
 */
final class Activation {

  /** No array has more elements, which rules out rings that close only by overflow. */
  private static final long MAX_INDEX = 1 << 24;

  private static final Set<String> COMPARISONS =
      Set.of("strcmp", "strncmp", "strcasecmp", "strcoll", "memcmp");

  final Global function;
  final Reachability blocks;
  private final Formula formula;
  private final Terms terms;
  private final Memory memory;
  private final int route;
  private final String name;
  private final boolean unique;
  private final @Nullable Activation caller;
  private final @Nullable Call call;
  private final Map<Term, IntExpr> values = new HashMap<>();
  private final Map<Call, Activation> callees = new HashMap<>();
  private int inlineDepth;

  private Activation(
      Formula formula,
      Global function,
      int route,
      String name,
      boolean unique,
      @Nullable Activation caller,
      @Nullable Call call) {
    this.formula = formula;
    this.function = function;
    this.route = route;
    this.name = unique ? name : name + "#" + route;
    this.unique = unique;
    this.caller = caller;
    this.call = call;
    terms = formula.terms;
    memory = terms.memory();
    blocks = new Reachability(formula, this);
  }

  static Activation root(Formula formula, Global function, int route, boolean unique) {
    return new Activation(formula, function, route, "f" + function.id(), unique, null, null);
  }

  Activation callee(Call next) {
    return callees.computeIfAbsent(
        next,
        unused ->
            new Activation(
                formula,
                next.callee(),
                route,
                name + "/" + next.hashCode(),
                unique
                    && next.kind() != Call.Kind.CALLBACK
                    && !memory.shapes().repeats(next.site()),
                this,
                next));
  }

  /**
   * The name of something that happens in a block. In a loop it stands for the route's last round.
   */
  String name(String what, int block) {
    return name
        + ":"
        + what
        + (memory.shapes().flow(function).loopOf(block) >= 0 ? "#" + route : "");
  }

  IntExpr value(int value) {
    return value(terms.of(function, value));
  }

  /** The value of an address that the route uses, so that its indices must be in bounds. */
  IntExpr address(Term term) {
    for (Term at = term.base(); at.is(Term.Kind.INDEX); at = at.part(0).base()) {
      Range bounds =
          at.extent() > 0 && at.number() > 0
              ? Range.between(0, at.extent() / at.number() - 1)
              : Range.between(-MAX_INDEX, MAX_INDEX);
      formula.assume(formula.within(value(at.part(1)), bounds));
    }
    if (!term.root().is(Term.Kind.CONSTANT) && term.isDefinite()) {
      formula.assume(formula.within(value(term.root()), Range.between(1L << 40, Long.MAX_VALUE)));
    }
    if (term.base().is(Term.Kind.PARAMETER) && caller != null && call != null) {
      caller.address(terms.lift(term.base(), call));
    }
    return value(term);
  }

  /** Where in a table of pointers an object was looked up. */
  record Slot(IntExpr table, IntExpr address) {}

  /** The slot of the struct that an address lies in. A table of bare locks may repeat them. */
  @Nullable Slot slot(Term address) {
    Term root = address.root();
    if (root.is(Term.Kind.PARAMETER)) {
      return caller == null || call == null ? null : caller.slot(terms.lift(address, call));
    }
    Term element = root.is(Term.Kind.LOAD) ? root.part(0) : null;
    return element != null && element.base().is(Term.Kind.INDEX) && isOwnerOfLock(root.view())
        ? new Slot(value(element.base().part(0).plus(element.offset())), value(element))
        : null;
  }

  private boolean isOwnerOfLock(@Nullable View object) {
    Struct struct = object == null ? null : memory.layouts().struct(object.type());
    return struct != null && !struct.union() && struct.members().size() > 1;
  }

  IntExpr value(Term term) {
    IntExpr known = values.get(term);
    if (known == null) {
      known = encode(term);
      if (!term.is(Term.Kind.SOME)) {
        values.put(term, known);
      }
    }
    return known;
  }

  private static int width(Term term) {
    return term.bits() == 0 ? 64 : term.bits();
  }

  private IntExpr encode(Term term) {
    return switch (term.kind()) {
      case CONSTANT -> formula.number(term.number());
      case GLOBAL ->
          term.owner().isFunction()
              ? formula.number(Range.of(term.owner()).min())
              : formula.object(
                  "g"
                      + term.owner().id()
                      + (term.owner().symbol().is(Symbol.Trait.THREAD_LOCAL) ? "#" + route : ""));
      case PARAMETER -> fromCaller(term).orElseGet(() -> variable(term));
      case VALUE -> instruction(term);
      case LOAD -> load(term);
      case OFFSET -> formula.add(value(term.base()), formula.number(term.offset()));
      case INDEX ->
          formula.add(value(term.part(0)), formula.scale(value(term.part(1)), term.number()));
      case OPERATION -> operation(term);
      case INNER -> callee(term.call()).value(term.part(0));
      case EARLIER -> earlier(term.part(0));
      case SOME, RESULT -> formula.fresh(width(term));
    };
  }

  private IntExpr variable(Term term) {
    return formula.variable(name("v" + term.number(), Terms.definingBlock(term)), width(term));
  }

  private Optional<IntExpr> fromCaller(Term term) {
    Term lifted =
        caller == null || call == null || !term.isExportable() ? null : terms.lift(term, call);
    return caller == null
            || lifted == null
            || (lifted.is(Term.Kind.INNER)
                && lifted.call().equals(call)
                && lifted.part(0).equals(term))
        ? Optional.empty()
        : Optional.of(caller.value(lifted));
  }

  private IntExpr load(Term term) {
    Optional<IntExpr> outer = fromCaller(term);
    if (outer.isPresent()) {
      return outer.get();
    }
    int block = Terms.definingBlock(term);
    if (isMerge(term)) {
      return merged(term, term);
    }
    Cell cell = terms.loads().cell(function, term.part(0), term.bits());
    boolean settled =
        caller == null
            && term.number() == Term.ENTRY
            && !cell.any(memory.writes()::isLate)
            && (cell.regions.length > 0)
            && (unique
                || memory.calls().callers(function).isEmpty()
                || !cell.any(memory.writes()::isWritten));
    String version = settled ? "settled" : name("m" + term.number(), block);
    Term address = term.part(0);
    return address.base().is(Term.Kind.GLOBAL)
            && !address.base().owner().symbol().is(Symbol.Trait.THREAD_LOCAL)
        ? formula.variable(
            version
                + " "
                + address.base().owner().id()
                + "+"
                + address.offset()
                + " "
                + term.bits(),
            width(term))
        : formula.function(version, width(term), value(address));
  }

  /** Whether a term is a load whose value depends on the path into a block. */
  private boolean isMerge(Term term) {
    int block = Terms.definingBlock(term);
    return term.is(Term.Kind.LOAD)
        && term.number() < 0
        && !memory.shapes().flow(function).isHeader(block)
        && !term.part(0).mentions(leaf -> Terms.definingBlock(leaf) >= block);
  }

  /** The value of a term that contains such a load, path by path. */
  private IntExpr merged(Term term, Term load) {
    return blocks.merge(
        Terms.definingBlock(load),
        from ->
            value(
                term.replace(
                    load,
                    terms.read(
                        new Site(function, function.body().terminator(from)),
                        load.part(0),
                        load.bits()))));
  }

  private IntExpr instruction(Term term) {
    Site site = term.site();
    Body body = function.body();
    int block = site.block();
    if (body.op(site.value()) == Op.PHI && !memory.shapes().flow(function).isHeader(block)) {
      return blocks.merge(
          block,
          from ->
              value(
                  body.operand(site.value(), Arrays.binarySearch(body.predecessors(block), from))));
    }
    if (unique && block >= 0 && !memory.shapes().repeats(site) && memory.escapes().isFresh(site)) {
      IntExpr object = formula.object(name("v" + site.value(), block));
      return body.op(site.value()) == Op.ALLOCA
          ? object
          : formula.choose(
              formula.z3.mkBoolConst(name("fails" + site.value(), block)),
              formula.number(0),
              object);
    }
    Call only = body.op(site.value()) == Op.CALL ? memory.calls().only(site) : null;
    IntExpr order =
        only != null && only.arguments() >= 2 && COMPARISONS.contains(only.callee().symbol().name())
            ? compareKeys(Op.SUB, key(only, 0), key(only, 1))
            : null;
    if (order != null) {
      return order;
    }
    Site exit =
        only != null
                && only.entersBody()
                && memory.budgets().allows(Budget.INLINE_DEPTH, inlineDepth + 1L)
                && !memory.calls().isRecursive(only)
                && memory.budgets().allows(Budget.INLINE_SIZE, only.callee().body().size())
            ? Terms.onlyReturn(only.callee())
            : null;
    if (only != null && exit != null && exit.body().operandCount(exit.value()) == 1) {
      Activation inlined = callee(only);
      inlined.inlineDepth = inlineDepth + 1;
      return inlined.value(exit.body().operand(exit.value(), 0));
    }
    IntExpr free = block < 0 ? formula.fresh(width(term)) : variable(term);
    boundByStart(site, free);
    return free;
  }

  /** The field whose text a comparison is given, be it a pointer or an array. */
  private Term key(Call comparison, int position) {
    Term text = requireNonNull(terms.argument(comparison, position));
    return text.is(Term.Kind.LOAD) && memory.layouts().field(text.view()) == null
        ? text
        : Term.load(text, Byte.SIZE, null, Term.ENTRY);
  }

  /** A counter that rises is never below its start, and one that falls never above. */
  private void boundByStart(Site site, IntExpr counter) {
    long step = Terms.step(site);
    Body body = function.body();
    if (step != 0 && body.predecessors(site.block())[1] >= site.block()) {
      IntExpr start = value(body.operand(site.value(), 0));
      formula.assume(step > 0 ? formula.z3.mkGe(counter, start) : formula.z3.mkLe(counter, start));
    }
  }

  private IntExpr earlier(Term term) {
    IntExpr before = formula.fresh(width(term));
    long step = term.is(Term.Kind.VALUE) ? Terms.step(term.site()) : 0;
    if (step != 0) {
      boundByStart(term.site(), before);
      BoolExpr order =
          step > 0 ? formula.z3.mkLt(before, value(term)) : formula.z3.mkGt(before, value(term));
      formula.assume(order);
    }
    return before;
  }

  private IntExpr operation(Term term) {
    Op op = term.op();
    int bits = width(term.part(0));
    Term word = term.part(0).is(Op.LSHR) ? term.part(0).part(0) : term.part(0);
    if (op == Op.AND && term.part(1).is(Term.Kind.CONSTANT) && isMerge(word)) {
      return merged(term, word); // Bits that a path sets fold away, and the solver knows no masks.
    }
    if (op.isCast()) {
      return formula.cast(op, value(term.part(0)), bits, term.bits());
    }
    if (op == Op.SELECT) {
      return formula.choose(
          formula.within(value(term.part(0)), Range.ONE), value(term.part(1)), value(term.part(2)));
    }
    IntExpr left = value(term.part(0));
    IntExpr right = value(term.part(1));
    boolean orders = op == Op.SLT || op == Op.ULT || op == Op.SUB;
    IntExpr byKey =
        orders && !(left.isIntNum() && right.isIntNum())
            ? compareKeys(op, term.part(0), term.part(1))
            : null;
    return byKey != null ? byKey : formula.apply(op, left, right, bits);
  }

  /** Orders two objects by a field that never changes. It is taken to be an id, unique to each. */
  private @Nullable IntExpr compareKeys(Op op, Term first, Term second) {
    if (first.is(Term.Kind.OPERATION) && first.op().isCast() && second.is(first.op())) {
      return compareKeys(op, first.part(0), second.part(0));
    }
    if (!first.is(Term.Kind.LOAD) || !second.is(Term.Kind.LOAD)) {
      return null;
    }
    Field field = memory.layouts().field(first.part(0).view());
    if (field == null
        || !field.equals(memory.layouts().field(second.part(0).view()))
        || memory.writes().isLate(memory.writes().region(field))
        || memory.writes().isUniform(memory.writes().region(field))) {
      return null;
    }
    formula.noteKeyComparison();
    IntExpr left = value(first.part(0));
    IntExpr right = value(second.part(0));
    IntExpr leftKey = formula.function("key", Long.SIZE, left);
    IntExpr rightKey = formula.function("key", Long.SIZE, right);
    formula.assume(
        formula.z3.mkImplies(formula.z3.mkEq(leftKey, rightKey), formula.z3.mkEq(left, right)));
    return formula.apply(op == Op.ULT ? Op.SLT : op, leftKey, rightKey, Long.SIZE);
  }
}
