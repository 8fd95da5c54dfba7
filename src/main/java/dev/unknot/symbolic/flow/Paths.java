package dev.unknot.symbolic.flow;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs {@link PathFlow}, and knows how the calls end that change no property. */
public final class Paths {
  /** Nearly any call has a bounds check or an assertion that throws, further down than this. */
  private static final int MAX_THROW_DEPTH = 2;

  private record Context(Global function, Facts facts) {}

  private final Terms terms;
  private final Memory memory;

  private final Endings endings;
  private final Arguments arguments;
  private final Map<Global, List<Term>> outputs = new HashMap<>();
  private final Map<Context, List<Exit<Boolean>>> guards = new HashMap<>();

  public Paths(Terms terms) {
    this.terms = terms;

    memory = terms.memory();
    endings = new Endings(memory.calls());
    arguments = new Arguments(memory);
  }

  public Terms terms() {
    return terms;
  }

  /** What every call of a function agrees on about its arguments. */
  public Facts givenTo(Global function) {
    return arguments.of(function);
  }

  /** Follows a property through a function from the given start. */
  public <P> PathFlow<P> follow(Global function, State<P> start, Transfer<P> transfer) {
    PathFlow<P> flow = new PathFlow<>(this, function, transfer);
    flow.run(
        Objects.requireNonNullElse(start.with(start.facts().and(arguments.of(function))), start));
    return flow;
  }

  /** What the constant arguments of a call tell its callee. */
  private Facts constants(Call call, State<?> state) {
    Facts facts = Facts.NONE;
    for (int i = 0; i < call.callee().body().parameters(); i++) {
      Term argument = terms.argument(call, i);
      Range range = argument == null ? Range.ALL : state.range(argument);
      if (range.isSingle()) {
        facts = facts.with(terms.of(call.callee(), i), range);
      }
    }
    return facts;
  }

  /**
   * What the constant arguments of a call, and the present values of what it sets, tell its callee.
   */
  public Facts inputs(Call call, State<?> state) {
    Facts facts = constants(call, state);
    for (Term output : outputs(call.callee())) {
      Term before = Term.load(output.part(0), output.bits(), null, Term.ENTRY);
      Range range = state.range(terms.lift(before, call));
      facts = range.isSingle() || range.equals(Range.NONZERO) ? facts.with(before, range) : facts;
    }
    return facts;
  }

  /** What a function stores through its parameters, flags first, as loads at its exit. */
  List<Term> outputs(Global function) {
    List<Term> known = outputs.get(function);
    if (known == null) {
      Body body = function.body();
      known =
          memory
              .budgets()
              .limit(
                  Budget.OUTPUTS,
                  IntStream.range(body.start(0), body.size())
                      .filter(
                          value -> body.op(value) == Op.STORE && isThroughParameter(body, value))
                      .mapToObj(value -> new int[] {body.operand(value, 0), body.operand(value, 1)})
                      .filter(
                          store ->
                              body.bits(store[1]) > 0
                                  && (isFlag(body, store[1]) || body.isPointer(store[1])))
                      .sorted(Comparator.comparing(store -> !isFlag(body, store[1])))
                      .map(
                          store ->
                              Term.load(
                                  terms.of(function, store[0]),
                                  body.bits(store[1]),
                                  null,
                                  Term.EXIT))
                      .filter(Term::isExportable)
                      .distinct());
      outputs.put(function, known);
    }
    return known;
  }

  private static boolean isFlag(Body body, int value) {
    return body.op(value) == Op.CONSTANT || body.bits(value) <= Byte.SIZE;
  }

  /** The caller's state after the callee takes an exit, or null if it cannot. */
  public <P> @Nullable State<P> leave(Exit<?> exit, Call call, State<P> state) {
    Term result = terms.of(call.caller(), call.site().value());
    Term returned = exit.returned();
    State<P> bound = state;
    if (returned != null
        && returned.isExportable()
        && result.is(Term.Kind.VALUE)
        && result.bits() == returned.bits()
        && result.number() == call.site().value()
        && call.kind() == Call.Kind.PLAIN) {
      bound = state.bind(result, state.resolve(terms.lift(returned, call)));
    }
    Facts told = call.kind() == Call.Kind.PLAIN ? exit.facts() : Facts.NONE;
    return bound.with(terms.lift(told, call, bound));
  }

  /** Whether a throw statement of the program's own code can leave a function. */
  public boolean mayThrow(Global function) {
    return endings.mayThrow(function);
  }

  /** Whether a call can only end the program or the thread, or throw. */
  public boolean neverReturns(Site site) {
    List<Call> calls = memory.calls().at(site);
    return !calls.isEmpty()
        && calls.stream().allMatch(call -> call.entersBody() && !endings.mayReturn(call.callee()));
  }

  /** The outcomes of a modelled call that may fail, which its result tells. */
  public <P> List<Outcome<P>> attempt(
      Call call, State<P> failed, @Nullable State<P> succeeded, Range recoveries) {
    Primitive.Success success = requireNonNull(call.primitive()).success();
    Term result = terms.of(call.caller(), call.site().value());
    Range good = recoveries.union(success == Primitive.Success.ZERO ? Range.ZERO : Range.NONZERO);
    List<Outcome<P>> outcomes = new ArrayList<>(2);
    boolean tells = success != Primitive.Success.ALWAYS && result.bits() != 0;
    State<P> worked = tells && succeeded != null ? succeeded.assume(result, good) : succeeded;
    State<P> gaveUp = tells ? failed.assume(result, good.complement()) : null;
    if (worked != null) {
      outcomes.add(new Outcome<>(Ending.RETURN, worked));
    }
    if (gaveUp != null) {
      outcomes.add(new Outcome<>(Ending.RETURN, gaveUp));
    }
    return outcomes;
  }

  /** The outcomes of a call that changes no property. */
  public <P> List<Outcome<P>> plain(Call call, State<P> state) {
    if (call.is(Role.THROW) || call.is(Role.EXIT_THREAD)) {
      return List.of(new Outcome<>(call.is(Role.THROW) ? Ending.THROW : Ending.EXIT_THREAD, state));
    }
    List<Outcome<P>> outcomes = new ArrayList<>(2);
    if (!call.entersBody() || endings.mayReturn(call.callee())) {
      State<P> after = returnGuard(call, state);
      if (after != null) {
        outcomes.add(new Outcome<>(Ending.RETURN, after));
      }
    }
    if (call.entersBody() && endings.mayThrow(call.callee())) {
      outcomes.add(new Outcome<>(Ending.THROW, state));
    }
    return outcomes;
  }

  /**
   * Narrows the state by what a callee such as {@code check(ok)} or {@code log(FATAL)} needs to
   * return.
   */
  private <P> @Nullable State<P> returnGuard(Call call, State<P> state) {
    if (!call.entersBody()
        || !endings.mayAbort(call.callee())
        || !memory.budgets().allows(Budget.ASSERTER_SIZE, call.callee().body().size())
        || memory.calls().isRecursive(call)
        || call.callee().body().parameters() == 0) {
      return state;
    }
    Context context = new Context(call.callee(), constants(call, state));
    List<Exit<Boolean>> exits = guards.get(context);
    if (exits == null) {
      exits =
          follow(call.callee(), State.start(true, context.facts), (inner, before) -> null)
              .exits()
              .stream()
              .filter(exit -> exit.ending() == Ending.RETURN)
              .reduce(Exit::join)
              .stream()
              .toList();
      guards.put(context, exits);
    }
    return exits.isEmpty() ? null : leave(exits.get(0), call, state);
  }

  /** Whether a store is to a parameter's object, or to a flag in one that this refers to. */
  private static boolean isThroughParameter(Body body, int store) {
    int root = Shapes.root(body, body.operand(store, 0));
    boolean referred = body.op(root) == Op.LOAD && body.immediate(store) == 1;
    return body.op(referred ? Shapes.root(body, body.operand(root, 0)) : root) == Op.PARAMETER;
  }

  /**
   * Whether every exception that comes out of a call is thrown several of the user's functions
   * down.
   */
  public boolean throwsFromAfar(Site site) {
    return throwsFromAfar(site, 0);
  }

  /** The same, for an exception that goes on through {@code callers} more functions. */
  public boolean throwsFromAfar(Site site, int callers) {
    return endings.throwDepth(site) + callers > MAX_THROW_DEPTH;
  }

  /** Whether only such an exception leads to an instruction. */
  public boolean handlesFromAfar(Site site) {
    return endings.handledDepth(site) > MAX_THROW_DEPTH;
  }
}
