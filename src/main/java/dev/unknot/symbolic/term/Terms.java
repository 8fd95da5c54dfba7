package dev.unknot.symbolic.term;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.LockKind;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.memory.BitFields;
import dev.unknot.symbolic.memory.Loads;
import dev.unknot.symbolic.memory.Rows;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gives each value of the program its {@link Term}, and carries terms from callees to callers. */
public final class Terms {

  private record Lifted(Term load, @Nullable View address, Call call) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Lifted that
          && call.equals(that.call)
          && load.equals(that.load)
          && Objects.equals(address, that.address);
    }

    @Override
    public int hashCode() {
      return call.hashCode() * 1_000_003 + load.hashCode();
    }
  }

  private final Map<Lifted, Term> liftedLoads = new HashMap<>();
  private final Memory memory;
  private final boolean hasRobustLocks;
  private final boolean cautious;
  private final Loads loads;
  private final Aliases aliases;
  private final Map<Global, Term> results = new HashMap<>();
  private final Map<Global, @Nullable Term[]> terms = new HashMap<>();

  public Terms(Memory memory) {
    this(memory, false);
  }

  /**
   * Terms for claims that must hold in every run: two parameters may alias, and any lock may let in
   * a change.
   */
  public static Terms cautious(Memory memory) {
    return new Terms(memory, true);
  }

  public boolean isCautious() {
    return cautious;
  }

  private Terms(Memory memory, boolean cautious) {
    this.cautious = cautious;
    this.memory = memory;
    hasRobustLocks =
        memory.calls().calls().stream()
            .map(Call::primitive)
            .anyMatch(
                row ->
                    row != null
                        && (row.kind() == LockKind.ROBUST
                            || row.kinds().containsValue(LockKind.ROBUST)));
    aliases = new Aliases(this, memory);
    loads = new Loads(this, memory);
  }

  public Memory memory() {
    return memory;
  }

  public Aliases aliases() {
    return aliases;
  }

  public Loads loads() {
    return loads;
  }

  public Term of(Global function, int value) {
    @Nullable Term[] known =
        terms.computeIfAbsent(function, unused -> new Term[function.body().size()]);
    Term term = known[value];
    if (term == null) {
      budgets().requireTime();
      term = compute(function, value);
      term = budgets().allows(Budget.TERM_SIZE, term.size()) ? term : Term.opaque(function, value);
      if (function.body().isPointer(value) && !term.is(Term.Kind.CONSTANT)) {
        term =
            term.seenAs(memory.layouts().best(term.view(), memory.shapes().view(function, value)));
      }
      known[value] = term;
    }
    return term;
  }

  /** The term at a position of a call's arguments, or null if the call has none there. */
  public @Nullable Term argument(Call call, int position) {
    int value = call.argument(position);
    return value < 0 ? null : of(call.caller(), value);
  }

  private Term compute(Global function, int value) {
    Body body = function.body();
    Op op = body.op(value);
    Term term =
        switch (op) {
          case CONSTANT -> Term.constant(body.immediate(value), body.bits(value));
          case SYMBOL -> Term.global(function.resolve(body.immediate(value)));
          case OFFSET -> shift(operand(function, value, 0), body.immediate(value));
          case INDEX -> Shapes.isVirtualShift(body, value) ? null : index(function, value);
          case LOAD -> body.bits(value) == 0 ? null : loads.of(new Site(function, value));
          case PHI -> body.operandCount(value) == 1 ? operand(function, value, 0) : null;
          case CALL -> body.bits(value) == 0 ? null : result(new Site(function, value));
          default ->
              op.isBinary() || op.isCast() || op == Op.SELECT ? operation(function, value) : null;
        };
    return term == null ? Term.opaque(function, value) : term;
  }

  private Term operand(Global function, int value, int index) {
    return of(function, function.body().operand(value, index));
  }

  public Term shift(Term address, long delta) {
    return address.plus(delta).seenAs(memory.layouts().shift(address.view(), delta));
  }

  private Term index(Global function, int value) {
    Body body = function.body();
    long extent = body.hint(value) instanceof Type.Array array ? array.size() : 0;
    return operand(function, value, 0)
        .index(operand(function, value, 1), body.immediate(value), extent)
        .seenAs(null);
  }

  private @Nullable Term operation(Global function, int value) {
    Body body = function.body();
    List<Term> operands = new ArrayList<>(3);
    for (int i = 0; i < body.operandCount(value); i++) {
      if (body.bits(body.operand(value, i)) == 0) {
        return null;
      }
      operands.add(operand(function, value, i));
    }
    if ((body.op(value) == Op.EQ || body.op(value) == Op.NE)
        && operands.get(1).equals(Term.constant(0, Long.SIZE))
        && isNewObject(operands.get(0))) {
      return Term.constant(body.op(value) == Op.NE ? 1 : 0, 1);
    }
    Term word =
        body.op(value) == Op.AND && body.bits(value) > 1
            ? new BitFields(this).operandOfMask(function, value)
            : null;
    if (word != null) {
      operands.set(0, word);
    }
    return body.bits(value) == 0
        ? null
        : Arithmetic.apply(body.op(value), body.bits(value), operands);
  }

  private boolean isNewObject(Term pointer) {
    Call call = pointer.is(Term.Kind.VALUE) ? memory.calls().only(pointer.site()) : null;
    return call != null && call.neverGivesNull();
  }

  private @Nullable Term result(Site site) {
    Call call = memory.calls().only(site);
    Primitive primitive = call == null ? null : call.primitive();
    int bits = site.body().bits(site.value());
    if (call != null && primitive != null) {
      // A call that waits as long as it takes fails only when it is misused.
      boolean waits = (call.is(Role.LOCK) && !hasRobustLocks) || call.is(Role.SEMAPHORE_WAIT);
      return waits && blocks(call) && primitive.success() == Primitive.Success.ZERO
          ? Term.constant(0, bits)
          : null;
    }
    Term returned = returnedBy(site);
    return call != null && returned != null && returned.isExportable() && returned.bits() == bits
        ? lift(returned, call)
        : null;
  }

  /** What a call returns, in its callee's terms, if that is one small function with one return. */
  public @Nullable Term returnedBy(Site site) {
    Call call = memory.calls().only(site);
    if (call == null
        || !call.entersBody()
        || memory.calls().isRecursive(call)
        || !budgets().allows(Budget.GETTER_SIZE, call.callee().body().size())) {
      return null;
    }
    Site exit = onlyReturn(call.callee());
    if (exit == null || exit.body().operandCount(exit.value()) == 0) {
      return null;
    }
    Term known = results.get(call.callee());
    if (known == null) {
      known = operand(call.callee(), exit.value(), 0);
      // What a function that synchronises returns is told by its exits, together with what it then
      // holds.
      known =
          loads.synchronises(call.callee()) ? known : Choices.expand(known, call.callee(), this);
      known = asOutput(known, exit);
      results.put(call.callee(), known);
    }
    return known;
  }

  /**
   * The lock that an argument of a call like std::lock stands for: itself, or the one that it
   * guards.
   */
  public Term lockable(Call call, int position) {
    Term argument = requireNonNull(argument(call, position));
    return loads.isGuard(argument) ? read(call.site(), argument, Long.SIZE) : argument;
  }

  /** Whether a modelled call can wait without limit. */
  public boolean blocks(Call call) {
    Primitive primitive = requireNonNull(call.primitive());
    Term timeout = argument(call, primitive.timeout());
    return timeout == null
        ? primitive.blocking()
        : timeout.equals(Term.constant(primitive.forever(), timeout.bits()));
  }

  public static @Nullable Site onlyReturn(Global function) {
    Body body = function.body();
    int[] returns =
        IntStream.range(0, body.blocks())
            .map(body::terminator)
            .filter(value -> body.op(value) == Op.RETURN)
            .toArray();
    return returns.length == 1 ? new Site(function, returns[0]) : null;
  }

  /** The term that a callee's term is for its caller. */
  public Term lift(Term term, Call call) {
    Term lifted =
        switch (term.kind()) {
          case CONSTANT, GLOBAL, SOME -> term;
          case PARAMETER -> {
            Term argument = argument(call, (int) term.number());
            yield argument != null
                    && argument.bits() == term.bits()
                    && !call.passesElement((int) term.number())
                ? argument
                : Term.inner(call, term);
          }
          case RESULT -> of(call.caller(), call.site().value());
          case VALUE, INNER -> Term.inner(call, term);
          case EARLIER -> Term.earlier(Term.inner(call, term.part(0)));
          case LOAD -> liftedLoad(term, call);
          case OFFSET -> shift(lift(term.part(0), call), term.offset());
          case INDEX -> {
            Term base = lift(term.part(0), call);
            yield base.index(lift(term.part(1), call), term.number(), term.extent())
                .seenAs(term.number() == 0 || term.view() == null ? base.view() : null);
          }
          case OPERATION -> term.map(part -> lift(part, call));
        };
    return lifted.is(Term.Kind.CONSTANT)
        ? lifted
        : lifted.seenAs(memory.layouts().best(lifted.view(), term.view()));
  }

  /** The same conditions are carried over the same calls by chain after chain. */
  private Term liftedLoad(Term load, Call call) {
    Lifted key = new Lifted(load, load.part(0).view(), call);
    Term known = liftedLoads.get(key);
    if (known == null) {
      known = liftLoad(load, call);
      liftedLoads.put(key, known);
    }
    return known;
  }

  private Term liftLoad(Term load, Call call) {
    if (load.number() != Term.ENTRY && load.number() != Term.EXIT) {
      return Term.inner(call, load);
    }
    Term address = lift(load.part(0), call);
    if (call.kind() == Call.Kind.SPAWN && !loads.isStableAfter(call.site(), address, load.bits())) {
      return Term.inner(call, load);
    }
    int position = call.site().value() + (load.number() == Term.EXIT ? 1 : 0);
    return loads.before(new Site(call.caller(), position), address, load.bits());
  }

  /** Lifts an access path. What a pointer was initialised with says nothing about a lock's name. */
  public Term liftPath(Term path, Call call) {
    return liftPath(path, call, UnaryOperator.identity());
  }

  /** Lifts an access path for a caller in a state that may know what memory holds. */
  public Term liftPath(Term path, Call call, State<?> caller) {
    return liftPath(path, call, caller::resolve);
  }

  private Term liftPath(Term path, Call call, UnaryOperator<Term> known) {
    if (path.is(Term.Kind.LOAD)) {
      Term address = liftPath(path.part(0), call, known);
      boolean stable =
          call.kind() != Call.Kind.SPAWN || loads.isStableAfter(call.site(), address, path.bits());
      Term value =
          stable && address.isDefinite()
              ? known.apply(loads.before(call.site(), address, path.bits())).erased()
              : null;
      if (value == null
          || (value.is(Term.Kind.CONSTANT) && value.bits() == Long.SIZE && value.number() == 0)) {
        value =
            Term.load(address, path.bits(), null, Term.ENTRY)
                .seenAs(memory.layouts().pointee(address.view()));
      }
      return value.seenAs(memory.layouts().best(value.view(), path.view()));
    }
    if (path.is(Term.Kind.OFFSET)) {
      Term lifted = shift(liftPath(path.base(), call, known), path.offset());
      return lifted.seenAs(memory.layouts().best(lifted.view(), path.view()));
    }
    boolean compound = path.is(Term.Kind.INDEX) || path.is(Term.Kind.OPERATION);
    return compound
        ? path.map(part -> liftPath(part, call, known))
        : known.apply(lift(path, call)).erased();
  }

  /** The caller's facts joined by a callee's, or null if they contradict each other. */
  public @Nullable Facts lift(Facts inner, Call call, State<?> caller) {
    Facts facts = caller.facts();
    for (Facts.Fact fact : inner.list()) {
      Term term = caller.resolve(lift(fact.term(), call));
      if (fact.range().isFunctions() && !aliases.mayBeOneOf(term, fact.range())) {
        return null;
      }
      facts =
          budgets().allows(Budget.TERM_SIZE, term.size())
              ? facts.assume(term, fact.range())
              : facts;
      if (facts == null) {
        return null;
      }
    }
    return facts;
  }

  /** The caller's facts given that it makes this one of a site's possible calls, or null. */
  public @Nullable Facts choose(Call call, State<?> caller) {
    if (call.resolution() == Call.Resolution.DIRECT) {
      return caller.facts();
    }
    Term selector = caller.resolve(of(call.caller(), call.selector()));
    return Rows.mayHold(selector, call.callee(), caller.facts(), this)
        ? caller.facts().assume(selector, Range.of(call.callee()))
        : null;
  }

  /** What an address holds just before an instruction. */
  public Term read(Site position, Term address, int bits) {
    return loads.before(position, address, bits);
  }

  /** Whether a function's term may change from one round of a loop to the next. */
  public boolean variesIn(Global function, int loop, Term term) {
    return term.mentions(leaf -> memory.shapes().flow(function).inLoop(loop, definingBlock(leaf)));
  }

  /** Whether a term is computed by the test of a loop that is over when an instruction runs. */
  public boolean endsEarlierLoop(Term term, Site site) {
    ControlFlow flow = memory.shapes().flow(site.function());
    return term.mentions(
        leaf -> {
          int block = definingBlock(leaf);
          return block >= 0 && flow.isHeader(block) && !flow.inLoop(block, site.block());
        });
  }

  /** The step of a loop counter, or 0 if the value is not one. */
  public static long step(Site site) {
    Body body = site.body();
    int phi = site.value();
    if (body.op(phi) != Op.PHI) {
      return 0;
    }
    int block = site.block();
    long step = 0;
    for (int i = 0; i < body.operandCount(phi); i++) {
      if (body.predecessors(block)[i] >= block) {
        int next = body.operand(phi, i);
        Op op = body.op(next);
        boolean sum =
            (op == Op.ADD || op == Op.SUB) && body.op(body.operand(next, 1)) == Op.CONSTANT;
        long delta =
            !(sum || op == Op.OFFSET) || body.operand(next, 0) != phi
                ? 0
                : sum
                    ? (op == Op.SUB ? -1 : 1) * body.immediate(body.operand(next, 1))
                    : body.immediate(next);
        if (delta == 0 || (step != 0 && step != delta)) {
          return 0;
        }
        step = delta;
      }
    }
    return step;
  }

  /** The block in which a leaf of a function's term gets its value, or -1 if it always has it. */
  public static int definingBlock(Term leaf) {
    return switch (leaf.kind()) {
      case VALUE -> leaf.site().block();
      case INNER -> leaf.call().site().block();
      case LOAD ->
          leaf.number() == Term.ENTRY || leaf.number() == Term.EXIT
              ? -1
              : leaf.number() < 0
                  ? (int) -leaf.number()
                  : leaf.owner().body().blockOf((int) leaf.number());
      default -> -1;
    };
  }

  /** A pointer that the function leaves where it read it, as a singleton's accessor does. */
  private Term asOutput(Term returned, Site exit) {
    boolean left =
        returned.is(Term.Kind.LOAD)
            && !returned.isExportable()
            && returned.part(0).base().is(Term.Kind.GLOBAL)
            && exit.body().isPointer(exit.body().operand(exit.value(), 0))
            && returned.equals(loads.before(exit, returned.part(0), returned.bits()));
    return left
        ? Term.load(returned.part(0), returned.bits(), null, Term.EXIT).seenAs(returned.view())
        : returned;
  }

  public Budgets budgets() {
    return memory.budgets();
  }
}
